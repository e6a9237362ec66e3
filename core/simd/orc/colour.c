/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* ORC kernels: samples to floats and back, and transfer curves. */

#include "simd/orc/programs.h"

#include <bokeh-orc-colour.h>

/* ORC needs adjacent words at their natural alignment. */
static gboolean
suits_orc (const guint8 *row, const BokehWord *word)
{
  return word->step == word->bytes && (guintptr) row % word->bytes == 0
      && (word->bytes > 1 || word->max == G_MAXUINT8);
}

static void
load (float *dst, const guint8 *src, const BokehWord *w, int n)
{
  if (!suits_orc (src, w))
    bokeh_plain_kernels ()->load (dst, src, w, n);
  else if (w->bytes == 1)
    bokeh_orc_load_8 (dst, src, w->scale, w->offset, n);
  else if (w->bytes == 2)
    bokeh_orc_load_16 (dst, (gconstpointer) src, w->shift, (int) w->max, w->scale, w->offset, n);
  else
    bokeh_orc_load_32 (dst, (gconstpointer) src, w->shift, (int) w->max, w->scale, w->offset, n);
}

static void
store (guint8 *dst, const float *src, const BokehWord *w, int n)
{
  int max = (int) w->max, keep = (int) w->keep, fill = (int) w->fill;
  float offset = w->offset + 0.5F;

  if (!suits_orc (dst, w))
    bokeh_plain_kernels ()->store (dst, src, w, n);
  else if (w->bytes == 1)
    bokeh_orc_store_8 (dst, src, max, w->scale, offset, n);
  else if (w->bytes == 2)
    bokeh_orc_store_16 ((gpointer) dst, src, w->shift, max, keep, fill, w->scale, offset, n);
  else
    bokeh_orc_store_32 ((gpointer) dst, src, w->shift, max, keep, fill, w->scale, offset, n);
}

static void
store_quads (guint8 *dst, const BokehQuads *quads, int n)
{
  const float *const *rows = quads->rows, *scales = quads->scales, *offsets = quads->offsets;

  if ((guintptr) dst % 4 != 0)
    bokeh_plain_kernels ()->store_quads (dst, quads, n);
  else
    bokeh_orc_store_quads ((gpointer) dst, rows[0], rows[1], rows[2], rows[3], scales[0], scales[1],
        scales[2], scales[3], offsets[0] + 0.5F, offsets[1] + 0.5F, offsets[2] + 0.5F,
        offsets[3] + 0.5F, n);
}

static void
polynomial (float *dst, const float *src, const BokehPolynomial *curve, int n)
{
  const float *c = curve->c;

  bokeh_orc_polynomial (dst, src, curve->knee, curve->slope, c[0], c[1], c[2], c[3], c[4], c[5], n);
}

static void
root_polynomial (float *dst, const float *src, const BokehPolynomial *curve, int n)
{
  const float *c = curve->c;

  bokeh_orc_root_polynomial (
      dst, src, curve->knee, curve->slope, c[0], c[1], c[2], c[3], c[4], c[5], n);
}

static void
yuv_to_light (float *const rgb[3], const BokehYuvRows *yuv, const BokehYuvMatrix *m,
    const BokehPolynomial *curve, int n)
{
  bokeh_orc_yuv_to_rgb (rgb[0], rgb[1], rgb[2], yuv->y, yuv->u[0], yuv->u[1], yuv->v[0], yuv->v[1],
      yuv->weights[0], yuv->weights[1], m->red_v, m->green_u, m->green_v, m->blue_u, n);
  for (int c = 0; c < 3; c++)
    polynomial (rgb[c], rgb[c], curve, n);
}

static void
light_to_yuv (float *const yuv[3], float *const rgb[3], const BokehRgbMatrix *m,
    const BokehPolynomial *curve, int n)
{
  for (int c = 0; c < 3; c++)
    root_polynomial (yuv[c], rgb[c], curve, n);
  bokeh_orc_rgb_to_yuv (
      yuv[0], yuv[1], yuv[2], m->red, m->green, m->blue, m->u_scale, m->v_scale, n);
}

static void
highlight (float *gain, const float *const rgb[3], const BokehHighlight *shape, int n)
{
  bokeh_orc_highlight (gain, rgb[0], rgb[1], rgb[2], shape->slope, shape->offset, shape->lift, n);
}

void
bokeh_kernels_use_orc_colour (BokehKernels *kernels)
{
  kernels->load = load;
  kernels->store = store;
  kernels->store_quads = store_quads;
  kernels->polynomial = polynomial;
  kernels->root_polynomial = root_polynomial;
  kernels->yuv_to_light = yuv_to_light;
  kernels->light_to_yuv = light_to_yuv;
  kernels->highlight = highlight;
}
