/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Where each slice is, and what it holds. */

#pragma once

#include "dof/kernels/surface.h"

INLINE void
add_bins (
    Words sides[BOKEH_N_SIDES], BokehSurfaces row, gssize i, const BokehBins *bins, int n_light)
{
  Floats radius = get_radius (row, i, n_light), past = magnitude (radius) - BOKEH_SHARP_RADIUS;
  Mask counts = above (get_weight (row, i, n_light), splat (BOKEH_LEAST_WEIGHT))
      & above (past, splat (1e-4F));
  Floats place =
      (square_root (bins->gap * bins->gap + 4 * bins->growth * only (counts, past)) - bins->gap)
      * (0.5F / bins->growth);

  place = choose (above (past, splat (bins->largest * 0.99999F - BOKEH_SHARP_RADIUS)),
      splat ((float) bins->count), smaller (place, splat ((float) bins->count - 1)));

  Floats bit = (Floats) (((Words){ 0 } + 1) << (Words) __builtin_convertvector(place, Ints));
  sides[BOKEH_FAR] |= (Words) only (counts & above (radius, splat (0)), bit);
  sides[BOKEH_NEAR] |= (Words) only (counts & above (splat (0), radius), bit);
}

INLINE void
bin_planes (BokehPatch *patches, BokehSurfaces src, gssize row_stride, int height,
    const BokehBins *bins, int n, int n_light)
{
  const BokehBins own_bins = *bins;

  for (gssize i = 0; i < n; i += LANES) {
    Words sides[BOKEH_N_SIDES] = { 0 };

    for (BokehSurfaces row = src; row.first < src.first + height * row_stride;
         row.first += row_stride) {
      add_bins (sides, row, i, &own_bins, n_light);
      if (has_back (row, i, n_light))
        add_bins (sides, bokeh_backs_of (row), i, &own_bins, n_light);
    }
    for (int first = 0; first < LANES; first += BOKEH_PATCH_WIDTH) {
      BokehPatch *patch = &patches[(i + first) / BOKEH_PATCH_WIDTH];

      FOR_EACH_VECTOR (lane, MIN (LANES, BOKEH_PATCH_WIDTH)) {
        patch->bins[BOKEH_FAR] |= sides[BOKEH_FAR][first + lane];
        patch->bins[BOKEH_NEAR] |= sides[BOKEH_NEAR][first + lane];
      }
    }
  }
}

static void
bin (BokehPatch *patches, BokehSurfaces src, gssize row_stride, int height, const BokehBins *bins,
    int n)
{
  FOR_LIGHT (src.n_light, bin_planes, patches, src, row_stride, height, bins, n);
}

INLINE void
cut_planes (BokehPlanes dst, const BokehCut *operands, int n, int n_light)
{
  BokehCut in = *operands;

  for (int y = 0; y < in.height; y++) {
    for (gssize i = 0; i < n; i += LANES) {
      Surface front = get_front (in.layers, i, n_light), slice = { 0 };
      Floats reached = share_of (in.shares.reached, front.radius), all = front.weight * reached;

      add_share (&slice, &front, reached - share_of (in.shares.behind, front.radius), n_light);
      if (has_back (in.layers, i, n_light)) {
        Surface back = get_back (in.layers, i, n_light);
        Floats room = get (in.across + i) * in.down[y]
            - front.weight * (1 - share_of (in.shares.hides, front.radius));

        reached = share_of (in.shares.reached, back.radius);
        all += reached * clamp (room, splat (0), back.weight);
        add_share (&slice, &back, reached - share_of (in.shares.behind, back.radius), n_light);
      }
      put_layer (dst, i, &slice, n_light);
      put (dst.first + (n_light + 1) * dst.stride + i, all);
    }
    in.layers.first += in.layers_row_stride;
    dst.first += in.row_stride;
  }
}

static void
cut (BokehPlanes dst, const BokehCut *operands, int n)
{
  FOR_LIGHT (operands->layers.n_light, cut_planes, dst, operands, n);
}

INLINE void
accumulate_planes (BokehPlanes dst, BokehPlanes src, const BokehSurfaces *gathering,
    const BokehShares *shares, int n, int n_light)
{
  for (gssize i = 0; i < n; i += LANES) {
    Surface sum = get_layer (dst, i, n_light), blurred = get_layer (src, i, n_light);
    Floats share = splat (1);

    if (gathering) {
      Floats radius = get_radius (*gathering, i, n_light);

      share = (share_of (shares->reached, radius) - share_of (shares->behind, radius))
          / larger (blurred.weight, splat (BOKEH_LEAST_COVER));
    }
    add_share (&sum, &blurred, share, n_light);
    put_layer (dst, i, &sum, n_light);
  }
}

static void
accumulate (BokehPlanes dst, BokehPlanes src, const BokehSurfaces *gathering,
    const BokehShares *shares, int n)
{
  FOR_LIGHT (dst.count - 1, accumulate_planes, dst, src, gathering, shares, n);
}
