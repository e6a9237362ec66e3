/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Every kernel in plain C. */

#include "simd/kernels.h"

#include <math.h>
#include <string.h>

static inline guint32
read_word (const guint8 *src, int bytes)
{
  guint16 half;
  guint32 word;

  if (bytes == 1)
    return *src;
  if (bytes == 2) {
    memcpy (&half, src, sizeof half);
    return half;
  }
  memcpy (&word, src, sizeof word);
  return word;
}

static inline void
write_word (guint8 *dst, int bytes, guint32 word)
{
  guint16 half = (guint16) word;

  if (bytes == 1)
    *dst = (guint8) word;
  else if (bytes == 2)
    memcpy (dst, &half, sizeof half);
  else
    memcpy (dst, &word, sizeof word);
}

/* Sends NaN to `low`, so that the result is safe to index with. */
static inline float
clamp (float x, float low, float high)
{
  x = x > low ? x : low;
  return x < high ? x : high;
}

static void
load (float *dst, const guint8 *src, const BokehWord *word, int n)
{
  const BokehWord w = *word;

  for (int i = 0; i < n; i++, src += w.step)
    dst[i] = (float) (int) (read_word (src, w.bytes) >> w.shift & w.max) * w.scale + w.offset;
}

static void
store (guint8 *dst, const float *src, const BokehWord *word, int n)
{
  const BokehWord w = *word;

  for (int i = 0; i < n; i++, dst += w.step) {
    guint32 code = (guint32) clamp (src[i] * w.scale + (w.offset + 0.5F), 0, (float) w.max);
    guint32 kept = w.keep ? read_word (dst, w.bytes) & w.keep : 0;

    write_word (dst, w.bytes, kept | w.fill | code << w.shift);
  }
}

static inline float
evaluate (const BokehPolynomial *curve, float x, float variable)
{
  const float *c = curve->c;
  float sum = ((c[5] * variable + c[4]) * variable + c[3]) * variable + c[2];

  sum = (sum * variable + c[1]) * variable + c[0];
  return x > curve->knee ? sum : x * curve->slope;
}

static void
polynomial (float *dst, const float *src, const BokehPolynomial *curve, int n)
{
  const BokehPolynomial local = *curve;

  for (int i = 0; i < n; i++) {
    float x = clamp (src[i], 0, 1);
    dst[i] = evaluate (&local, x, x);
  }
}

static void
root_polynomial (float *dst, const float *src, const BokehPolynomial *curve, int n)
{
  const BokehPolynomial local = *curve;

  for (int i = 0; i < n; i++) {
    float x = clamp (src[i], 0, 1);
    dst[i] = evaluate (&local, x, sqrtf (x));
  }
}

static void
yuv_to_light (float *const rgb[3], const BokehYuvRows *yuv, const BokehYuvMatrix *matrix,
    const BokehPolynomial *curve, int n)
{
  for (int i = 0; i < n; i++) {
    float y = yuv->y[i], u = yuv->u[0][i] * yuv->weights[0] + yuv->u[1][i] * yuv->weights[1],
          v = yuv->v[0][i] * yuv->weights[0] + yuv->v[1][i] * yuv->weights[1];

    rgb[0][i] = y + v * matrix->red_v;
    rgb[1][i] = y + u * matrix->green_u + v * matrix->green_v;
    rgb[2][i] = y + u * matrix->blue_u;
  }
  for (int c = 0; c < 3; c++)
    polynomial (rgb[c], rgb[c], curve, n);
}

static void
lookup (float *dst, const float *src, const float *table, int n)
{
  const int cell = 1 << BOKEH_LOOKUP_SHIFT;

  for (int i = 0; i < n; i++) {
    float x = clamp (src[i], 0, 1) + BOKEH_LOOKUP_FLOOR;
    gint32 bits;

    memcpy (&bits, &x, sizeof bits);
    const float *entry = table + ((bits - BOKEH_LOOKUP_FLOOR_BITS) >> BOKEH_LOOKUP_SHIFT);
    dst[i] = entry[0] + (entry[1] - entry[0]) * ((float) (bits & (cell - 1)) / (float) cell);
  }
}

