/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Plain kernels: samples to floats and back, and transfer curves. */

#include "simd/c/plain.h"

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

static void
store_quads (guint8 *dst, const BokehQuads *quads, int n)
{
  for (int k = 0; k < 4; k++)
    store (dst + k, quads->rows[k],
        &(BokehWord){ .bytes = 1,
            .step = 4,
            .max = G_MAXUINT8,
            .scale = quads->scales[k],
            .offset = quads->offsets[k] },
        n);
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
light_to_yuv (float *const yuv[3], float *const rgb[3], const BokehRgbMatrix *m,
    const BokehPolynomial *curve, int n)
{
  for (int c = 0; c < 3; c++)
    root_polynomial (yuv[c], rgb[c], curve, n);
  for (int i = 0; i < n; i++) {
    float red = yuv[0][i], blue = yuv[2][i],
          y = red * m->red + yuv[1][i] * m->green + blue * m->blue;

    yuv[0][i] = y;
    yuv[1][i] = (blue - y) * m->u_scale;
    yuv[2][i] = (red - y) * m->v_scale;
  }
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

void
bokeh_kernels_use_c_colour (BokehKernels *kernels)
{
  kernels->load = load;
  kernels->store = store;
  kernels->store_quads = store_quads;
  kernels->polynomial = polynomial;
  kernels->root_polynomial = root_polynomial;
  kernels->yuv_to_light = yuv_to_light;
  kernels->light_to_yuv = light_to_yuv;
  kernels->lookup = lookup;
  kernels->highlight = highlight;
}
