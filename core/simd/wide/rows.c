/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Wide kernels: arithmetic on rows of floats, and resampling. */

#include "simd/wide/wide.h"

static void
multiply (float *dst, const float *a, const float *b, int n)
{
  FOR_EACH_STEP (i, n)
    put (dst + i, get (a + i) * get (b + i));
}

static void
divide (float *dst, const float *a, const float *b, float least, int n)
{
  FOR_EACH_STEP (i, n)
    put (dst + i, get (a + i) / larger (get (b + i), splat (least)));
}

/* Few enough rows to keep their pointers and weights in registers. */
INLINE void
sum_few (float *dst, const float *const *rows, const float *weights, int count, int n)
{
  const float *row[4];
  Floats weight[4];

  FOR_EACH_VECTOR (k, count) {
    row[k] = rows[k];
    weight[k] = splat (weights[k]);
  }
  FOR_EACH_STEP (i, n) {
    Floats sum = get (row[0] + i) * weight[0];

    FOR_EACH_VECTOR (k, count - 1)
      sum += get (row[k + 1] + i) * weight[k + 1];
    put (dst + i, sum);
  }
}

static void
sum_many (float *dst, const float *const *rows, const float *weights, int count, int n)
{
  for (gssize i = 0; i < n; i += SPAN) {
    Floats sums[SPAN_VECTORS];

    FOR_EACH_VECTOR (v, SPAN_VECTORS)
      sums[v] = get (rows[0] + i + v * LANES) * weights[0];
    for (int k = 1; k < count; k++) {
      FOR_EACH_VECTOR (v, SPAN_VECTORS)
        sums[v] += get (rows[k] + i + v * LANES) * weights[k];
    }
    FOR_EACH_VECTOR (v, SPAN_VECTORS)
      put (dst + i + v * LANES, sums[v]);
  }
}

static void
weighted_sum (float *dst, const float *const *rows, const float *weights, int count, int n)
{
  if (count == 2)
    sum_few (dst, rows, weights, 2, n);
  else if (count == 3)
    sum_few (dst, rows, weights, 3, n);
  else if (count == 4)
    sum_few (dst, rows, weights, 4, n);
  else
    sum_many (dst, rows, weights, count, n);
}

typedef struct {
  Floats a, b, c, d;
} Four;

INLINE Four
splat_four (const float values[4])
{
  return (Four){ splat (values[0]), splat (values[1]), splat (values[2]), splat (values[3]) };
}

INLINE Four
get_neighbours (const float *src)
{
  return (Four){ get (src), get (src + 1), get (src + 2), get (src + 3) };
}

INLINE Floats
dot (Four s, Four w)
{
  return s.a * w.a + s.b * w.b + s.c * w.c + s.d * w.d;
}

INLINE Floats
between_middles (Four s, Four w)
{
  return clamp (dot (s, w), smaller (s.b, s.c), larger (s.b, s.c));
}

static void
interpolate (float *dst, const float *const rows[4], const float weights[4], int n)
{
  const float *a = rows[0], *b = rows[1], *c = rows[2], *d = rows[3];
  const Four w = splat_four (weights);

  FOR_EACH_STEP (i, n)
    put (
        dst + i, between_middles ((Four){ get (a + i), get (b + i), get (c + i), get (d + i) }, w));
}

INLINE void
double_samples (float *dst, const float *src, Four even, Four odd, gboolean is_linear, int n)
{
  for (int i = 0; i < n; i += 2 * LANES, src += LANES) {
    Four s = get_neighbours (src);
    Floats evens = is_linear ? s.b * even.b + s.c * even.c : between_middles (s, even);
    Floats odds = is_linear ? s.b * odd.b + s.c * odd.c : between_middles (s, odd);

    put (dst + i, __builtin_shufflevector (evens, odds, ZIP_LOW_LANES));
    put (dst + i + LANES, __builtin_shufflevector (evens, odds, ZIP_HIGH_LANES));
  }
}

static void
double_row (float *dst, const float *src, const float even[4], const float odd[4], int n)
{
  if (bokeh_taps_are_linear (even) && bokeh_taps_are_linear (odd))
    double_samples (dst, src, splat_four (even), splat_four (odd), TRUE, n);
  else
    double_samples (dst, src, splat_four (even), splat_four (odd), FALSE, n);
}

static void
enlarge_row (float *dst, const float *src, const BokehEnlargement *taps, int n)
{
  const BokehEnlargement t = *taps;

  FOR_EACH_STEP (i, n) {
    Ints lane = (Ints) get_words (t.first + i) - t.first[i];
    Four s = get_neighbours (src + t.first[i]);
    Four w = { get (t.weights[0] + i), get (t.weights[1] + i), get (t.weights[2] + i),
      get (t.weights[3] + i) };

    s = (Four){ permute (s.a, lane), permute (s.b, lane), permute (s.c, lane),
      permute (s.d, lane) };
    put (dst + i, between_middles (s, w));
  }
}

static void
pick_row (float *dst, const float *src, const int *indices, int n)
{
  FOR_EACH_STEP (i, n)
    put (dst + i, permute (get (src + indices[i]), (Ints) get_words (indices + i) - indices[i]));
}

