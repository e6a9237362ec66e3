/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Wide kernels: weights and compositing for depth of field. */

#include "simd/wide/wide.h"

static void
ramp (float *dst, const float *src, float slope, float offset, int n)
{
  FOR_EACH_STEP (i, n)
    put (dst + i, clamp_to_unit (get (src + i) * slope + offset));
}

static void
combine (
    float *dst, const float *a, const float *a_share, const float *b, const float *b_share, int n)
{
  FOR_EACH_STEP (i, n)
    put (dst + i, get (a + i) * get (a_share + i) + get (b + i) * get (b_share + i));
}

static void
blend (float *dst, const float *top, const float *shares, int n)
{
  FOR_EACH_STEP (i, n) {
    Floats share = get (shares + i), own = get (dst + i);

    put (dst + i, get (top + i) * share + (own - own * share));
  }
}

static void
defocus (float *radii, const float *values, const BokehDefocus *shape, int n)
{
  const BokehDefocus s = *shape;

  FOR_EACH_STEP (i, n) {
    Floats x = get (values + i) * s.slope + s.offset;

    put (radii + i,
        clamp (x, splat (-s.most), splat (s.most)) - clamp (x, splat (-s.sharp), splat (s.sharp)));
  }
}

static void
bound (BokehInterval *ranges, const float *radii, int n)
{
  const Ints lanes = lane_numbers ();

  for (; n >= BOKEH_BLOCK; n -= BOKEH_BLOCK, radii += BOKEH_BLOCK) {
    Floats least = get (radii), most = least;

    FOR_EACH_VECTOR (v, BLOCK_VECTORS - 1) {
      least = smaller (least, get (radii + (v + 1) * LANES));
      most = larger (most, get (radii + (v + 1) * LANES));
    }
    FOR_EACH_VECTOR (round, __builtin_ctz (LANES)) {
      least = smaller (least, permute (least, lanes ^ 1 << round));
      most = larger (most, permute (most, lanes ^ 1 << round));
    }
    *ranges++ = (BokehInterval){ least[0], most[0] };
  }
  bokeh_plain_kernels ()->bound (ranges, radii, n);
}

INLINE void
cover_planes (
    BokehPlanes dst, BokehPlanes top, BokehPlanes bottom, const float *all, int count, int n)
{
  for (gssize i = 0; i < n; i += LANES) {
    Floats weight = get (top.first + (count - 1) * top.stride + i), scale = splat (1);

    if (all) {
      Floats most = larger (larger (weight, get (all + i)), splat (BOKEH_LEAST_COVER));

      scale = only (above (weight, splat (0)), 1 / most);
    }
    Floats through = 1 - weight * scale;
    FOR_EACH_VECTOR (p, count)
      put (dst.first + p * dst.stride + i,
          get (top.first + p * top.stride + i) * scale
              + get (bottom.first + p * bottom.stride + i) * through);
  }
}

static void
cover (BokehPlanes dst, BokehPlanes top, BokehPlanes bottom, const float *all, int n)
{
  if (dst.count == 4)
    cover_planes (dst, top, bottom, all, 4, n);
  else
    cover_planes (dst, top, bottom, all, dst.count, n);
}

static void
snap (float *sum, float *total, const float *guide, const BokehCell *cell, int n)
{
  const BokehCell c = *cell;

  FOR_EACH_STEP (i, n) {
    Floats difference = get (guide + i) - get (c.mean + i),
           unlike = BOKEH_SNAP_SOFTNESS + difference * difference;
    Floats weight = get (c.across + i) * c.down / (unlike * unlike);

    put (sum + i, get (sum + i) + weight * get (c.value + i));
    put (total + i, get (total + i) + weight);
  }
}

void
FOR_TARGET (bokeh_kernels_use_layers) (BokehKernels *kernels)
{
  kernels->bound = bound;
  kernels->defocus = defocus;
  if (LANES > 4) {
    kernels->blend = blend;
    kernels->cover = cover;
    kernels->snap = snap;
  }
  if (LANES > bokeh_orc_count_lanes ()) {
    kernels->ramp = ramp;
    kernels->combine = combine;
  }
}
