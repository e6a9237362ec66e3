/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Wide kernels: 8-bit video to light, in 16-bit integers. */

#include "simd/wide/shorts.h"
#include "simd/wide/wide.h"

INLINE void
load_stepped (gint16 *dst, const guint8 *src, BokehFixed16Word w, int step, int n)
{
  const int shift = 8 * w.offset;
  const Shorts zero = splat_short (w.zero), unit = splat_short (1 << w.lift);

  FOR_EACH_SHORT_STEP (i, n)
  {
    const guint8 *at = src + i * step;
    Shorts codes = step == 1 ? get_bytes_as_shorts (at)
        : step == 2          ? (Shorts) (get_words (at) >> shift) & G_MAXUINT8
                             : pack_words (get_words (at) >> shift & G_MAXUINT8,
                                 get_words (at + sizeof (Words)) >> shift & G_MAXUINT8);

    put_shorts (dst + i, (codes - zero) * unit);
  }
}

static void
fixed16_load (gint16 *dst, const guint8 *src, const BokehFixed16Word *word, int n)
{
  int step = word->step, done = step == 1 || step == 2 || step == 4 ? n & -(int) SHORT_LANES : 0;

  if (step == 1)
    load_stepped (dst, src, *word, 1, done);
  else if (step == 2)
    load_stepped (dst, src, *word, 2, done);
  else
    load_stepped (dst, src, *word, 4, done);
  if (done < n)
    bokeh_plain_kernels ()->fixed16_load (dst + done, src + (gssize) done * step, word, n - done);
}

INLINE Shorts
scaled (Shorts value, Shorts factor)
{
  return ON_SHORTS (mulhi_epi16, value, factor);
}

INLINE Shorts
scaled_unsigned (Shorts value, Shorts factor)
{
  return ON_SHORTS (mulhi_epu16, value, factor);
}

INLINE Shorts
between (Shorts from, Shorts to, Shorts share)
{
  return wrapped_sum (from, scaled (wrapped_difference (to, from), share));
}

typedef struct {
  Shorts white, knee, slope, square, cube, fourth;
} Curve;

INLINE Curve
splat_curve (const BokehFixed16Curve *c)
{
  return (Curve){ splat_short (c->white), splat_short (c->knee), splat_short (c->slope),
    splat_short (c->square), splat_short (c->cube), splat_short (c->fourth) };
}

INLINE Shorts
evaluate (const Curve *c, Shorts coded)
{
  Shorts positive = ON_SHORTS (max_epi16, coded, splat_short (0)),
         held = ON_SHORTS (min_epi16, positive, c->white);
  Shorts x = (Shorts) ((Words) held << BOKEH_FIXED16_HEADROOM),
         t = ON_SHORTS (subs_epu16, x, c->knee);
  Shorts bend = wrapped_sum (
      c->square, scaled_unsigned (t, wrapped_difference (c->cube, scaled_unsigned (t, c->fourth))));

  return ON_SHORTS (
      adds_epi16, scaled_unsigned (scaled_unsigned (t, t), bend), scaled_unsigned (x, c->slope));
}

static void
fixed16_curve (gint16 *dst, const gint16 *src, const BokehFixed16Curve *curve, int n)
{
  const Curve c = splat_curve (curve);

  FOR_EACH_SHORT_STEP (i, n)
  put_shorts (dst + i, evaluate (&c, get_shorts (src + i)));
}

static void
fixed16_yuv_to_light (gint16 *const rgb[3], const BokehFixed16YuvRows *yuv,
    const BokehFixed16Matrix *m, const BokehFixed16Curve *curve, int n)
{
  const Curve c = splat_curve (curve);
  const BokehFixed16YuvRows in = *yuv;
  const Shorts share = splat_short (in.share), red_v = splat_short (m->red_v),
               green_u = splat_short (m->green_u), green_v = splat_short (m->green_v),
               blue_u = splat_short (m->blue_u);
  gint16 *red = rgb[0], *green = rgb[1], *blue = rgb[2];

  for (gssize i = 0; i < n; i += SHORT_LANES) {
    Shorts y = get_shorts (in.y + i),
           u = between (get_shorts (in.u[0] + i), get_shorts (in.u[1] + i), share),
           v = between (get_shorts (in.v[0] + i), get_shorts (in.v[1] + i), share);

    put_shorts (red + i, evaluate (&c, wrapped_sum (y, scaled (v, red_v))));
    put_shorts (green + i,
        evaluate (&c, wrapped_sum (wrapped_sum (y, scaled (u, green_u)), scaled (v, green_v))));
    put_shorts (blue + i, evaluate (&c, wrapped_sum (y, scaled (u, blue_u))));
  }
}

/* Adds the products of a pair of rows, whose weights are the halves of each word of `weights`. */
INLINE Zipped
add_pair (Zipped sums, Shorts first, Shorts second, Words weights)
{
  Zipped pairs = zip_shorts (first, second);

  return (Zipped){ sums.low + (Words) ON_SHORTS (madd_epi16, pairs.low, weights),
    sums.high + (Words) ON_SHORTS (madd_epi16, pairs.high, weights) };
}

INLINE Words
splat_pair (const gint16 *weights)
{
  guint32 both;

  memcpy (&both, weights, sizeof both);
  return (Words){ 0 } + both;
}

INLINE void
put_sums (float *dst, Zipped sums, float scale)
{
  put_zipped (dst,
      (Zipped){ (Words) (to_floats (sums.low) * scale), (Words) (to_floats (sums.high) * scale) });
}