static void
halve_row (float *dst, const float *src, const float weights[4], int n)
{
  const Floats near =
      __builtin_shufflevector (splat (weights[0]), splat (weights[1]), ZIP_LOW_LANES);
  const Floats far =
      __builtin_shufflevector (splat (weights[2]), splat (weights[3]), ZIP_LOW_LANES);

  /* Each result is then the sum of two adjacent lanes. */
  for (int i = 0; i < n; i += LANES, src += (gssize) 2 * LANES) {
    Floats low = get (src) * near + get (src + 2) * far;
    Floats high = get (src + LANES) * near + get (src + LANES + 2) * far;

    put (dst + i, add_pairs (low, high));
  }
}

INLINE Floats
sum_of_squares (const float *above, const float *below)
{
  Floats a = larger (get (above), splat (0)), b = larger (get (below), splat (0));

  return a * a + b * b;
}

static void
halve_by_rms (float *dst, const float *above, const float *below, int n)
{
  FOR_EACH_STEP (i, n) {
    Floats low = sum_of_squares (above + 2 * i, below + 2 * i),
           high = sum_of_squares (above + 2 * i + LANES, below + 2 * i + LANES);

    put (dst + i, square_root (add_pairs (low, high) * 0.25F));
  }
}

/* The sums of three adjacent lanes. Those that have one place in their three lie in different lanes
 * of the vectors, so they are picked first and then put in order. */
INLINE Floats
add_threes (const Floats terms[3], const Ints places[3])
{
  Floats sum = { 0 };

  FOR_EACH_VECTOR (k, 3) {
    Floats picked = terms[0];

    FOR_EACH_VECTOR (v, 2)
      picked =
          choose (above (splat (0.5F), magnitude (to_floats ((Words) places[v + 1]) - (float) k)),
              terms[v + 1], picked);
    sum += permute (picked, lane_numbers () * 3 + (int) k);
  }
  return sum;
}

/* Each lane takes the two taps of its place among the `step` samples of a result. */
INLINE void
reduce_by (float *dst, const float *src, const float *weights, int step, int n)
{
  Floats taps[2][4] = { 0 };
  Ints places[4];

  FOR_EACH_VECTOR (v, step) {
    places[v] = (lane_numbers () + (int) v * LANES) % step;
    FOR_EACH_VECTOR (lane, LANES) {
      taps[0][v][lane] = weights[(v * LANES + lane) % step];
      taps[1][v][lane] = weights[(v * LANES + lane) % step + step];
    }
  }
  for (gssize i = 0; i < n; i += LANES, src += (gssize) step * LANES) {
    Floats terms[4];

    FOR_EACH_VECTOR (v, step)
      terms[v] = get (src + v * LANES) * taps[0][v] + get (src + v * LANES + step) * taps[1][v];
    put (dst + i,
        step == 3 ? add_threes (terms, places)
                  : add_pairs (add_pairs (terms[0], terms[1]), add_pairs (terms[2], terms[3])));
  }
}

static void
reduce_row (float *dst, const float *src, const float *weights, int step, int n)
{
  if (step == 3)
    reduce_by (dst, src, weights, 3, n);
  else
    reduce_by (dst, src, weights, 4, n);
}

/* Zipping the two halves of a square of vectors, once for each bit of LANES, transposes it. */
INLINE void
transpose_square (float *dst, gssize dst_stride, const float *src, gssize src_stride)
{
  Floats rows[LANES], zipped[LANES];

  FOR_EACH_VECTOR (v, LANES)
    rows[v] = get (src + v * src_stride);
  FOR_EACH_VECTOR (round, __builtin_ctz (LANES)) {
    FOR_EACH_VECTOR (v, LANES / 2) {
      zipped[2 * v] = __builtin_shufflevector (rows[v], rows[v + LANES / 2], ZIP_LOW_LANES);
      zipped[2 * v + 1] = __builtin_shufflevector (rows[v], rows[v + LANES / 2], ZIP_HIGH_LANES);
    }
    FOR_EACH_VECTOR (v, LANES)
      rows[v] = zipped[v];
  }
  FOR_EACH_VECTOR (v, LANES)
    put (dst + v * dst_stride, rows[v]);
}

static void
transpose (
    float *dst, gssize dst_stride, const float *src, gssize src_stride, int width, int height)
{
  int wide = width / LANES * LANES, tall = height / LANES * LANES;

  for (int top = 0; top < tall; top += BOKEH_BLOCK) {
    for (int x = 0; x < wide; x += LANES) {
      for (int y = top; y < MIN (top + BOKEH_BLOCK, tall); y += LANES)
        transpose_square (
            dst + x * dst_stride + y, dst_stride, src + y * src_stride + x, src_stride);
    }
  }
  bokeh_plain_kernels ()->transpose (
      dst + wide * dst_stride, dst_stride, src + wide, src_stride, width - wide, height);
  bokeh_plain_kernels ()->transpose (
      dst + tall, dst_stride, src + tall * src_stride, src_stride, wide, height - tall);
}

void
FOR_TARGET (bokeh_kernels_use_rows) (BokehKernels *kernels)
{
  kernels->multiply = multiply;
  kernels->interpolate = interpolate;
  kernels->double_row = double_row;
  kernels->enlarge_row = enlarge_row;
  kernels->pick_row = pick_row;
  kernels->halve_row = halve_row;
  kernels->halve_by_rms = halve_by_rms;
  kernels->reduce_row = reduce_row;
  kernels->transpose = transpose;
  if (LANES > 4)
    kernels->weighted_sum = weighted_sum;
  if (LANES > bokeh_orc_count_lanes ())
    kernels->divide = divide;
}
