/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "methods/fft.h"

#include <math.h>

/* Columns that are transformed together. */
#define STRIP 256

typedef struct {
  const BokehFft *fft;
  const BokehKernels *kernels;
  const BokehComplexPlane *tile;
  int x, width;
} Strip;

gboolean
bokeh_fft_init (BokehFft *fft, BokehArena *arena, int length)
{
  fft->length = length;
  fft->twiddles = bokeh_arena_new (arena, BokehComplex, length / 2);
  for (int i = 0; fft->twiddles && i < length / 2; i++)
    fft->twiddles[i] =
        (BokehComplex){ (float) cos (2 * G_PI * i / length), (float) -sin (2 * G_PI * i / length) };
  return fft->twiddles != NULL;
}

gboolean
bokeh_complex_plane_init (BokehComplexPlane *tile, BokehArena *arena, int width, int height)
{
  tile->re = bokeh_plane_new (arena, width, height);
  tile->im = bokeh_plane_new (arena, width, height);
  return tile->re.samples && tile->im.samples;
}

/* The butterflies between the two halves of `count` rows from `top` on. */
static void
cross (const Strip *strip, int top, int count, gboolean inverse)
{
  for (gssize i = 0, spacing = strip->fft->length / count; i < count / 2; i++) {
    BokehComplexRow a = bokeh_complex_plane_row (strip->tile, top + (int) i),
                    b = bokeh_complex_plane_row (strip->tile, top + count / 2 + (int) i);
    BokehComplex twiddle = strip->fft->twiddles[i * spacing];

    a = (BokehComplexRow){ a.re + strip->x, a.im + strip->x };
    b = (BokehComplexRow){ b.re + strip->x, b.im + strip->x };
    if (inverse)
      strip->kernels->join (a, b, (BokehComplex){ twiddle.re, -twiddle.im }, strip->width);
    else
      strip->kernels->split (a, b, twiddle, strip->width);
  }
}

/* Depth first, so that each group of rows is finished while it is in the cache. */
static void
transform_columns (const BokehFft *fft, const BokehKernels *kernels, const BokehComplexPlane *tile,
    gboolean inverse)
{
  int height = tile->re.height;

  for (int x = 0; x < tile->re.width; x += STRIP) {
    Strip strip = { fft, kernels, tile, x, MIN (STRIP, tile->re.width) };

    for (int y = 0; y < height; y += 2) {
      for (int count = y ? y & -y : height; !inverse && count >= 2; count /= 2)
        cross (&strip, y, count, FALSE);
      for (int count = 2; inverse && (y + 2) % count == 0; count *= 2)
        cross (&strip, y + 2 - count, count, TRUE);
    }
  }
}

static void
transform (const BokehFft *fft, const BokehKernels *kernels, const BokehComplexPlane *dst,
    const BokehComplexPlane *src, gboolean inverse)
{
  transform_columns (fft, kernels, src, inverse);
  kernels->transpose (dst->re.samples, dst->re.stride, src->re.samples, src->re.stride,
      src->re.width, src->re.height);
  kernels->transpose (dst->im.samples, dst->im.stride, src->im.samples, src->im.stride,
      src->im.width, src->im.height);
  transform_columns (fft, kernels, dst, inverse);
}

void
bokeh_fft_forward (const BokehFft *fft, const BokehKernels *kernels,
    const BokehComplexPlane *spectrum, const BokehComplexPlane *tile)
{
  transform (fft, kernels, spectrum, tile, FALSE);
}

void
bokeh_fft_inverse (const BokehFft *fft, const BokehKernels *kernels, const BokehComplexPlane *tile,
    const BokehComplexPlane *spectrum)
{
  transform (fft, kernels, tile, spectrum, TRUE);
}