static void
highlight (float *gain, const float *const rgb[3], const BokehHighlight *shape, int n)
{
  for (int i = 0; i < n; i++) {
    float largest = MAX (MAX (rgb[0][i], rgb[1][i]), MAX (rgb[2][i], 0));
    float t = clamp (largest * shape->slope + shape->offset, 0, 1);
    float root = 1 + shape->lift * t * t * (3 - 2 * t);

    root *= root;
    root *= root;
    gain[i] = root * root;
  }
}

static void
multiply (float *dst, const float *a, const float *b, int n)
{
  for (int i = 0; i < n; i++)
    dst[i] = a[i] * b[i];
}

static void
divide (float *dst, const float *a, const float *b, float least, int n)
{
  for (int i = 0; i < n; i++)
    dst[i] = a[i] / MAX (b[i], least);
}

static void
weighted_sum (float *dst, const float *const *rows, const float *weights, int count, int n)
{
  for (int k = 0; k < count; k++) {
    const float *row = rows[k], weight = weights[k];

    for (int i = 0; i < n; i++)
      dst[i] = k ? dst[i] + row[i] * weight : row[i] * weight;
  }
}

static inline float
between_middles (const float s[4], const float w[4])
{
  float sum = s[0] * w[0] + s[1] * w[1] + s[2] * w[2] + s[3] * w[3];

  return clamp (sum, MIN (s[1], s[2]), MAX (s[1], s[2]));
}

static void
interpolate (float *dst, const float *const rows[4], const float weights[4], int n)
{
  for (int i = 0; i < n; i++)
    dst[i] = between_middles ((float[]){ rows[0][i], rows[1][i], rows[2][i], rows[3][i] }, weights);
}

static void
double_row (float *dst, const float *src, const float even[4], const float odd[4], int n)
{
  for (int i = 0; i < n; i++)
    dst[i] = between_middles (src + i / 2, i % 2 ? odd : even);
}

static void
enlarge_row (float *dst, const float *src, const BokehEnlargement *taps, int n)
{
  float *const *w = taps->weights;

  for (int i = 0; i < n; i++)
    dst[i] =
        between_middles (src + taps->first[i], (float[]){ w[0][i], w[1][i], w[2][i], w[3][i] });
}

static void
halve_row (float *dst, const float *src, const float weights[4], int n)
{
  for (int i = 0; i < n; i++, src += 2)
    dst[i] = src[0] * weights[0] + src[1] * weights[1] + src[2] * weights[2] + src[3] * weights[3];
}

static void
decimate_row (float *dst, const float *src, int step, int n)
{
  for (int i = 0; i < n; i++, src += step)
    dst[i] = *src;
}

static void
quantise (guint32 *dst, const guint32 *base, const float *src, float scale, int n)
{
  for (int i = 0; i < n; i++)
    dst[i] = base[i] + (guint32) (gint32) (src[i] * scale + 0.5F);
}

static void
peel (guint32 *dst, float *rest, const guint32 *base, const float *src, float scale, int n)
{
  for (int i = 0; i < n; i++) {
    float scaled = src[i] * scale;
    gint32 whole = (gint32) scaled;

    dst[i] = base[i] + (guint32) whole;
    rest[i] = scaled - (float) whole;
  }
}

static void
add (guint32 *dst, const guint32 *a, const guint32 *b, int n)
{
  for (int i = 0; i < n; i++)
    dst[i] = a[i] + b[i];
}

static void
scan (guint32 *dst, const guint32 *src, int n)
{
  guint32 sum = 0;

  for (int i = 0; i < n; i++) {
    sum += src[i];
    dst[i] = sum;
  }
}

static void
add_region (float *dst, const BokehSpan *spans, int count, int x, int n)
{
  for (int i = 0; i < n; i++) {
    guint32 sum = 0;

    for (int k = 0; k < count; k++)
      sum += spans[k].plus[x + i] - spans[k].minus[x + i];
    dst[i] += (float) (gint32) sum * spans->weight;
  }
}

static void
sum_spans (float *dst, const BokehSpan *spans, int count, int x, int n)
{
  memset (dst, 0, n * sizeof *dst);
  for (int k = 0; k < count; k++) {
    const guint32 *plus = spans[k].plus + x, *minus = spans[k].minus + x;
    const float weight = spans[k].weight;

    for (int i = 0; i < n; i++)
      dst[i] += (float) (gint32) (plus[i] - minus[i]) * weight;
  }
}

static void
sum_lines (const BokehSpanLine *lines, int count, int x, int n)
{
  for (int i = 0; i < count; i++)
    sum_spans (lines[i].dst, lines[i].first, (int) (lines[i].end - lines[i].first), x, n);
}