/* Few enough rows to keep their pointers and weights in registers. */
INLINE void
sum_few (
    float *dst, const gint16 *const *rows, const gint16 *weights, int count, float scale, int n)
{
  const gint16 *row[6];
  Words pair[3];

  FOR_EACH_VECTOR (k, count) {
    row[k] = rows[k];
    pair[k / 2] = splat_pair (weights + k / 2 * 2);
  }
  FOR_EACH_SHORT_STEP (i, n)
  {
    Zipped sums = { { 0 }, { 0 } };

    FOR_EACH_VECTOR (k, count / 2)
      sums = add_pair (sums, get_shorts (row[2 * k] + i), get_shorts (row[2 * k + 1] + i), pair[k]);
    put_sums (dst + i, sums, scale);
  }
}

static void
sum_many (
    float *dst, const gint16 *const *rows, const gint16 *weights, int count, float scale, int n)
{
  for (gssize i = 0; i < n; i += SPAN) {
    Zipped sums[SPAN_VECTORS / 2] = { 0 };

    for (int k = 0; k < count; k += 2) {
      const gint16 *first = rows[k] + i, *second = rows[k + 1] + i;

      FOR_EACH_VECTOR (v, SPAN_VECTORS / 2)
        sums[v] = add_pair (sums[v], get_shorts (first + v * SHORT_LANES),
            get_shorts (second + v * SHORT_LANES), splat_pair (weights + k));
    }
    FOR_EACH_VECTOR (v, SPAN_VECTORS / 2)
      put_sums (dst + i + v * SHORT_LANES, sums[v], scale);
  }
}

static void
widen (float *dst, const gint16 *src, float scale, int n)
{
  FOR_EACH_STEP (i, n)
    put (dst + i, to_floats (get_widened ((const guint8 *) (src + i), 2)) * scale);
}

static void
fixed16_sum (
    float *dst, const gint16 *const *rows, const gint16 *weights, int count, float scale, int n)
{
  if (count == 1)
    widen (dst, rows[0], (float) weights[0] * scale, n);
  else if (count == 2)
    sum_few (dst, rows, weights, 2, scale, n);
  else if (count == 4)
    sum_few (dst, rows, weights, 4, scale, n);
  else if (count == 6)
    sum_few (dst, rows, weights, 6, scale, n);
  else
    sum_many (dst, rows, weights, count, scale, n);
}

static void
fixed16_peaks (float *peaks, guint8 *is_bright, const gint16 *const rgb[3], gint16 threshold, int n)
{
  const gint16 *red = rgb[0], *green = rgb[1], *blue = rgb[2];
  gssize i = 0;

  for (; i + BOKEH_BLOCK <= n; i += BOKEH_BLOCK, is_bright++) {
    Shorts largest[BLOCK_VECTORS / 2], all = { 0 };

    FOR_EACH_VECTOR (v, BLOCK_VECTORS / 2) {
      gssize at = i + v * SHORT_LANES;
      Shorts warm = ON_SHORTS (max_epi16, get_shorts (red + at), get_shorts (green + at));

      largest[v] = ON_SHORTS (max_epi16, warm, get_shorts (blue + at));
      all = ON_SHORTS (max_epi16, all, largest[v]);
    }
    *is_bright = any (above (
        to_floats ((Words) ON_SHORTS (subs_epu16, all, splat_short (threshold))), splat (0)));
    for (gssize v = 0; *is_bright && v < BLOCK_VECTORS / 2; v++)
      put_sums (peaks + i + v * SHORT_LANES, zip_shorts (largest[v], splat_short (0)),
          1.0F / BOKEH_FIXED16_WHITE);
  }
  bokeh_plain_kernels ()->fixed16_peaks (peaks + i, is_bright,
      (const gint16 *[]){ red + i, green + i, blue + i }, threshold, n - (int) i);
}

INLINE void
weigh_colours (
    float *const dst[3], int n_colours, const BokehFixed16Term *terms, int count, gssize x, int n)
{
  enum {
    GROUP = 2
  };

  for (gssize i = x; i < x + n; i += (gssize) GROUP * LANES) {
    Floats sums[3][GROUP] = { 0 };

    for (const BokehFixed16Term *term = terms; term < terms + count; term++) {
      FOR_EACH_VECTOR (v, GROUP) {
        Floats factors = get (term->factors + i + v * LANES) * term->weight;

        FOR_EACH_VECTOR (c, n_colours)
          sums[c][v] +=
              to_floats (get_widened ((const guint8 *) (term->colours[c] + i + v * LANES), 2))
              * factors;
      }
    }
    FOR_EACH_VECTOR (k, (gssize) GROUP * n_colours)
      put (dst[k / GROUP] + i + k % GROUP * LANES, sums[k / GROUP][k % GROUP]);
  }
}

static void
fixed16_weigh (
    float *const dst[3], int n_colours, const BokehFixed16Term *terms, int count, int x, int n)
{
  if (n_colours == 3)
    weigh_colours (dst, 3, terms, count, x, n);
  else
    weigh_colours (dst, 1, terms, count, x, n);
}

void
FOR_TARGET (bokeh_kernels_use_fixed16) (BokehKernels *kernels)
{
  kernels->fixed16_load = fixed16_load;

  kernels->fixed16_sum = fixed16_sum;
  kernels->fixed16_peaks = fixed16_peaks;
  kernels->fixed16_weigh = fixed16_weigh;
  if (LANES > bokeh_orc_count_lanes ()) {
    kernels->fixed16_curve = fixed16_curve;
    kernels->fixed16_yuv_to_light = fixed16_yuv_to_light;
  }
}
