/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "map/source.h"

#include "colour/component.h"

typedef struct {
  BokehMapSource *source;
  const BokehSettings *settings;
} Job;

typedef struct {
  BokehRows rows;
  const float *first; /* sample 0 of row 0, in the unturned image */
  gssize across, down;
} Turner;

static void
init_light (BokehMapSource *self, gboolean in_stated_range)
{
  static const BokehCurves unused;

  /* Linear light is what makes the range count. */
  bokeh_light_init (&self->light, &self->map.format, &unused,
      &(BokehSettings){ .linear_light = in_stated_range, .depth_source = BOKEH_SOURCE_ALPHA });
}

static gboolean
is_painted (const BokehMapSource *self)
{
  return self->survey.reading.encoding >= BOKEH_FIRST_COLORMAP;
}

static gboolean
is_laid_as_stored (const BokehMap *map)
{
  return !map->turn.transposes && !map->turn.flips_x && !map->turn.flips_y
      && map->half == BOKEH_WHOLE;
}

static BokehRows *
open_stored (BokehWorkspace *space, const BokehMapSource *self)
{
  return is_painted (self)
      ? bokeh_colormap_invert (space, self->inverse, &self->light, &self->map.picture)
      : bokeh_component_open (space, &self->light, &self->map.picture, self->component, NULL);
}

static gboolean
survey (gpointer data, BokehWorkspace *space, BokehBand *band)
{
  const Job *job = data;
  BokehMapSource *self = job->source;

  return bokeh_survey_map (&self->survey, space, &self->light, &self->map.picture, job->settings);
}

static gboolean
load (gpointer data, BokehWorkspace *space, BokehBand *band)
{
  const BokehMapSource *self = data;

  return bokeh_image_fill (self->unturned, open_stored (space, self), band);
}

static gboolean
learn_colormap (BokehMapSource *self)
{
  BokehFormat format = self->map.format;
  BokehColormap colormap;

  if (self->learnt.reading.encoding == self->survey.reading.encoding
      && self->learnt.kr == self->survey.kr)
    return TRUE;
  if (!self->inverse && !(self->inverse = bokeh_colormap_inverse_new (&self->space.arena)))
    return FALSE;
  format.kr = self->survey.kr;
  format.kb = self->survey.kb;
  bokeh_colormap_init (&colormap, self->survey.reading.encoding, &format);
  bokeh_colormap_inverse_learn (self->inverse, &colormap);
  self->learnt = self->survey;
  return TRUE;
}

static BokehGrid
laid_grid (const BokehMap *map)
{
  int width = map->turn.transposes ? map->format.height : map->format.width,
      height = map->turn.transposes ? map->format.width : map->format.height;

  if (map->half == BOKEH_LEFT_HALF || map->half == BOKEH_RIGHT_HALF)
    width = (width + 1) / 2;
  if (map->half == BOKEH_TOP_HALF || map->half == BOKEH_BOTTOM_HALF)
    height = (height + 1) / 2;
  return bokeh_pixel_grid (width, height);
}

static void
produce_turned (BokehRows *rows, int y, const BokehRow *out)
{
  const Turner *self = (const Turner *) rows;
  const float *samples = self->first + y * self->down;

  for (int x = 0; x < rows->grid.x.count; x++)
    out->plane[0][x] = samples[x * self->across];
}

static BokehRows *
open_laid (BokehWorkspace *space, const BokehMapSource *source)
{
  const BokehMap *map = &source->map;

  if (is_laid_as_stored (map))
    return open_stored (space, source);

  BokehPlane plane = bokeh_image_plane (source->unturned, 0);
  BokehGrid grid = laid_grid (map);
  Turner *self = bokeh_rows_new (space, sizeof *self, produce_turned, &grid, 1);
  gssize along_x = map->turn.flips_x ? -1 : 1,
         along_y = map->turn.flips_y ? -plane.stride : plane.stride;

  if (!self)
    return NULL;
  self->across = map->turn.transposes ? along_y : along_x;
  self->down = map->turn.transposes ? along_x : along_y;
  self->first = bokeh_plane_row (&plane, map->turn.flips_y ? plane.height - 1 : 0)
      + (map->turn.flips_x ? plane.width - 1 : 0);
  if (map->half == BOKEH_RIGHT_HALF)
    self->first += (map->turn.transposes ? plane.height : plane.width) / 2 * self->across;
  if (map->half == BOKEH_BOTTOM_HALF)
    self->first += (map->turn.transposes ? plane.width : plane.height) / 2 * self->down;
  return &self->rows;
}

