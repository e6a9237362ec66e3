/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "map/smoothing.h"

#include "map/guide.h"
#include "resample/resample.h"

#include <math.h>
#include <string.h>

/* A change of the map is flicker up to the first of these, and motion from the second. */
#define FLICKER 0.08F
#define MOTION 0.16F

/* The same for a cell of the picture, whose mean has little of the sensor's noise. */
#define NOISE 0.015F
#define MOVEMENT 0.04F
#define CELLS_A_SIDE 128

typedef struct {
  BokehRows *values, *fresh, *still;
  float share;
  gboolean is_relative;
} Job;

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
  /* A map's edge may lie a little beside the picture's, so a cell moves if a neighbour does. */
  for (int y = 0; y < still.height; y++) {
    for (int x = 0; x < still.width; x++) {
      float change = 0;

      for (int j = MAX (y - 1, 0); j <= MIN (y + 1, still.height - 1); j++) {
        for (int i = MAX (x - 1, 0); i <= MIN (x + 1, still.width - 1); i++)
          change =
              MAX (change, fabsf (bokeh_plane_row (&now, j)[i] - bokeh_plane_row (&before, j)[i]));
      }
      bokeh_plane_row (&still, y)[x] = CLAMP ((MOVEMENT - change) / (MOVEMENT - NOISE), 0, 1);
    }
  }
  return TRUE;
}

static gboolean
smooth_rows (gpointer data, BokehWorkspace *space, BokehBand *band)
{
  const Job job = *(const Job *) data;
  BokehRows *stillness =
      bokeh_resample (space, job.still, &job.values->grid, BOKEH_RESAMPLE_LINEAR);

  if (!bokeh_rows_keep (stillness, space, 1))
    return FALSE;
  for (int y; bokeh_band_take (band, &y);) {
    const float *fresh = bokeh_rows_get (job.fresh, y).plane[0],
                *still = bokeh_rows_get (stillness, y).plane[0];
    float *values = bokeh_rows_get (job.values, y).plane[0];

    for (int x = 0; x < job.values->grid.x.count; x++) {
      float change = values[x] - fresh[x],
            scale = job.is_relative ? MAX (MAX (values[x], fresh[x]), 1e-9F) : 1;
      float calm = (MOTION - fabsf (change) / scale) / (MOTION - FLICKER);

      values[x] = fresh[x] + change * job.share * CLAMP (calm, still[x], 1);
    }
  }
  return TRUE;
}

gboolean
bokeh_smoothing_run (BokehWorkers *workers, BokehRows *values, BokehRows *fresh,
    const BokehStillness *stillness, float share, gboolean is_relative)
{
  return bokeh_workers_run (workers, values->grid.y.count, smooth_rows,
      &(Job){ values, fresh, stillness->still, share, is_relative });
}
