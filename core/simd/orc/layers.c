/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* ORC kernels: weights and compositing for depth of field. */

#include "simd/orc/programs.h"

#include <bokeh-orc-layers.h>

static void
cover (BokehPlanes dst, BokehPlanes top, BokehPlanes bottom, const float *all, int n)
{
  _Alignas(16) float scale[CHUNK], through[CHUNK];

  for (int done = 0; done < n; done += CHUNK) {
    const float *weights = top.first + (top.count - 1) * top.stride + done;
    int count = MIN (n - done, CHUNK);

    if (all)
      bokeh_orc_occlude (scale, through, weights, all + done, BOKEH_LEAST_COVER, count);
    for (int p = 0; p < dst.count; p++) {
      float *result = dst.first + p * dst.stride + done;
      const float *over = top.first + p * top.stride + done,
                  *under = bottom.first + p * bottom.stride + done;

      if (all)
        bokeh_orc_combine (result, over, scale, under, through, count);
      else
        bokeh_orc_cover (result, over, under, weights, count);
    }
  }
}

static void
snap (float *sum, float *total, const float *guide, const BokehCell *cell, int n)
{
  bokeh_orc_snap (
      sum, total, guide, cell->value, cell->mean, cell->across, cell->down, BOKEH_SNAP_SOFTNESS, n);
}

void
bokeh_kernels_use_orc_layers (BokehKernels *kernels)
{
  kernels->ramp = bokeh_orc_ramp;
  kernels->combine = bokeh_orc_combine;
  kernels->blend = bokeh_orc_blend;
  kernels->cover = cover;
  kernels->snap = snap;
}
