/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A picture as surfaces, on one grid. */

#pragma once

#include "dof/plan.h"

typedef struct {
  gboolean is_done;  /* for the picture at hand */
  gboolean is_blank; /* it holds no lit tile, and so is the same each time */
} BokehPatchRow;

/* The surfaces on one level's grid, and the slices that each patch of them has. */
typedef struct {
  BokehRows *image;
  BokehPatch *patches;
  int n_across, n_down;
  BokehPatch all; /* empty if the level was not needed, and then the rest is stale */
  BokehPatchRow *states;
} BokehLayers;

static inline int
bokeh_count_layer_planes (int n_light)
{
  return 2 * (n_light + 2);
}

/* Of a row of a stage that holds a layers, from sample `x` on. Its planes only lend their memory.
 */
static inline BokehSurfaces
bokeh_surfaces_in (const BokehRows *layers, const BokehRow *row, int x)
{
  int n_each = layers->n_planes / 2;

  return (BokehSurfaces){ row->plane[0], row->plane[n_each] - row->plane[0], n_each - 2, x };
}

/* The same, of a row of an image. */
static inline BokehSurfaces
bokeh_surfaces_get (const BokehRows *image, int y, int x)
{
  BokehPlanes row = bokeh_image_row (image, y);

  return (BokehSurfaces){ row.first, row.count / 2 * row.stride, row.count / 2 - 2, x };
}

/* As bokeh_pad(), by whole groups. */
BokehRows *bokeh_layers_pad (BokehWorkspace *space, BokehRows *layers, BokehPadding padding);

/* The front surfaces, in ordinary planes. */
BokehRows *bokeh_layers_front (BokehWorkspace *space, BokehRows *layers);

/* The bins of all the slices that a level has on one side. */
static inline guint32
bokeh_level_bins (const BokehLevel *level, BokehSide side)
{
  guint32 bins = 0;

  for (int i = 0; i < level->n_slices; i++)
    bins |= level->slices[side][i].bins;
  return bins;
}

/* Whether any of a level's slices on one side has a share of its layers. */
static inline gboolean
bokeh_level_is_used (const BokehLevel *level, const BokehLayers *layer_images, BokehSide side)
{
  return (layer_images[level->layers].all.bins[side] & bokeh_level_bins (level, side)) != 0;
}
