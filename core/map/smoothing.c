/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "map/smoothing.h"

#include "map/flicker.h"
#include "map/guide.h"
#include "resample/resample.h"

#include <math.h>
#include <string.h>

#define CELLS_A_SIDE 128

gboolean
bokeh_stillness_init (BokehStillness *self, BokehWorkspace *space, const BokehGrid *map)
{
  int step = 1 + (MAX (map->x.count, map->y.count) - 1) / CELLS_A_SIDE;
  BokehGrid cells = { bokeh_axis_of_blocks (map->x.count, step),
    bokeh_axis_of_blocks (map->y.count, step) };

  for (int i = 0; i < 2; i++) {
    if (!(self->guide[i] = bokeh_image_new (space, &cells, 1)))
      return FALSE;
    for (int y = 0; y < cells.y.count; y++)
      memset (bokeh_rows_get (self->guide[i], y).plane[0], 0, cells.x.count * sizeof (float));
  }
  return (self->still = bokeh_image_new (space, &cells, 1)) != NULL;
}

gboolean
bokeh_stillness_measure (BokehStillness *self, BokehWorkers *workers, const BokehLight *light,
    const BokehPicture *picture)
{
  *self = (BokehStillness){ { self->guide[1], self->guide[0] }, self->still };
  if (!bokeh_guide_measure (workers, self->guide[0], light, picture))
    return FALSE;

  BokehPlane now = bokeh_image_plane (self->guide[0], 0),
             before = bokeh_image_plane (self->guide[1], 0),
             still = bokeh_image_plane (self->still, 0);
  bokeh_flicker_find_stillness (&still, &now, &before);
  return TRUE;
}

static gboolean
smooth_rows (gpointer data, BokehWorkspace *space, BokehBand *band)
{
  for (int y; bokeh_band_take (band, &y);)
    bokeh_flicker_calm_row (data, y);
  return TRUE;
}

gboolean
bokeh_smoothing_run (BokehWorkers *workers, BokehRows *values, BokehRows *fresh,
    const BokehStillness *stillness, float share, gboolean is_relative)
{
  return bokeh_workers_run (workers, values->grid.y.count, smooth_rows,
      &(BokehCalming){ bokeh_image_plane (values, 0), bokeh_image_plane (fresh, 0),
          bokeh_image_plane (stillness->still, 0), share, is_relative });
}
