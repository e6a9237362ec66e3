/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What preparing a picture gives to the later steps, which only read it. */

#pragma once

#include "dof/plan.h"

/* The surfaces on one level's grid, and the slices that each patch of them has. */
typedef struct {
  BokehRows *image;
  BokehPatch *patches;
  int n_across, n_down;
  BokehPatch all; /* empty if the level was not needed, and then the rest is stale */
} BokehField;

typedef struct {
  BokehField fields[BOKEH_MAX_LEVELS];
  BokehRows *sharp;          /* an image of light and weight at full size, */
  BokehBlocks *sharp_blocks; /* defined in these blocks of each row, and zero elsewhere */
} BokehPrepared;

static inline int
bokeh_count_field_planes (int n_light)
{
  return 2 * (n_light + 2);
}

/* Of a row of a stage that holds a field, from sample `x` on. Its planes only lend their memory. */
static inline BokehSurfaces
bokeh_surfaces_in (const BokehRows *field, const BokehRow *row, int x)
{
  int n_each = field->n_planes / 2;

  return (BokehSurfaces){ row->plane[0], row->plane[n_each] - row->plane[0], n_each - 2, x };
}

static inline BokehSurfaces
bokeh_surfaces_get (BokehRows *field, int y, int x)
{
  BokehRow row = bokeh_rows_get (field, y);

  return bokeh_surfaces_in (field, &row, x);
}

/* As bokeh_pad(), by whole groups. */
BokehRows *bokeh_field_pad (BokehWorkspace *space, BokehRows *field, BokehPadding padding);

/* The front surfaces, in ordinary planes. */
BokehRows *bokeh_field_front (BokehWorkspace *space, BokehRows *field);

/* The bins of all the slices that a level has on one side. */
static inline guint32
bokeh_level_bins (const BokehLevel *level, BokehSide side)
{
  guint32 bins = 0;

  for (int i = 0; i < level->n_slices; i++)
    bins |= level->slices[side][i].bins;
  return bins;
}
