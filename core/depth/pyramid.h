/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The reduced sources that the layers are blurred from.
 *
 * Pixels are sifted by radius before they are reduced, so a sharp subject leaves none of its colour
 * in the background's copy. */

#pragma once

#include "depth/fill.h"
#include "depth/ladder.h"

typedef struct {
  BokehRows *image;   /* NULL at full size, where each band opens the source for itself */
  BokehBlocks *holds; /* for each of its rows, the blocks that may have anything but zeros */
  BokehPatches patches;
  gboolean is_built;    /* for the last picture; not if none of its pixels came this far */
  float *across, *down; /* their product is the share of a sample that is inside the frame */
} BokehLevel;

typedef struct {
  BokehLevel levels[BOKEH_N_SIDES][BOKEH_MAX_OCTAVES]; /* both sides share the first */
} BokehPyramid;

/* FALSE if memory runs out. */
gboolean bokeh_pyramid_init (
    BokehPyramid *pyramid, BokehWorkspace *space, const BokehLadder *ladder, int n_light);

/* Also builds `fill`, unless it is NULL, in the same pass over the picture. */
gboolean bokeh_pyramid_build (BokehPyramid *pyramid, BokehWorkers *workers,
    const BokehLadder *ladder, const BokehScene *scene, const BokehFill *fill);
