/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Wide kernels: weights and compositing for depth of field. */

#include "simd/wide.h"

static void
ramp (float *dst, const float *src, float slope, float offset, int n)
{
  FOR_EACH_STEP (i, n)
    put (dst + i, clamp (get (src + i) * slope + offset, splat (0), splat (1)));
}

static void
combine (
    float *dst, const float *a, const float *a_share, const float *b, const float *b_share, int n)
{
  FOR_EACH_STEP (i, n)
    put (dst + i, get (a + i) * get (a_share + i) + get (b + i) * get (b_share + i));
}

static void
occlude (float *scale, float *through, const float *own, const float *all, int n)
{
  FOR_EACH_STEP (i, n) {
    Floats weight = get (own + i),
           most = larger (larger (weight, get (all + i)), splat (BOKEH_LEAST_COVER));
    Floats factor = choose_if_above (weight, splat (0), 1 / most, splat (0));

    put (scale + i, factor);
    put (through + i, 1 - weight * factor);
  }
}

static void
snap (float *sum, float *total, const float *guide, const BokehCell *cell, int n)
{
  const BokehCell c = *cell;

  FOR_EACH_STEP (i, n) {
    Floats difference = get (guide + i) - get (c.look + i),
           unlike = BOKEH_SNAP_SOFTNESS + difference * difference;
    Floats weight = get (c.across + i) * c.down / (unlike * unlike);

    put (sum + i, get (sum + i) + weight * get (c.value + i));
    put (total + i, get (total + i) + weight);
  }
}

void
FOR_TARGET (bokeh_kernels_use_layers) (BokehKernels *kernels)
{
  kernels->ramp = ramp;
  kernels->combine = combine;
  kernels->occlude = occlude;
  kernels->snap = snap;
}
