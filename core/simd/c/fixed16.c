/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Plain kernels: 8-bit video to light, in 16-bit integers. */

#include "simd/c/plain.h"

#include <string.h>

static inline int
scaled (int value, int factor)
{
  return value * factor >> 16;
}

static inline guint16
scaled_unsigned (guint32 value, guint32 factor)
{
  return (guint16) (value * factor >> 16);
}

static inline gint16
between (int from, int to, int share)
{
  return (gint16) (from + scaled ((gint16) (to - from), share));
}

static void
fixed16_load (gint16 *dst, const guint8 *src, const BokehFixed16Word *word, int n)
{
  const BokehFixed16Word w = *word;

  for (gssize i = 0; i < n; i++)
    dst[i] = (gint16) ((src[i * w.step + w.offset] - w.zero) * (1 << w.lift));
}

static void
fixed16_double (gint16 *dst, const gint16 *src, const gint16 shares[2], int n)
{
  for (int i = 0; i < n; i += 2, src++) {
    dst[i] = between (src[0], src[-1], shares[0]);
    dst[i + 1] = between (src[0], src[1], shares[1]);
  }
}

static void
fixed16_curve (gint16 *dst, const gint16 *src, const BokehFixed16Curve *curve, int n)
{
  const BokehFixed16Curve c = *curve;

  for (int i = 0; i < n; i++) {
    guint16 x = (guint16) (CLAMP (src[i], 0, c.white) << BOKEH_FIXED16_HEADROOM);
    guint16 t = x > c.knee ? x - c.knee : 0;
    guint16 bend =
        c.square + scaled_unsigned (t, (guint16) (c.cube - scaled_unsigned (t, c.fourth)));
    int light =
        (gint16) scaled_unsigned (scaled_unsigned (t, t), bend) + scaled_unsigned (x, c.slope);

    dst[i] = (gint16) MIN (light, G_MAXINT16);
  }
}

static void
fixed16_yuv_to_light (gint16 *const rgb[3], const BokehFixed16YuvRows *yuv,
    const BokehFixed16Matrix *m, const BokehFixed16Curve *curve, int n)
{
  for (int i = 0; i < n; i++) {
    int y = yuv->y[i], u = between (yuv->u[0][i], yuv->u[1][i], yuv->share),
        v = between (yuv->v[0][i], yuv->v[1][i], yuv->share);

    rgb[0][i] = (gint16) (y + scaled (v, m->red_v));
    rgb[1][i] = (gint16) (y + scaled (u, m->green_u) + scaled (v, m->green_v));
    rgb[2][i] = (gint16) (y + scaled (u, m->blue_u));
  }
  for (int c = 0; c < 3; c++)
    fixed16_curve (rgb[c], rgb[c], curve, n);
}

static void
fixed16_sum (
    float *dst, const gint16 *const *rows, const gint16 *weights, int count, float scale, int n)
{
  for (int done = 0; done < n; done += BOKEH_BLOCK) {
    int sums[BOKEH_BLOCK] = { 0 }, length = MIN (n - done, BOKEH_BLOCK);

    for (int k = 0; k < count; k++) {
      for (int i = 0; i < length; i++)
        sums[i] += rows[k][done + i] * weights[k];
    }
    for (int i = 0; i < length; i++)
      dst[done + i] = (float) sums[i] * scale;
  }
}

static void
fixed16_peaks (float *peaks, guint8 *is_bright, const gint16 *const rgb[3], gint16 threshold, int n)
{
  for (int first = 0; first < n; first += BOKEH_BLOCK) {
    int any = 0;

    for (int i = first; i < MIN (first + BOKEH_BLOCK, n); i++) {
      gint16 peak = MAX (MAX (rgb[0][i], rgb[1][i]), rgb[2][i]);

      peaks[i] = (float) peak * (1.0F / BOKEH_FIXED16_WHITE);
      any |= peak > threshold;
    }
    *is_bright++ = any;
  }
}

static void
fixed16_weigh (
    float *const dst[3], int n_colours, const BokehFixed16Term *terms, int count, int x, int n)
{
  for (int c = 0; c < n_colours; c++) {
    float *sums = memset (dst[c] + x, 0, n * sizeof (float));

    for (const BokehFixed16Term *term = terms; term < terms + count; term++) {
      const float weight = term->weight, *factors = term->factors + x;
      const gint16 *row = term->colours[c] + x;

      for (int i = 0; i < n; i++)
        sums[i] += (float) row[i] * (factors[i] * weight);
    }
  }
}

void
bokeh_kernels_use_c_fixed16 (BokehKernels *kernels)
{
  kernels->fixed16_load = fixed16_load;
  kernels->fixed16_double = fixed16_double;
  kernels->fixed16_curve = fixed16_curve;
  kernels->fixed16_yuv_to_light = fixed16_yuv_to_light;
  kernels->fixed16_sum = fixed16_sum;
  kernels->fixed16_peaks = fixed16_peaks;
  kernels->fixed16_weigh = fixed16_weigh;
}
