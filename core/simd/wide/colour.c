/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Wide kernels: samples to floats and back, and transfer curves. */

#include "simd/wide/shorts.h"
#include "simd/wide/wide.h"

INLINE Words
get_samples (const guint8 *src, int bytes)
{
  return bytes == 4 ? get_words (src) : get_widened (src, bytes);
}

/* Whole vectors of samples, where the words are adjacent; C does the rest. */
static int
vector_share (const BokehWord *word, int n)
{
  gboolean suits = word->step == word->bytes && (word->bytes > 1 || word->max == G_MAXUINT8);

  return suits ? n / LANES * LANES : 0;
}

INLINE void
load_sized (float *dst, const guint8 *src, BokehWord w, int bytes, int n)
{
  FOR_EACH_STEP (i, n) {
    Words codes = get_samples (src + i * bytes, bytes);

    if (bytes > 1)
      codes = codes >> w.shift & w.max;
    put (dst + i, to_floats (codes) * w.scale + w.offset);
  }
}

static void
load (float *dst, const guint8 *src, const BokehWord *word, int n)
{
  int done = vector_share (word, n);

  if (word->bytes == 1)
    load_sized (dst, src, *word, 1, done);
  else if (word->bytes == 2)
    load_sized (dst, src, *word, 2, done);
  else
    load_sized (dst, src, *word, 4, done);
  if (done < n)
    bokeh_plain_kernels ()->load (dst + done, src + (gssize) done * word->step, word, n - done);
}

INLINE void
store_sized (guint8 *dst, const float *src, BokehWord w, int bytes, int n)
{
  FOR_EACH_STEP (i, n) {
    Floats value = get (src + i) * w.scale + (w.offset + 0.5F);
    Words words = truncate_to_words (clamp (value, splat (0), splat ((float) w.max)));

    if (bytes > 1)
      words = words << w.shift | w.fill;
    if (bytes > 1 && w.keep)
      words |= get_samples (dst + i * bytes, bytes) & w.keep;
    if (bytes == 4)
      put_words (dst + i * bytes, words);
    else
      put_narrowed (dst + i * bytes, bytes, words);
  }
}

/* Without AVX-512, four vectors are narrowed for the price of one. */
INLINE void
store_bytes (guint8 *dst, const float *src, BokehWord w, int n)
{
  gssize done = 0;

#if LANES <= 8
  for (; done + (gssize) 4 * LANES <= n; done += (gssize) 4 * LANES) {
    Words words[4];

    FOR_EACH_VECTOR (v, 4)
      words[v] = truncate_to_words (get (src + done + v * LANES) * w.scale + (w.offset + 0.5F));
    put_four_as_bytes (dst + done, words);
  }
#endif
  store_sized (dst + done, src + done, w, 1, n - (int) done);
}

static void
store (guint8 *dst, const float *src, const BokehWord *word, int n)
{
  int done = vector_share (word, n);

  if (word->bytes == 1)
    store_bytes (dst, src, *word, done);
  else if (word->bytes == 2)
    store_sized (dst, src, *word, 2, done);
  else
    store_sized (dst, src, *word, 4, done);
  if (done < n)
    bokeh_plain_kernels ()->store (dst + (gssize) done * word->step, src + done, word, n - done);
}

static void
store_quads (guint8 *dst, const BokehQuads *quads, int n)
{
  const BokehQuads q = *quads;
  int done = n / LANES * LANES;

  FOR_EACH_STEP (i, done) {
    Words words[4];

    FOR_EACH_VECTOR (k, 4)
      words[k] = truncate_to_words (get (q.rows[k] + i) * q.scales[k] + (q.offsets[k] + 0.5F));
    put_words (dst + 4 * i, pack_quads (words));
  }
  if (done < n) {
    BokehQuads rest = *quads;

    for (int k = 0; k < 4; k++)
      rest.rows[k] += done;
    bokeh_plain_kernels ()->store_quads (dst + (gssize) 4 * done, &rest, n - done);
  }
}

INLINE Floats
get_unit (const float *src)
{
  return clamp_to_unit (get (src));
}

INLINE Floats
evaluate (const BokehPolynomial *curve, Floats x, Floats variable)
{
  const float *c = curve->c;
  Floats sum = ((variable * c[5] + c[4]) * variable + c[3]) * variable + c[2];

  sum = (sum * variable + c[1]) * variable + c[0];
  return choose (above (x, splat (curve->knee)), sum, x * curve->slope);
}