static gboolean
seek_staircase (gpointer data, BokehWorkspace *space, BokehBand *band)
{
  BokehMapSource *self = data;

  return bokeh_staircase_find (&self->staircase, space, open_laid (space, self));
}

/* Chooses the grid that a mask is read on. */
static gboolean
reduce_mask (BokehMapSource *self, BokehWorkers *workers, gboolean shows_pixels)
{
  if (!bokeh_grids_are_equal (&self->stairs_sought_on, &self->grid)) {
    if (!bokeh_workers_run (workers, 1, seek_staircase, self))
      return FALSE;
    self->stairs_sought_on = self->grid;
  }
  self->reduction = self->staircase;
  self->is_feathered = self->reduction.width == 0 && self->staircase.is_aliased && shows_pixels;
  if (self->reduction.width > 0)
    self->grid = bokeh_pixel_grid (self->reduction.width, self->reduction.height);
  return TRUE;
}

gboolean
bokeh_map_source_take (BokehMapSource *self, BokehWorkers *workers, const BokehMap *map,
    const BokehSettings *settings, int step)
{
  const BokehFormat *format = &map->format, *before = &self->map.format;

  if (map->origin != self->map.origin || format->width != before->width
      || format->height != before->height || format->model != before->model
      || format->has_alpha != before->has_alpha) {
    bokeh_arena_clear (&self->space.arena);
    *self = (BokehMapSource){ .space = self->space };
  }
  if (settings->depth_encoding != self->surveyed_for.depth_encoding
      || settings->depth_mode != self->surveyed_for.depth_mode) {
    self->survey = (BokehSurvey){ 0 };
    self->stairs_sought_on = (BokehGrid){ 0 };
  }
  self->surveyed_for = *settings;
  self->map = *map;
  self->grid = laid_grid (map);
  self->reduction = (BokehStaircase){ 0 };
  self->is_feathered = FALSE;
  init_light (self, TRUE);
  if (!self->survey.is_settled && !bokeh_workers_run (workers, 1, survey, &(Job){ self, settings }))
    return FALSE;

  init_light (self, is_painted (self) || settings->depth_mode != BOKEH_DEPTH_DISTANCE);
  self->component = self->survey.reading.encoding == BOKEH_ENCODING_ALPHA
      ? self->light.n_colours
      : format->model == BOKEH_MODEL_RGB;
  self->largest_code = is_painted (self) ? BOKEH_COLORMAP_POINTS - 1
                                         : (float) self->light.loads[self->component].max;
  if (is_painted (self) && !learn_colormap (self))
    return FALSE;
  if (!is_laid_as_stored (map)) {
    if (!self->unturned)
      self->unturned = bokeh_image_new (&self->space, self->light.grids, 1);
    if (!self->unturned || !bokeh_workers_run (workers, format->height, load, self))
      return FALSE;
  }
  if (settings->depth_mode != BOKEH_DEPTH_MASK || settings->depth_source != BOKEH_SOURCE_PAD
      || !settings->depth_refine || !self->survey.is_settled)
    return TRUE;
  return reduce_mask (self, workers, step == 1 && settings->quality != BOKEH_QUALITY_EXACT);
}

gboolean
bokeh_map_source_stays_in_range (const BokehMapSource *self)
{
  return !is_painted (self)
      && (self->map.format.full_range || self->component == self->light.n_colours);
}

BokehRows *
bokeh_map_source_open (BokehWorkspace *space, const BokehMapSource *source)
{
  BokehRows *laid = open_laid (space, source);

  if (source->is_feathered)
    return bokeh_staircase_feather (space, laid);
  return source->reduction.width > 0 ? bokeh_staircase_open (space, laid, &source->reduction)
                                     : laid;
}