static void
climb (float *columns, gssize stride, const float *const *rows, gssize x, const BokehStairs *stairs,
    int n)
{
  for (int done = 0; done < n; done += BOKEH_BLOCK, x += BOKEH_BLOCK) {
    float inside[BOKEH_BLOCK] = { 0 }, rim[BOKEH_BLOCK];
    int count = MIN (n - done, BOKEH_BLOCK), n_columns = 0;

    memcpy (rim, rows[0] + x, count * sizeof (float));
    for (int s = 0; s < stairs->count; s++) {
      const BokehStair stair = stairs->stairs[s];
      float *column = columns + (stair.row ? n_columns - 1 : n_columns++) * stride + done;

      for (int i = 0; !stair.row && i < count; i++)
        column[i] = inside[i] + rim[i] * stair.weight;
      for (int i = 0; stair.row && i < count; i++) {
        inside[i] += rim[i];
        rim[i] = rows[-stair.row][x + i] + rows[stair.row][x + i];
        column[i] += rim[i] * stair.weight;
      }
    }
  }
}

static void
fold (float *dst, const float *columns, gssize stride, int reach, float scale, int n)
{
  memcpy (dst, columns + reach * stride, n * sizeof (float));
  for (int dx = reach; dx > 0; dx--, columns += stride) {
    for (int i = 0; i < n; i++)
      dst[i] += columns[i - dx] + columns[i + dx];
  }
  for (int i = 0; i < n; i++)
    dst[i] *= scale;
}

static void
transpose (
    float *dst, gssize dst_stride, const float *src, gssize src_stride, int width, int height)
{
  /* A cache line's worth of rows at a time. */
  for (int top = 0; top < height; top += 16) {
    for (int x = 0; x < width; x++) {
      for (int y = top; y < MIN (top + 16, height); y++)
        dst[x * dst_stride + y] = src[y * src_stride + x];
    }
  }
}

static inline BokehComplex
times (float re, float im, BokehComplex factor)
{
  return (BokehComplex){ re * factor.re - im * factor.im, re * factor.im + im * factor.re };
}

static void
resonate (float *dst, const float *src, float direct, float *states, const BokehResonator *bank,
    int count, int n)
{
  for (int i = 0; i < n; i++)
    dst[i] += src[i] * direct;

  for (int k = 0; k < count; k++, states += 2 * bokeh_whole_blocks (n)) {
    const BokehResonator filter = bank[k];
    float *re = states, *im = states + bokeh_whole_blocks (n);

    for (int i = 0; i < n; i++) {
      BokehComplex turned = times (re[i], im[i], filter.pole);

      re[i] = turned.re + src[i] * filter.gain.re;
      im[i] = turned.im + src[i] * filter.gain.im;
      dst[i] += re[i];
    }
  }
}

static void
split (BokehComplexRow a, BokehComplexRow b, BokehComplex twiddle, int n)
{
  for (int i = 0; i < n; i++) {
    BokehComplex turned = times (a.re[i] - b.re[i], a.im[i] - b.im[i], twiddle);

    a.re[i] += b.re[i];
    a.im[i] += b.im[i];
    b.re[i] = turned.re;
    b.im[i] = turned.im;
  }
}

static void
join (BokehComplexRow a, BokehComplexRow b, BokehComplex twiddle, int n)
{
  for (int i = 0; i < n; i++) {
    BokehComplex turned = times (b.re[i], b.im[i], twiddle);

    b.re[i] = a.re[i] - turned.re;
    b.im[i] = a.im[i] - turned.im;
    a.re[i] += turned.re;
    a.im[i] += turned.im;
  }
}

static void
multiply_complex (BokehComplexRow row, BokehComplexRow factors, int n)
{
  for (int i = 0; i < n; i++) {
    BokehComplex product =
        times (row.re[i], row.im[i], (BokehComplex){ factors.re[i], factors.im[i] });

    row.re[i] = product.re;
    row.im[i] = product.im;
  }
}

static void
ramp (float *dst, const float *src, float slope, float offset, int n)
{
  for (int i = 0; i < n; i++)
    dst[i] = clamp (src[i] * slope + offset, 0, 1);
}

