/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The part of a tile that one slice's blur reaches. */

#pragma once

#include "dof/field.h"

/* A tile's rows are fixed, so that the result does not depend on the bands of the threads. */
#define BOKEH_TILE_HEIGHT BOKEH_STRIP_HEIGHT
#define BOKEH_TILE_PATCH_ROWS (BOKEH_TILE_HEIGHT / BOKEH_PATCH_HEIGHT)
#define BOKEH_WIDEST_TILE 1024

typedef struct {
  const BokehDofPlan *plan;
  const BokehLevel *level;
  const BokehField *field;
  BokehSide side;

  BokehRows *stack; /* which the slices go onto; its ring holds the rows that are `wanted` */
  int top;
  BokehRowRange wanted;
  BokehRun columns; /* whole strips, which are as wide as the kernels' */
} BokehTile;

typedef struct {
  const BokehTile *tile;
  const BokehSlice *slice;
  int n_strips;
  guint32 strips[BOKEH_WIDEST_TILE / BOKEH_PATCH_WIDTH]; /* a bit for each row of patches */
} BokehRegion;

/* The bins that any slice of the level could bring into the tile. */
guint32 bokeh_tile_find_bins (const BokehTile *tile);

/* FALSE if it is empty. */
gboolean bokeh_region_find (BokehRegion *region, const BokehTile *tile, const BokehSlice *slice);

/* Cuts a rectangle, which may reach outside the grid, from a level's field. `dst` has the light,
 * its weight, and the weight of it and all behind it. */
void bokeh_cut (const BokehTile *tile, const BokehShares *shares, BokehPlanes dst,
    gssize row_stride, BokehRun run, BokehRowRange rows);
