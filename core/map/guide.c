/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "map/guide.h"

#include "colour/component.h"

typedef struct {
  BokehRows *guide;
  const BokehLight *light;
  const BokehPicture *picture;
} Job;

BokehRows *
bokeh_brightness_open (BokehWorkspace *space, const BokehLight *light, const BokehPicture *picture)
{
  return bokeh_component_open (
      space, light, picture, light->format->model == BOKEH_MODEL_RGB, NULL);
}

/* From two rows of the picture for each row of the map. */
static gboolean
measure_rows (gpointer data, BokehWorkspace *space, BokehBand *band)
{
  const Job *job = data;
  const BokehPlane guide = bokeh_image_plane (job->guide, 0);
  int width = job->light->format->width, height = job->light->format->height;
  BokehRows *picture = bokeh_brightness_open (space, job->light, job->picture);
  float *above = bokeh_row_new (&space->arena, width),
        *below = bokeh_row_new (&space->arena, width);
  int *edges = bokeh_arena_new (&space->arena, int, guide.width + 1);

  if (!picture || !above || !below || !edges)
    return FALSE;
  for (int x = 0; x <= guide.width; x++)
    edges[x] = x * width / guide.width;

  for (int y; bokeh_band_take (band, &y);) {
    float *mean = bokeh_plane_row (&guide, y);

    bokeh_rows_read (picture, (4 * y + 1) * height / (4 * guide.height), &(BokehRow){ { above } });
    bokeh_rows_read (picture, (4 * y + 3) * height / (4 * guide.height), &(BokehRow){ { below } });
    space->kernels->weighted_sum (
        above, (const float *[]){ above, below }, (float[]){ 0.5F, 0.5F }, 2, width);
    for (int x = 0; x < guide.width; x++) {
      int right = MAX (edges[x + 1], edges[x] + 1);
      float sum = 0;

      for (int i = edges[x]; i < right; i++)
        sum += above[i];
      mean[x] = sum / (float) (right - edges[x]);
    }
  }
  return TRUE;
}

gboolean
bokeh_guide_measure (
    BokehWorkers *workers, BokehRows *guide, const BokehLight *light, const BokehPicture *picture)
{
  return bokeh_workers_run (
      workers, guide->grid.y.count, measure_rows, &(Job){ guide, light, picture });
}
