/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Plain kernels: weights and compositing for depth of field. */

#include "simd/c/plain.h"

#include <math.h>

static void
ramp (float *dst, const float *src, float slope, float offset, int n)
{
  for (int i = 0; i < n; i++)
    dst[i] = clamp (src[i] * slope + offset, 0, 1);
}

static void
combine (
    float *dst, const float *a, const float *a_share, const float *b, const float *b_share, int n)
{
  for (int i = 0; i < n; i++)
    dst[i] = a[i] * a_share[i] + b[i] * b_share[i];
}

static void
blend (float *dst, const float *top, const float *shares, int n)
{
  for (int i = 0; i < n; i++)
    dst[i] = top[i] * shares[i] + dst[i] * (1 - shares[i]);
}

static void
defocus (float *radii, const float *values, const BokehDefocus *shape, int n)
{
  const BokehDefocus s = *shape;

  for (int i = 0; i < n; i++) {
    float x = values[i] * s.slope + s.offset;

    radii[i] = clamp (x, -s.most, s.most) - clamp (x, -s.sharp, s.sharp);
  }
}

/* Folding a block in halves, unlike a walk along it, lets the compiler use vectors. */
static BokehInterval
bound_block (const float *radii)
{
  float least[BOKEH_BLOCK / 2], most[BOKEH_BLOCK / 2];

  for (int i = 0; i < BOKEH_BLOCK / 2; i++) {
    least[i] = MIN (radii[i], radii[i + BOKEH_BLOCK / 2]);
    most[i] = MAX (radii[i], radii[i + BOKEH_BLOCK / 2]);
  }
  for (int half = BOKEH_BLOCK / 4; half > 0; half /= 2) {
    for (int i = 0; i < half; i++) {
      least[i] = MIN (least[i], least[i + half]);
      most[i] = MAX (most[i], most[i + half]);
    }
  }
  return (BokehInterval){ least[0], most[0] };
}

static void
bound (BokehInterval *ranges, const float *radii, int n)
{
  for (; n >= BOKEH_BLOCK; n -= BOKEH_BLOCK, radii += BOKEH_BLOCK)
    *ranges++ = bound_block (radii);
  if (n > 0)
    *ranges = (BokehInterval){ radii[0], radii[0] };
  for (int i = 1; i < n; i++)
    *ranges = (BokehInterval){ MIN (ranges->least, radii[i]), MAX (ranges->most, radii[i]) };
}

static void
cover (BokehPlanes dst, BokehPlanes top, BokehPlanes bottom, const float *all, int n)
{
  for (int i = 0; i < n; i++) {
    float weight = top.first[(top.count - 1) * top.stride + i], scale = 1;

    if (all)
      scale = weight > 0 ? 1 / MAX (MAX (weight, all[i]), BOKEH_LEAST_COVER) : 0;
    for (int p = 0; p < dst.count; p++)
      dst.first[p * dst.stride + i] = top.first[p * top.stride + i] * scale
          + bottom.first[p * bottom.stride + i] * (1 - weight * scale);
  }
}

#define STRIP_WIDTH 8

static float
gather_disc (const BokehStrip *strip, const BokehSmallDisc *disc, int plane, int x, int y)
{
  const float *samples = strip->slice.first + plane * strip->slice.stride + x;
  int reach = BOKEH_DISC_REACH (disc->size);
  BokehRowRange rows = { y - reach, y + reach + 1 };
  float sum = 0;

  if (plane + 1 < strip->slice.count)
    rows = (BokehRowRange){ MAX (rows.top, strip->lit.top), MIN (rows.bottom, strip->lit.bottom) };
  for (int row = rows.top; row < rows.bottom; row++) {
    for (int dx = -reach; dx <= reach; dx++)
      sum += samples[row * strip->row_stride + dx] * disc->weights[ABS (row - y)][ABS (dx)];
  }
  return sum / disc->area;
}

static void
paint (BokehPlanes dst, gssize row_stride, const BokehStrip *strip, const BokehSmallDisc *disc)
{
  for (int y = 0; y < strip->height; y++, dst.first += row_stride) {
    float blurred[BOKEH_MAX_PLANES + 2][STRIP_WIDTH];

    for (int p = 0; p <= dst.count; p++) {
      for (int x = 0; x < STRIP_WIDTH; x++)
        blurred[p][x] = gather_disc (strip, disc, p, x, y);
    }
    cover (dst, (BokehPlanes){ blurred[0], STRIP_WIDTH, dst.count }, dst, blurred[dst.count],
        STRIP_WIDTH);
  }
}

static void
snap (float *sum, float *total, const float *guide, const BokehCell *cell, int n)
{
  for (int i = 0; i < n; i++) {
    float difference = guide[i] - cell->mean[i],
          unlike = BOKEH_SNAP_SOFTNESS + difference * difference;
    float weight = cell->across[i] * cell->down / (unlike * unlike);

    sum[i] += weight * cell->value[i];
    total[i] += weight;
  }
}

void
bokeh_kernels_use_c_layers (BokehKernels *kernels)
{
  kernels->ramp = ramp;
  kernels->combine = combine;
  kernels->bound = bound;
  kernels->blend = blend;
  kernels->defocus = defocus;
  kernels->cover = cover;
  kernels->paint = paint;
  kernels->strip_width = STRIP_WIDTH;
  kernels->snap = snap;
}
