/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "uniform/matte.h"

#include "map/stretch.h"
#include "uniform/mask.h"

typedef struct {
  BokehMatte *self;
  const BokehScene *scene;
} Job;

gboolean
bokeh_matte_init (BokehMatte *self, BokehWorkspace *space, const BokehWorking *working)
{
  BokehArena *arena = &space->arena;
  int height = working->format.height, frame_height = working->frame->format->height;

  self->working = working;
  self->weights = bokeh_image_new (space, &working->pixels, 1);
  return self->weights && bokeh_tiles_init (&self->subject, arena, height)
      && bokeh_tiles_init (&self->background, arena, height)
      && bokeh_tiles_init (&self->around, arena, height)
      && bokeh_tiles_init (&self->changed, arena, frame_height)
      && bokeh_tiles_init (&self->mixed, arena, frame_height)
      && bokeh_tiles_init (&self->frame_around, arena, frame_height);
}

/* A working pixel has some colour of the pixels beside it, since it was reduced by a tent. So it
 * counts as subject as much as any of those does, or the subject's colour would spread as a halo.
 */
static void
weigh_row (BokehMatte *self, BokehRows *mask, float least_share, int y)
{
  const int width = mask->grid.x.count;
  BokehBlocks *subject = bokeh_tiles_on_row (&self->subject, y),
              *background = bokeh_tiles_on_row (&self->background, y);
  float *weights = bokeh_image_row (self->weights, y).first;
  const float *rows[3];
  guint8 flags[BOKEH_MAX_BLOCKS];

  for (int k = 0; k < 3; k++)
    rows[k] = bokeh_rows_get (mask, CLAMP (y + k - 1, 0, mask->grid.y.count - 1)).plane[0];
  bokeh_working_kernels (mask->kernels)
      ->weigh_mask (weights, flags, rows, 1 / BOKEH_MASK_WHITE, least_share, width);
  for (int i = 0; i * BOKEH_BLOCK < width; i++) {
    subject->bits[i / 64] |= (guint64) ((flags[i] & BOKEH_HAS_SUBJECT) != 0) << i % 64;
    background->bits[i / 64] |= (guint64) ((flags[i] & BOKEH_HAS_BACKGROUND) != 0) << i % 64;
  }
}

/* An item is a row of tiles, so that no two threads write the same set. */
static gboolean
weigh_band (gpointer data, BokehWorkspace *space, BokehBand *band)
{
  const Job *job = data;
  const BokehGrid *grid = &job->self->weights->grid;
  BokehRows *mask = bokeh_rows_extend (space, bokeh_map_stretch_working (space, job->scene), 1);
  float least_share = bokeh_mask_least_share (&job->self->working->light);

  if (!bokeh_rows_keep (mask, space, 3))
    return FALSE;
  for (int index; bokeh_band_take (band, &index);) {
    for (int y = index * BOKEH_TILE_HEIGHT;
         y < MIN ((index + 1) * BOKEH_TILE_HEIGHT, grid->y.count); y++)
      weigh_row (job->self, mask, least_share, y);
  }
  return TRUE;
}

gboolean
bokeh_matte_run (BokehMatte *self, BokehWorkers *workers, const BokehScene *scene)
{
  int step = self->working->size.step;

  bokeh_tiles_clear (&self->subject);
  bokeh_tiles_clear (&self->background);
  if (!bokeh_workers_run (workers, self->subject.n_rows, weigh_band, &(Job){ self, scene }))
    return FALSE;
  for (int y = 0; y < self->subject.n_rows; y++)
    bokeh_blocks_intersect (&self->subject.rows[y], &self->background.rows[y]);
  bokeh_tiles_dilate (&self->around, &self->background);
  bokeh_tiles_enlarge (&self->changed, &self->background, step);
  bokeh_tiles_enlarge (&self->mixed, &self->subject, step);
  bokeh_tiles_enlarge (&self->frame_around, &self->around, step);
  return TRUE;
}

float
bokeh_matte_measure_block (const BokehMatte *self, int x, int y)
{
  const BokehGrid *grid = &self->weights->grid;
  float least = 1;

  for (int j = y; j < MIN (y + BOKEH_LIGHT_BLOCK, grid->y.count); j++) {
    const float *row = bokeh_image_row (self->weights, j).first;

    for (int i = x; i < MIN (x + BOKEH_LIGHT_BLOCK, grid->x.count); i++)
      least = MIN (least, row[i]);
  }
  return least;
}
