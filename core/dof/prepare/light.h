/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A picture's light on its pixels or at half size, in some tiles. */

#pragma once

#include "colour/reduce.h"
#include "map/map.h"

/* With the highlight gain if it `is_lifted`. Halving reads the tiles `around` too. */
static inline BokehRows *
bokeh_dof_light_open (BokehWorkspace *space, const BokehScene *scene, int step, gboolean is_lifted,
    const BokehTiles *tiles, const BokehTiles *around)
{
  const BokehFormat *format = scene->light->format;
  BokehLight *light = bokeh_arena_new (&space->arena, BokehLight, 1);

  if (!light)
    return NULL;
  *light = *scene->light;
  light->has_highlight &= is_lifted;

  BokehRows *rows = bokeh_decode_reduced (space, light, scene->in,
      &(BokehReduction){ .grid = bokeh_grid_of_blocks (format->width, format->height, step),
          .resampling = BOKEH_RESAMPLE_WHOLE_TENT,
          .wanted = step > 1 ? around : tiles,
          .counted = tiles });
  /* The lanes past a row's end have a say in which branch a kernel takes. */
  return bokeh_rows_extend (space, rows, 0);
}
