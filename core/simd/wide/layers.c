/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Wide kernels: weights and compositing for depth of field. */

#include "simd/wide/wide.h"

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
  if (LANES > 4)
    kernels->snap = snap;
}
