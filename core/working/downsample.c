/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "working/downsample.h"

#include "colour/limit.h"
#include "working/halve.h"

typedef struct {
  const BokehWorking *working;
  const BokehPicture *picture;
  const BokehDownsampling *how;
} Job;

typedef struct {
  BokehRows rows;
  BokehRows *source, *weights;
} Stage;

gboolean
bokeh_decoded_tiles_init (BokehDecodedTiles *self, BokehArena *arena, const BokehWorking *working,
    const BokehTiles *tiles)
{
  int height = working->frame->format->height;

  self->tiles = tiles;
  return bokeh_tiles_init (&self->in_frame, arena, height)
      && bokeh_tiles_init (&self->sampled, arena, height);
}

void
bokeh_decoded_tiles_update (BokehDecodedTiles *self, const BokehWorking *working)
{
  bokeh_tiles_enlarge (&self->in_frame, self->tiles, working->size.step);
  bokeh_tiles_dilate (&self->sampled, &self->in_frame);
}

static BokehRows *
open_in_frame (BokehWorkspace *space, const BokehLight *light, const BokehPicture *picture,
    const BokehReduction *reduction)
{
  if (!bokeh_halve_suits (light, picture))
    return bokeh_decode_reduced (space, light, picture, reduction);

  BokehRows *rows = bokeh_halve_open (
      space, light, picture, reduction->grid.x.step > 2 ? reduction->wanted : reduction->counted);
  rows = bokeh_resample (space, rows, &reduction->grid, reduction->resampling);
  return bokeh_light_is_limited (light)
      ? bokeh_limit_open (space, light, rows, NULL, reduction->counted)
      : rows;
}

static void
produce_working (BokehRows *rows, int y, const BokehRow *out)
{
  bokeh_rows_read (((Stage *) rows)->source, y, out);
  /* The lanes past a row's end have a say in which branch a kernel takes. */
  for (int p = 0; rows->grid.x.count % BOKEH_BLOCK > 0 && p < rows->n_planes; p++)
    bokeh_row_extend (out->plane[p], rows->grid.x.count, 0);
}

BokehRows *
bokeh_downsample_open (BokehWorkspace *space, const BokehWorking *working,
    const BokehPicture *picture, gboolean is_boosted, const BokehDecodedTiles *wanted)
{
  BokehLight *light = bokeh_arena_new (&space->arena, BokehLight, 1);
  Stage *self = bokeh_rows_new (
      space, sizeof *self, produce_working, &working->pixels, working->light.n_planes);

  if (!light || !self)
    return NULL;
  *light = *working->frame;
  light->has_highlight &= is_boosted;
  self->rows.wanted = wanted ? wanted->tiles : NULL;
  self->source = open_in_frame (space, light, picture,
      &(BokehReduction){ .grid = working->grid,
          .resampling = BOKEH_RESAMPLE_WHOLE_TENT,
          .wanted = wanted ? &wanted->sampled : NULL,
          .counted = wanted ? &wanted->in_frame : NULL });
  return self->source ? &self->rows : NULL;
}

/* It reads its source through the ring, which the search for lights shares. */
static void
produce_weighted (BokehRows *rows, int y, const BokehRow *out)
{
  const Stage *self = (const Stage *) rows;
  BokehRow in = bokeh_rows_get (self->source, y);
  const float *weights = self->weights ? bokeh_rows_get (self->weights, y).plane[0] : NULL;
  int width = rows->grid.x.count, n_light = self->source->n_planes;

  for (int p = 0; p < n_light; p++) {
    if (weights)
      rows->kernels->multiply (out->plane[p], in.plane[p], weights, width);
    else
      memcpy (out->plane[p], in.plane[p], width * sizeof (float));
  }
  if (weights)
    memcpy (out->plane[n_light], weights, width * sizeof (float));
}

static BokehRows *
open_reduced (BokehWorkspace *space, const BokehDownsampling *how, BokehRows *light)
{
  const BokehGrid *grid = &how->boosted->grid;

  if (light && (how->weights || how->padding.x + how->padding.y > 0 || grid->y.step == 1)) {
    Stage *self = bokeh_rows_keep (light, space, 1) ? bokeh_rows_new (
                      space, sizeof *self, produce_weighted, &light->grid, how->boosted->n_planes)
                                                    : NULL;

    if (!self)
      return NULL;
    self->source = light;
    self->weights = how->weights;
    light = bokeh_pad (space, &self->rows, how->padding);
  }
  return bokeh_resample (space, light, grid, how->resampling);
}

static void
fill_row (BokehRows *image, BokehRows *source, const BokehDownsampling *how, int y)
{
  BokehRow row = bokeh_rows_get (image, y);

  bokeh_image_fill_row (image, source, y);
  for (int p = 0; how->resampling == BOKEH_RESAMPLE_WHOLE_TENT && p < image->n_planes; p++)
    bokeh_row_extend (row.plane[p], image->grid.x.count, 0);
}

static gboolean
downsample_band (gpointer data, BokehWorkspace *space, BokehBand *band)
{
  const Job *job = data;
  const BokehDownsampling *how = job->how;
  const BokehAxis *axis = &how->boosted->grid.y;
  const BokehTiles *wanted = how->wanted ? how->wanted->tiles : NULL;
  BokehLights *lights = job->working->lights;
  BokehRows *light = bokeh_downsample_open (space, job->working, job->picture, TRUE, how->wanted);
  BokehLightFinder *finder = NULL;

  if (lights
      && !(bokeh_rows_keep (light, space, BOKEH_LIGHT_FINDER_ROWS + 2 * axis->step)
          && (finder = bokeh_light_finder_new (space, lights, light, &how->search))))
    return FALSE;

  BokehRows *boosted = open_reduced (space, how, light),
            *plain = how->plain
      ? open_reduced (
          space, how, bokeh_downsample_open (space, job->working, job->picture, FALSE, how->wanted))
      : NULL;
  if (!boosted || (how->plain && !plain))
    return FALSE;
  for (int y; bokeh_band_take (band, &y);) {
    /* The working rows that are closest to this one. Together, the rows cover all of them. */
    int top = (int) (axis->origin + (1 - axis->step) / 2.0) + y * axis->step - how->padding.y;

    if (bokeh_tiles_touch_rows (wanted, top, top)) {
      fill_row (how->boosted, boosted, how, y);
      if (plain)
        fill_row (how->plain, plain, how, y);
    }
    if (finder)
      bokeh_light_finder_search (finder, (BokehRowRange){ top, top + axis->step });
  }
  return TRUE;
}

gboolean
bokeh_downsample (const BokehWorking *working, BokehWorkers *workers, const BokehPicture *picture,
    const BokehDownsampling *how)
{
  if (!bokeh_workers_run (
          workers, how->boosted->grid.y.count, downsample_band, &(Job){ working, picture, how }))
    return FALSE;
  if (working->lights)
    bokeh_lights_extract (working->lights, how->boosted, how->plain, how->padding);
  return TRUE;
}
