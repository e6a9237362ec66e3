/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A picture as two layers of surfaces, on one grid. model.h defines the words. */

#pragma once

#include "dof/plan.h"

/* The state of one row of patches. */
typedef struct {
  gboolean is_done; /* It has been made for the picture at hand. */
  /* It holds no lit tile, and so is the same for each picture. */
  gboolean is_blank;
} BokehPatchRow;

/* The surfaces on one level's grid, and the slices that each patch of them has. */
typedef struct {
  BokehRows *image; /* It holds both layers, as BokehSurfaces describes. */
  BokehPatch *patches;
  int n_across, n_down; /* There are this many patches across and down. */
  /* This is the union of the patches. If it is empty, the level was not needed and the rest is
   * stale. */
  BokehPatch all;
  BokehPatchRow *states; /* There is one for each row of patches. */
} BokehLayers;

/* Each of the two layers has its light, a weight and a radius. */
static inline int
bokeh_count_layer_planes (int n_light)
{
  return 2 * (n_light + 2);
}

/* Gives a row of a stage that holds layers, from sample `x` on. The row's planes only lend their
 * memory. */
static inline BokehSurfaces
bokeh_surfaces_in (const BokehRows *layers, const BokehRow *row, int x)
{
  int n_each = layers->n_planes / 2;

  return (BokehSurfaces){ row->plane[0], row->plane[n_each] - row->plane[0], n_each - 2, x };
}

/* Gives row `y` of an image that holds layers, from sample `x` on. */
static inline BokehSurfaces
bokeh_surfaces_get (const BokehRows *image, int y, int x)
{
  BokehPlanes row = bokeh_image_row (image, y);

  return (BokehSurfaces){ row.first, row.count / 2 * row.stride, row.count / 2 - 2, x };
}

/* Pads as bokeh_pad() does, by whole groups. */
BokehRows *bokeh_layers_pad (BokehWorkspace *space, BokehRows *layers, BokehPadding padding);

/* Gives the front layer in ordinary planes. */
BokehRows *bokeh_layers_front (BokehWorkspace *space, BokehRows *layers);

/* Gives the bins of all the slices that a level has on one side. */
static inline guint32
bokeh_level_bins (const BokehLevel *level, BokehSide side)
{
  guint32 bins = 0;

  for (int i = 0; i < level->n_slices; i++)
    bins |= level->slices[side][i].bins;
  return bins;
}

/* Tells whether the picture has anything for a level's slices on one side. */
static inline gboolean
bokeh_level_is_used (const BokehLevel *level, const BokehLayers *layer_images, BokehSide side)
{
  return (layer_images[level->layers].all.bins[side] & bokeh_level_bins (level, side)) != 0;
}
