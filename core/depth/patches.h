/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A summary of the radii in a source, to find where a slice of it has anything to blur. */

#pragma once

#include "depth/source.h"

#define BOKEH_PATCH_WIDTH 8
#define BOKEH_PATCH_HEIGHT 4

typedef struct {
  BokehInterval *radii; /* of each patch */
  BokehInterval *rows;  /* of each row of patches */
  int n_across, n_down;
} BokehPatches;

/* FALSE if memory runs out. */
gboolean bokeh_patches_init (BokehPatches *patches, BokehArena *arena, const BokehGrid *grid);

/* Summarises a row of patches from `source`, which keeps that many rows, and has no weight outside
 * `blocks`. */
void bokeh_patches_fill_row (
    const BokehPatches *patches, BokehRows *source, int index, const BokehBlocks *blocks);

/* Whether any sample may have one of these radii. */
gboolean bokeh_patches_have (const BokehPatches *patches, BokehInterval radii);
