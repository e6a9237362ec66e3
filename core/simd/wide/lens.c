/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Built once for each width of vector, with BOKEH_TARGET naming it. */

#include "simd/lens.h"

#include "aperture/character.h"
#include "simd/wide/floats.h"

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
confine_gain (float *gain, const float *const rgb[3], const float *surround, int n)
{
  for (gssize i = 0; i < n; i += LANES) {
    Floats lift = get (gain + i) - 1;

    if (!any (above (lift, splat (0))))
      continue;

    Floats peak = clamp (larger (larger (get (rgb[0] + i), get (rgb[1] + i)), get (rgb[2] + i)),
        splat (1e-6F), splat (1));
    put (gain + i,
        1
            + lift
                * saturate ((BOKEH_LARGE_SURROUND - get (surround + i) / peak)
                    * (1 / (BOKEH_LARGE_SURROUND - BOKEH_SMALL_SURROUND))));
  }
}

static void
scale_sides (float *radii, float near, float far, int n)
{
  for (gssize i = 0; i < n; i += LANES)
    put (radii + i,
        get (radii + i) * choose (above (get (radii + i), splat (0)), splat (far), splat (near)));
}

static void
add_grain (float *row, const float *sharpness, guint32 seed, float deviation, int n)
{
  /* The sum of four random bytes is close to Gaussian. */
  const float mean = 4 * 127.5F, scale = deviation / sqrtf (4 * (256 * 256 - 1) / 12.0F);
  const guint32 golden = 0x9e3779b9;
  Words counter = (Words) lane_numbers () * golden + seed;

  for (gssize i = 0; i < n; i += LANES, counter += LANES * golden) {
    /* Chris Wellons's public-domain hash "lowbias32" */
    Words bits = (counter ^ counter >> 16) * 0x7feb352d;

    bits = (bits ^ bits >> 15) * 0x846ca68b;
    bits ^= bits >> 16;
    bits = (bits & 0xff00ff) + (bits >> 8 & 0xff00ff);

    Floats noise =
        (__builtin_convertvector((Ints) ((bits & 0xffff) + (bits >> 16)), Floats) - mean) * scale;
    put (row + i, get (row + i) + (sharpness ? noise * saturate (1 - get (sharpness + i)) : noise));
  }
}

const BokehLensKernels G_PASTE (
    bokeh_lens_kernels_, BOKEH_TARGET) = { fade, erode, confine_gain, scale_sides, add_grain };