static void
polynomial (float *dst, const float *src, const BokehPolynomial *curve, int n)
{
  const BokehPolynomial local = *curve;

  FOR_EACH_STEP (i, n) {
    Floats x = get_unit (src + i);
    put (dst + i, evaluate (&local, x, x));
  }
}

static void
root_polynomial (float *dst, const float *src, const BokehPolynomial *curve, int n)
{
  const BokehPolynomial local = *curve;

  FOR_EACH_STEP (i, n) {
    Floats x = get_unit (src + i);
    put (dst + i, evaluate (&local, x, square_root (x)));
  }
}

static void
yuv_to_light (float *const rgb[3], const BokehYuvRows *yuv, const BokehYuvMatrix *matrix,
    const BokehPolynomial *curve, int n)
{
  const BokehPolynomial local = *curve;
  const BokehYuvMatrix m = *matrix;
  const BokehYuvRows in = *yuv;
  float *out[] = { rgb[0], rgb[1], rgb[2] };

  for (gssize i = 0; i < n; i += LANES) {
    Floats y = get (in.y + i),
           u = get (in.u[0] + i) * in.weights[0] + get (in.u[1] + i) * in.weights[1],
           v = get (in.v[0] + i) * in.weights[0] + get (in.v[1] + i) * in.weights[1];
    Floats coded[] = { y + v * m.red_v, y + u * m.green_u + v * m.green_v, y + u * m.blue_u };

    FOR_EACH_VECTOR (c, 3) {
      Floats x = clamp_to_unit (coded[c]);
      put (out[c] + i, evaluate (&local, x, x));
    }
  }
}

static void
light_to_yuv (float *const yuv[3], float *const rgb[3], const BokehRgbMatrix *matrix,
    const BokehPolynomial *curve, int n)
{
  const BokehPolynomial local = *curve;
  const BokehRgbMatrix m = *matrix;
  const float *in[] = { rgb[0], rgb[1], rgb[2] };
  float *out[] = { yuv[0], yuv[1], yuv[2] };

  for (gssize i = 0; i < n; i += LANES) {
    Floats coded[3];

    FOR_EACH_VECTOR (c, 3) {
      Floats x = get_unit (in[c] + i);
      coded[c] = evaluate (&local, x, square_root (x));
    }
    Floats y = coded[0] * m.red + coded[1] * m.green + coded[2] * m.blue;
    put (out[0] + i, y);
    put (out[1] + i, (coded[2] - y) * m.u_scale);
    put (out[2] + i, (coded[0] - y) * m.v_scale);
  }
}

static void
lookup (float *dst, const float *src, const float *table, int n)
{
  const int cell = 1 << BOKEH_LOOKUP_SHIFT;

  FOR_EACH_STEP (i, n) {
    Ints bits = (Ints) (get_unit (src + i) + BOKEH_LOOKUP_FLOOR);
    Ints index = (bits - BOKEH_LOOKUP_FLOOR_BITS) >> BOKEH_LOOKUP_SHIFT;
    Floats fraction = to_floats ((Words) (bits & (cell - 1))) * (1 / (float) cell);
    Floats low = gather (table, index);

    put (dst + i, low + (gather (table + 1, index) - low) * fraction);
  }
}

static void
highlight (float *gain, const float *const rgb[3], const BokehHighlight *shape, int n)
{
  const float *r = rgb[0], *g = rgb[1], *b = rgb[2];
  const BokehHighlight s = *shape;

  FOR_EACH_STEP (i, n) {
    Floats largest = larger (larger (get (r + i), get (g + i)), larger (get (b + i), splat (0)));
    Floats t = clamp (largest * s.slope + s.offset, splat (0), splat (1));
    Floats root = 1 + (s.lift * t) * (t * (3 - 2 * t));

    root *= root;
    root *= root;
    put (gain + i, root * root);
  }
}

void
FOR_TARGET (bokeh_kernels_use_colour) (BokehKernels *kernels)
{
  kernels->load = load;
  kernels->store = store;
  kernels->store_quads = store_quads;
  kernels->lookup = lookup;
  if (LANES > 4) {
    kernels->polynomial = polynomial;
    kernels->root_polynomial = root_polynomial;
    kernels->yuv_to_light = yuv_to_light;
    kernels->light_to_yuv = light_to_yuv;
    kernels->highlight = highlight;
  }
}