static void
combine (
    float *dst, const float *a, const float *a_share, const float *b, const float *b_share, int n)
{
  for (int i = 0; i < n; i++)
    dst[i] = a[i] * a_share[i] + b[i] * b_share[i];
}

static void
bound (BokehRadii *ranges, const float *radii, int n)
{
  for (int x = 0; x < n; x += BOKEH_BLOCK) {
    BokehRadii range = { radii[x], radii[x] };

    for (int i = x + 1; i < MIN (x + BOKEH_BLOCK, n); i++)
      range = (BokehRadii){ MIN (range.least, radii[i]), MAX (range.most, radii[i]) };
    *ranges++ = range;
  }
}

static void
widen (
    float *least, float *most, const float *radii, const float *weights, float least_weight, int n)
{
  for (int i = 0; i < n; i++) {
    float radius = radii[i], low = weights[i] > least_weight ? radius : INFINITY,
          high = weights[i] > least_weight ? radius : -INFINITY;

    least[i] = MIN (least[i], low);
    most[i] = MAX (most[i], high);
  }
}

static inline float
share_of (BokehRamp share, float radius, float least)
{
  return clamp (radius * share.slope + share.offset, least, 1);
}

static void
sift (BokehPlanes dst, const BokehSieve *sieve, int n)
{
  for (int i = 0; i < n; i++) {
    float shares[4];

    for (int k = 0; k < 4; k++)
      shares[k] = sieve->weights[k] * share_of (sieve->share, sieve->radii[k][i], sieve->least);
    for (int p = 0; p < dst.count; p++) {
      float sum = 0;

      for (int k = 0; k < 4; k++)
        sum += sieve->rows[k].first[p * sieve->rows->stride + i] * shares[k];
      dst.first[p * dst.stride + i] = sum;
    }
  }
}

static void
slice (BokehPlanes dst, float *all, const BokehSlice *cut, int n)
{
  const BokehPlanes src = cut->source;

  for (int i = 0; i < n; i++) {
    float reached = share_of (cut->here_or_behind, cut->radii[i], 0),
          share = reached - share_of (cut->behind, cut->radii[i], 0);
    float weight = src.first[(src.count - 1) * src.stride + i];

    for (int p = 0; p < dst.count; p++)
      dst.first[p * dst.stride + i] = src.first[p * src.stride + i] * share;
    all[i] = weight * reached + (cut->present[i] * cut->present_scale - weight);
  }
}

static void
cover (BokehPlanes dst, BokehPlanes top, const float *all, int n)
{
  for (int i = 0; i < n; i++) {
    float weight = top.first[(top.count - 1) * top.stride + i], scale = 1;

    if (all)
      scale = weight > 0 ? 1 / MAX (MAX (weight, all[i]), BOKEH_LEAST_COVER) : 0;
    for (int p = 0; p < dst.count; p++) {
      float *result = dst.first + p * dst.stride + i;

      *result = top.first[p * top.stride + i] * scale + *result * (1 - weight * scale);
    }
  }
}

static void
snap (float *sum, float *total, const float *guide, const BokehCell *cell, int n)
{
  for (int i = 0; i < n; i++) {
    float difference = guide[i] - cell->look[i],
          unlike = BOKEH_SNAP_SOFTNESS + difference * difference;
    float weight = cell->across[i] * cell->down / (unlike * unlike);

    sum[i] += weight * cell->value[i];
    total[i] += weight;
  }
}

const BokehKernels bokeh_kernels_c = {
  .load = load,
  .store = store,
  .polynomial = polynomial,
  .root_polynomial = root_polynomial,
  .yuv_to_light = yuv_to_light,
  .lookup = lookup,
  .highlight = highlight,
  .multiply = multiply,
  .divide = divide,
  .weighted_sum = weighted_sum,
  .interpolate = interpolate,
  .double_row = double_row,
  .enlarge_row = enlarge_row,
  .halve_row = halve_row,
  .decimate_row = decimate_row,
  .quantise = quantise,
  .peel = peel,
  .add = add,
  .scan = scan,
  .sum_lines = sum_lines,
  .add_region = add_region,
  .climb = climb,
  .fold = fold,
  .ramp = ramp,
  .combine = combine,
  .bound = bound,
  .widen = widen,
  .sift = sift,
  .slice = slice,
  .cover = cover,
  .snap = snap,
  .transpose = transpose,
  .resonate = resonate,
  .split = split,
  .join = join,
  .multiply_complex = multiply_complex,
};
