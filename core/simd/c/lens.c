/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Plain kernels: the character of a lens. */

#include "simd/c/plain.h"

static void
fade (float *dst, const BokehFade *in, gssize x, int n)
{
  for (int i = 0; i < n; i++) {
    float first = 0, second = 0;

    for (int k = 0; k < in->count; k++) {
      first += in->rows[k][x + i] * in->weights[0][k];
      second += in->rows[k][x + i] * in->weights[1][k];
    }
    dst[i] = first + (second - first) * ((float) (in->start + i) * in->slope);
  }
}

static float
extreme (float a, float b, gboolean is_most)
{
  return is_most ? MAX (a, b) : MIN (a, b);
}

static void
erode (float *dst, const float *const *rows, int count, float outer_share, gboolean dilates, int n)
{
  for (int i = 0; i < n; i++) {
    float inner = rows[1][i], outer = extreme (rows[0][i], rows[count - 1][i], dilates);

    for (int k = 2; k < count - 1; k++)
      inner = extreme (inner, rows[k][i], dilates);
    dst[i] = inner + (extreme (inner, outer, dilates) - inner) * outer_share;
  }
}

static void
confine_gain (
    float *gain, const float *const rgb[3], const float *surround, BokehRamp smallness, int n)
{
  for (int i = 0; i < n; i++) {
    float peak = clamp (extreme (MAX (rgb[0][i], rgb[1][i]), rgb[2][i], TRUE), 1e-6F, 1);

    gain[i] =
        1 + (gain[i] - 1) * clamp (surround[i] / peak * smallness.slope + smallness.offset, 0, 1);
  }
}

static void
add_grain (float *row, const float *sharpness, guint32 seed, float deviation, int n)
{
  for (int i = 0; i < n; i++) {
    /* Chris Wellons's public-domain hash "lowbias32" */
    guint32 bits = seed + (guint32) i * BOKEH_GRAIN_STRIDE;
    bits = (bits ^ bits >> 16) * 0x7feb352d;
    bits = (bits ^ bits >> 15) * 0x846ca68b;
    bits ^= bits >> 16;

    guint32 sum = (bits & 0xff) + (bits >> 8 & 0xff) + (bits >> 16 & 0xff) + (bits >> 24);
    float noise = ((float) sum - BOKEH_GRAIN_MEAN) * (deviation / BOKEH_GRAIN_DEVIATION);
    row[i] += sharpness ? noise * clamp (1 - sharpness[i], 0, 1) : noise;
  }
}

static void
scale_sides (float *radii, float near, float far, int n)
{
  for (int i = 0; i < n; i++)
    radii[i] *= radii[i] > 0 ? far : near;
}

static void
weigh_background (float *dst, const float *subject, float least, int n)
{
  for (int i = 0; i < n; i++) {
    float share = 1 + subject[i] * (least - 1);

    dst[i] = share * share * share;
  }
}

void
bokeh_kernels_use_c_lens (BokehKernels *kernels)
{
  kernels->fade = fade;
  kernels->erode = erode;
  kernels->confine_gain = confine_gain;
  kernels->add_grain = add_grain;
  kernels->scale_sides = scale_sides;
  kernels->weigh_background = weigh_background;
}
