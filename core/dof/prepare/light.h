/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Opens a picture's light on its pixels or at half size, in some tiles. */

#pragma once

#include "colour/reduce.h"
#include "dof/prepass/prepass.h"

/* The light has the highlight gain if it `is_boosted`. Halving reads the tiles `around` too. The
 * prepass may be NULL. */
static inline BokehRows *
bokeh_dof_light_open (BokehWorkspace *space, const BokehScene *scene, const BokehPrepass *prepass,
    int step, gboolean is_boosted, const BokehTiles *tiles, const BokehTiles *around)
{
  if (prepass && prepass->working) {
    const BokehDownsampling *stored = prepass->downsampling;
    BokehRows *image = is_boosted || !stored->plain ? stored->boosted : stored->plain;
    BokehGrid grid = bokeh_grid_of_blocks (prepass->pixels.x.count, prepass->pixels.y.count, step);

    if (step == image->grid.x.step)
      return image;
    /* Decoding the sharp tiles again is quicker than keeping a picture of them. */
    if (step < image->grid.x.step)
      return bokeh_downsample_open (
          space, prepass->working, scene->in, FALSE, prepass->decoded_fine);
    return bokeh_rows_extend (
        space, bokeh_resample_tiles (space, image, &grid, BOKEH_RESAMPLE_WHOLE_TENT, around), 0);
  }

  const BokehFormat *format = scene->light->format;
  BokehLight *light = bokeh_arena_new (&space->arena, BokehLight, 1);

  if (!light)
    return NULL;
  *light = *scene->light;
  light->has_highlight &= is_boosted;

  BokehRows *rows = bokeh_decode_reduced (space, light, scene->in,
      &(BokehReduction){ .grid = bokeh_grid_of_blocks (format->width, format->height, step),
          .resampling = BOKEH_RESAMPLE_WHOLE_TENT,
          .wanted = step > 1 ? around : tiles,
          .counted = tiles });
  /* The lanes past a row's end have a say in which branch a kernel takes. */
  return bokeh_rows_extend (space, rows, 0);
}
