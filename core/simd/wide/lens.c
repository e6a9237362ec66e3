/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Wide kernels: the character of a lens. */

#include "simd/wide/wide.h"

/* Twice as many sums fit in sixteen registers. */
#define GROUP 4

INLINE void
fade_vectors (float *dst, const BokehFade *in, gssize x, gssize i, int count)
{
  Floats first[GROUP] = { 0 }, second[GROUP] = { 0 };

  for (int k = 0; k < in->count; k++) {
    const float *row = in->rows[k] + x + i;

    FOR_EACH_VECTOR (v, count) {
      Floats samples = get (row + v * LANES);

      IN_REGISTER (samples);
      first[v] += samples * in->weights[0][k];
      second[v] += samples * in->weights[1][k];
    }
  }
  FOR_EACH_VECTOR (v, count) {
    Floats share =
        __builtin_convertvector(lane_numbers () + (int) (in->start + i + v * LANES), Floats)
        * in->slope;

    put (dst + i + v * LANES, first[v] + (second[v] - first[v]) * share);
  }
}

static void
fade (float *dst, const BokehFade *in, gssize x, int n)
{
  gssize i = 0;

  for (; n - i > (gssize) (GROUP - 1) * LANES; i += (gssize) GROUP * LANES)
    fade_vectors (dst, in, x, i, GROUP);
  if (n - i > (gssize) 2 * LANES)
    fade_vectors (dst, in, x, i, 3);
  else if (n - i > LANES)
    fade_vectors (dst, in, x, i, 2);
  else if (n - i > 0)
    fade_vectors (dst, in, x, i, 1);
}

INLINE Floats
extreme (Floats a, Floats b, gboolean is_most)
{
  return is_most ? larger (a, b) : smaller (a, b);
}

INLINE void
find_extremes (
    float *dst, const float *const *rows, int count, float outer_share, gboolean is_most, int n)
{
  for (gssize i = 0; i < n; i += LANES) {
    Floats inner = get (rows[1] + i),
           outer = extreme (get (rows[0] + i), get (rows[count - 1] + i), is_most);

    for (int k = 2; k < count - 1; k++)
      inner = extreme (inner, get (rows[k] + i), is_most);
    put (dst + i, inner + (extreme (inner, outer, is_most) - inner) * outer_share);
  }
}

static void
erode (float *dst, const float *const *rows, int count, float outer_share, gboolean dilates, int n)
{
  if (dilates)
    find_extremes (dst, rows, count, outer_share, TRUE, n);
  else
    find_extremes (dst, rows, count, outer_share, FALSE, n);
}

static void
confine_gain (
    float *gain, const float *const rgb[3], const float *surround, BokehRamp smallness, int n)
{
  for (gssize i = 0; i < n; i += LANES) {
    Floats lift = get (gain + i) - 1;

    if (!any (above (lift, splat (0))))
      continue;

    Floats peak = clamp (larger (larger (get (rgb[0] + i), get (rgb[1] + i)), get (rgb[2] + i)),
        splat (1e-6F), splat (1));
    put (gain + i,
        1 + lift * saturate (get (surround + i) / peak * smallness.slope + smallness.offset));
  }
}

static void
add_grain (float *row, const float *sharpness, guint32 seed, float deviation, int n)
{
  const float scale = deviation / BOKEH_GRAIN_DEVIATION;
  Words counter = (Words) lane_numbers () * BOKEH_GRAIN_STRIDE + seed;

  for (gssize i = 0; i < n; i += LANES, counter += LANES * BOKEH_GRAIN_STRIDE) {
    Words bits = (counter ^ counter >> 16) * 0x7feb352d;

    bits = (bits ^ bits >> 15) * 0x846ca68b;
    bits ^= bits >> 16;
    bits = (bits & 0xff00ff) + (bits >> 8 & 0xff00ff);

    Floats noise = (__builtin_convertvector((Ints) ((bits & 0xffff) + (bits >> 16)), Floats)
                       - BOKEH_GRAIN_MEAN)
        * scale;
    put (row + i, get (row + i) + (sharpness ? noise * saturate (1 - get (sharpness + i)) : noise));
  }
}

void
FOR_TARGET (bokeh_kernels_use_lens) (BokehKernels *kernels)
{
  kernels->fade = fade;
  kernels->erode = erode;
  kernels->confine_gain = confine_gain;
  kernels->add_grain = add_grain;
}
