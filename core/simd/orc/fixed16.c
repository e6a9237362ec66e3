/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* ORC kernels: 8-bit video to light, in 16-bit integers. */

#include "simd/orc/programs.h"

#include <bokeh-orc-fixed16.h>
#include <string.h>

static void
fixed16_load (gint16 *dst, const guint8 *src, const BokehFixed16Word *w, int n)
{
  int shift = 8 * (G_BYTE_ORDER == G_LITTLE_ENDIAN ? w->offset : w->step - 1 - w->offset);

  if (w->step == 1)
    bokeh_orc_fixed16_load_8 (dst, src, w->zero, w->lift, n);
  else if (w->step == 2 && (guintptr) src % 2 == 0)
    bokeh_orc_fixed16_load_16 (dst, (gconstpointer) src, shift, w->zero, w->lift, n);
  else if (w->step == 4 && (guintptr) src % 4 == 0)
    bokeh_orc_fixed16_load_32 (dst, (gconstpointer) src, shift, w->zero, w->lift, n);
  else
    bokeh_plain_kernels ()->fixed16_load (dst, src, w, n);
}

static void
fixed16_curve (gint16 *dst, const gint16 *src, const BokehFixed16Curve *c, int n)
{
  bokeh_orc_fixed16_curve (dst, src, c->white, c->knee, c->slope, c->square, c->cube, c->fourth, n);
}

static void
fixed16_yuv_to_light (gint16 *const rgb[3], const BokehFixed16YuvRows *yuv,
    const BokehFixed16Matrix *m, const BokehFixed16Curve *curve, int n)
{
  bokeh_orc_fixed16_yuv_to_rgb (rgb[0], rgb[1], rgb[2], yuv->y, yuv->u[0], yuv->u[1], yuv->v[0],
      yuv->v[1], yuv->share, m->red_v, m->green_u, m->green_v, m->blue_u, n);
  for (int c = 0; c < 3; c++)
    fixed16_curve (rgb[c], rgb[c], curve, n);
}

/* The integer sums wait in `dst` for the last pair of rows. */
static void
fixed16_sum (float *dst, const gint16 *const *r, const gint16 *w, int count, float scale, int n)
{
  gint32 *sums = (gpointer) dst;

  if (count == 1) {
    bokeh_orc_fixed16_widen (dst, r[0], (float) w[0] * scale, n);
    return;
  }
  if (count == 4) {
    bokeh_orc_fixed16_sum_4 (dst, r[0], r[1], r[2], r[3], w[0], w[1], w[2], w[3], scale, n);
    return;
  }
  memset (sums, 0, n * sizeof *sums);
  for (; count > 2; count -= 2, r += 2, w += 2)
    bokeh_orc_fixed16_add (sums, r[0], r[1], w[0], w[1], n);
  bokeh_orc_fixed16_finish (dst, r[0], r[1], w[0], w[1], scale, n);
}

static void
fixed16_double (gint16 *dst, const gint16 *src, const gint16 shares[2], int n)
{
  bokeh_orc_fixed16_double (dst, src - 1, src, src + 1, shares[0], shares[1], (n + 1) / 2);
}

void
bokeh_kernels_use_orc_fixed16 (BokehKernels *kernels)
{
  kernels->fixed16_load = fixed16_load;
  kernels->fixed16_double = fixed16_double;
  kernels->fixed16_curve = fixed16_curve;
  kernels->fixed16_yuv_to_light = fixed16_yuv_to_light;
  kernels->fixed16_sum = fixed16_sum;
}
