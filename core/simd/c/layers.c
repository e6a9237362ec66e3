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

static void
least_around (float *dst, const float *const rows[3], int n)
{
  for (int i = 0; i < n; i++) {
    float least = rows[0][i - 1];

    for (int k = 1; k < 9; k++)
      least = MIN (least, rows[k / 3][i - 1 + k % 3]);
    dst[i] = least;
  }
}

static void
halve_by_least (float *dst, const float *src, int n)
{
  for (int i = 0; i < n; i++, src += 2)
    dst[i] = MIN (MIN (src[0], src[1]), MIN (src[2], src[3]));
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
widen (
    float *least, float *most, const float *radii, const float *weights, float least_weight, int n)
{
  for (int i = 0; i < n; i++) {
    float radius = radii[i], low = weights[i] > least_weight ? radius : INFINITY,
          high = weights[i] > least_weight ? radius : -INFINITY;

    least[i] = MIN (least[i], low);
    most[i] = MAX (most[i], high);
  }
}

static inline float
share_of (BokehRamp share, float radius)
{
  return clamp (radius * share.slope + share.offset, 0, 1);
}

static float
brightness_of (const float *light, gssize stride, int n_light)
{
  return bokeh_count_colours (n_light) > 1 ? light[0] + light[stride] + light[2 * stride]
                                           : light[0];
}

static void
sift (BokehPlanes dst, const BokehSieve *sieve, int x, int n)
{
  const int n_light = sieve->n_light;
  const gssize stride = sieve->stride;

  for (int i = 0; i < n; i++) {
    float sums[BOKEH_MAX_PLANES + 3] = { 0 }, *of_radii = sums + n_light + 1;

    for (int k = 0; k < BOKEH_SIEVE_ROWS; k++) {
      const float *sample = sieve->rows[k] + x + i;
      float radius = sample[(n_light + 1) * stride],
            share = sieve->weights[k]
          * (sieve->sifting == BOKEH_SIFT_BACKGROUND ? bokeh_background_share (radius)
                                                     : share_of (sieve->share, radius));

      for (int p = 0; p <= n_light; p++)
        sums[p] += sample[p * stride] * share;
      if (sieve->sifting == BOKEH_SIFT_NEAREST) {
        of_radii[0] = MIN (of_radii[0], radius);
      } else {
        of_radii[0] += sample[n_light * stride] * radius * share;
        of_radii[1] += brightness_of (sample, stride, n_light) * radius * share;
      }
    }
    for (int p = 0; p < dst.count; p++)
      dst.first[p * dst.stride + i] = sums[p];
  }
}

static void
mean_radii (float *radii, BokehPlanes sums, BokehPlanes moments, int n)
{
  for (int i = 0; i < n; i++) {
    float weight = MAX (sums.first[(sums.count - 1) * sums.stride + i], BOKEH_NO_WEIGHT),
          brightness = brightness_of (sums.first + i, sums.stride, sums.count - 1)
        + weight * BOKEH_BLACK_BRIGHTNESS;
    float by_weight = moments.first[i] / weight,
          by_brightness =
              (moments.first[moments.stride + i] + moments.first[i] * BOKEH_BLACK_BRIGHTNESS)
        / brightness;

    radii[i] = MIN (by_weight, by_brightness);
  }
}

static void
slice (BokehPlanes dst, float *all, const BokehSlice *cut, int n)
{
  const gssize stride = cut->source.stride;

  for (int y = 0; y < cut->height; y++) {
    for (int i = 0; i < n; i++) {
      const float *sample = cut->source.first + y * cut->source_row_stride + i;
      float weight = sample[(dst.count - 1) * stride], radius = sample[dst.count * stride];
      float reached = share_of (cut->here_or_behind, radius),
            share = reached - share_of (cut->behind, radius);
      gssize at = y * cut->row_stride + i;

      for (int p = 0; p < dst.count; p++)
        dst.first[p * dst.stride + at] = sample[p * stride] * share;
      all[at] = weight * reached + (cut->down ? cut->across[i] * cut->down[y] - weight : 0);
    }
  }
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
insert (BokehPlanes dst, float *kept, const BokehInsertion *in, int n)
{
  for (int i = 0; i < n; i++) {
    float radius = in->radii[i], hidden = in->veil.first[dst.count * in->veil.stride + i];
    float rest = radius > in->nearest && in->around[i] > BOKEH_FRINGED_RADIUS
        ? share_of (in->behind, radius)
        : 1;

    for (int p = 0; p < dst.count; p++) {
      float seen = in->veil.first[p * in->veil.stride + i]
          + in->own.first[p * in->own.stride + i] * (1 - hidden),
            *result = dst.first + p * dst.stride + i;

      *result = seen * (1 - rest) + *result * rest;
    }
    kept[i] = fabsf (radius) > BOKEH_SHARP_RADIUS || hidden > BOKEH_NO_COVER ? 0 : 1;
  }
}

static void
snap (float *sum, float *total, const float *guide, const BokehCell *cell, int n)
{
  for (int i = 0; i < n; i++) {
    float difference = guide[i] - cell->look[i],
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
  kernels->widen = widen;
  kernels->blend = blend;
  kernels->defocus = defocus;
  kernels->least_around = least_around;
  kernels->halve_by_least = halve_by_least;
  kernels->sift = sift;
  kernels->mean_radii = mean_radii;
  kernels->slice = slice;
  kernels->cover = cover;
  kernels->paint = paint;
  kernels->strip_width = STRIP_WIDTH;
  kernels->insert = insert;
  kernels->snap = snap;
}
