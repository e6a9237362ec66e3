/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* ORC kernels: 8-bit video to light, in 16-bit integers. */

#include "simd/orc/programs.h"

#include <bokeh-orc-narrow.h>
#include <string.h>

static void
narrow_load (gint16 *dst, const guint8 *src, const BokehNarrowWord *w, int n)
{
  int shift = 8 * (G_BYTE_ORDER == G_LITTLE_ENDIAN ? w->offset : w->step - 1 - w->offset);

  if (w->step == 1)
    bokeh_orc_narrow_load_8 (dst, src, w->zero, w->lift, n);
  else if (w->step == 2 && (guintptr) src % 2 == 0)
    bokeh_orc_narrow_load_16 (dst, (gconstpointer) src, shift, w->zero, w->lift, n);
  else if (w->step == 4 && (guintptr) src % 4 == 0)
    bokeh_orc_narrow_load_32 (dst, (gconstpointer) src, shift, w->zero, w->lift, n);
  else
    bokeh_plain_kernels ()->narrow_load (dst, src, w, n);
}

static void
narrow_curve (gint16 *dst, const gint16 *src, const BokehNarrowCurve *c, int n)
{
  bokeh_orc_narrow_curve (dst, src, c->white, c->knee, c->slope, c->square, c->cube, c->fourth, n);
}

static void
narrow_yuv_to_light (gint16 *const rgb[3], const BokehNarrowYuvRows *yuv,
    const BokehNarrowMatrix *m, const BokehNarrowCurve *curve, int n)
{
  bokeh_orc_narrow_yuv_to_rgb (rgb[0], rgb[1], rgb[2], yuv->y, yuv->u[0], yuv->u[1], yuv->v[0],
      yuv->v[1], yuv->share, m->red_v, m->green_u, m->green_v, m->blue_u, n);
  for (int c = 0; c < 3; c++)
    narrow_curve (rgb[c], rgb[c], curve, n);
}

/* The integer sums wait in `dst` for the last pair of rows. */
static void
narrow_sum (float *dst, const gint16 *const *r, const gint16 *w, int count, float scale, int n)
{
  gint32 *sums = (gpointer) dst;

  if (count == 1) {
    bokeh_orc_narrow_widen (dst, r[0], (float) w[0] * scale, n);
    return;
  }
  if (count == 4) {
    bokeh_orc_narrow_sum_4 (dst, r[0], r[1], r[2], r[3], w[0], w[1], w[2], w[3], scale, n);
    return;
  }
  memset (sums, 0, n * sizeof *sums);
  for (; count > 2; count -= 2, r += 2, w += 2)
    bokeh_orc_narrow_add (sums, r[0], r[1], w[0], w[1], n);
  bokeh_orc_narrow_finish (dst, r[0], r[1], w[0], w[1], scale, n);
}

static void
narrow_double (gint16 *dst, const gint16 *src, const gint16 shares[2], int n)
{
  bokeh_orc_narrow_double (dst, src - 1, src, src + 1, shares[0], shares[1], (n + 1) / 2);
}

void
bokeh_kernels_use_orc_narrow (BokehKernels *kernels)
{
  kernels->narrow_load = narrow_load;
  kernels->narrow_double = narrow_double;
  kernels->narrow_curve = narrow_curve;
  kernels->narrow_yuv_to_light = narrow_yuv_to_light;
  kernels->narrow_sum = narrow_sum;
}
