/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "map/map.h"

#include "colour/component.h"
#include "map/autofocus.h"
#include "map/gradient.h"
#include "map/holes.h"
#include "map/looks.h"
#include "map/smoothing.h"

#include <math.h>

typedef struct {
  BokehMapReader *reader;
  BokehRows *loaded;
  double measured;
} Job;

typedef struct {
  BokehRows rows;
  BokehRows *samples;
  BokehRamp range;
  float largest_code; /* if the samples are distances, else 0 */
} Loader;

static void
produce_loaded (BokehRows *rows, int y, const BokehRow *out)
{
  const Loader *self = (const Loader *) rows;
  float *row = out->plane[0];

  bokeh_rows_read (self->samples, y, out);
  if (self->largest_code == 0)
    rows->kernels->ramp (row, row, self->range.slope, self->range.offset, rows->grid.x.count);
  for (int x = 0; self->largest_code > 0 && x < rows->grid.x.count; x++) {
    float code = row[x] * self->largest_code;

    row[x] = code < 0.5F || code > 65534.5F ? BOKEH_HOLE : 1 / code;
  }
}

static BokehRows *
open_loader (BokehWorkspace *space, const BokehMapReader *reader)
{
  const BokehSettings *settings = reader->settings;
  BokehRows *samples = reader->picture
      ? bokeh_component_open (space, &reader->light, reader->picture, 0, NULL)
      : bokeh_gradient_open (space, &reader->format, settings);
  double span = settings->depth_white - settings->depth_black;
  double slope = 1 / (fabs (span) < 1e-6 ? 1e-6 : span), offset = -settings->depth_black * slope;

  if (settings->depth_invert) {
    slope = -slope;
    offset = 1 - offset;
  }
  if (!samples
      || (reader->mode != BOKEH_DEPTH_DISTANCE && slope == 1 && offset == 0
          && reader->format.full_range))
    return samples;

  Loader *self = bokeh_rows_new (space, sizeof *self, produce_loaded, &samples->grid, 1);
  if (self)
    *self = (Loader){ self->rows, samples, { (float) slope, (float) offset },
      reader->mode == BOKEH_DEPTH_DISTANCE ? (float) reader->light.loads[0].max : 0 };
  return (BokehRows *) self;
}

BokehRows *
bokeh_map_open (BokehWorkspace *space, const BokehMapReader *reader)
{
  return reader->is_stored ? reader->stored : open_loader (space, reader);
}

static gboolean
load_rows (gpointer data, BokehWorkspace *space, BokehBand *band)
{
  const Job *job = data;

  return bokeh_image_fill (job->loaded, open_loader (space, job->reader), band);
}

/* Holes and smoothing need the whole map at once. */
static gboolean
store (Job *job, BokehWorkers *workers, gboolean smooths)
{
  BokehMapReader *reader = job->reader;

  job->loaded = smooths ? reader->fresh : reader->stored;
  if (!bokeh_workers_run (workers, reader->format.height, load_rows, job))
    return FALSE;

  BokehPlane plane = bokeh_image_plane (job->loaded, 0);
  if (reader->mode == BOKEH_DEPTH_DISTANCE)
    bokeh_holes_fill (&plane);
  if (smooths)
    bokeh_smoothing_run (workers, reader->stored, reader->fresh,
        (float) reader->settings->depth_smoothing, reader->mode == BOKEH_DEPTH_DISTANCE);
  return TRUE;
}

static gboolean
measure_focus (gpointer data, BokehWorkspace *space, BokehBand *band)
{
  Job *job = data;
  const BokehSettings *settings = job->reader->settings;
  BokehRows *rows = open_loader (space, job->reader);

  if (!bokeh_rows_keep (rows, space, 1))
    return FALSE;
  bokeh_autofocus_measure (rows, settings->focus_x, settings->focus_y, &job->measured);
  return TRUE;
}

static gboolean
focus (Job *job, BokehWorkers *workers, double seconds)
{
  BokehMapReader *reader = job->reader;
  const BokehSettings *settings = reader->settings;
  gboolean by_distance = reader->mode == BOKEH_DEPTH_DISTANCE,
           has_focus = by_distance || reader->mode == BOKEH_DEPTH_DISPARITY;
  double value = by_distance ? settings->depth_scale / settings->focus_distance : settings->focus;

  if (settings->autofocus && has_focus) {
    job->measured = reader->remembers ? reader->focused_value : value;
    if (!bokeh_workers_run (workers, 1, measure_focus, job))
      return FALSE;
    value = job->measured;
    /* 98% of the way in `focus_time`. */
    if (reader->remembers && settings->focus_time > 0)
      value += (reader->focused_value - value) * exp (-4 * seconds / settings->focus_time);
  }

  reader->focused_value = value;
  reader->focus = by_distance ? settings->depth_scale / value : value;
  reader->slope = by_distance ? (float) (-1 / value) : has_focus ? -1 : 1;
  reader->offset = by_distance ? 1 : has_focus ? (float) value : 0;
  reader->sharp_range = has_focus ? (float) settings->focus_range : 0;
  return TRUE;
}

gboolean
bokeh_map_can_be_near (const BokehMapReader *reader)
{
  return reader->mode == BOKEH_DEPTH_DISTANCE
      || MIN (reader->slope, 0) + reader->offset < -reader->sharp_range;
}

static gboolean
need_image (BokehMapReader *reader, BokehRows **image)
{
  BokehGrid grid = bokeh_pixel_grid (reader->format.width, reader->format.height);

  return *image || (*image = bokeh_image_new (&reader->space, &grid, 1));
}

/* A picture's alpha as a grey picture. */
static BokehFormat
describe_alpha (BokehFormat format)
{
  format.components[0] = format.components[format.model == BOKEH_MODEL_GREY ? 1 : 3];
  format.model = BOKEH_MODEL_GREY;
  format.has_alpha = FALSE;
  format.full_range = TRUE;
  return format;
}

static void
choose_source (BokehMapReader *reader, const BokehMap *map, const BokehScene *scene,
    const BokehSettings *settings)
{
  const BokehFormat *frame = scene->light->format;
  gboolean in_alpha = settings->depth_source == BOKEH_SOURCE_ALPHA && frame->has_alpha;
  BokehFormat format = map ? map->format : in_alpha ? describe_alpha (*frame) : *frame;

  if (format.width != reader->format.width || format.height != reader->format.height)
    bokeh_map_reader_clear (reader);
  reader->settings = settings;
  reader->format = format;
  reader->picture = map ? &map->picture : in_alpha ? scene->in : NULL;
  reader->is_on_pixels = !map
      || (format.width == frame->width && format.height == frame->height && frame->row_height == 1);
  reader->refines = map && settings->depth_refine && settings->depth_mode == BOKEH_DEPTH_MASK
      && (format.width < frame->width || format.height < frame->frame_height);
  reader->remembers &= reader->mode == settings->depth_mode;
  reader->mode = settings->depth_mode;

  /* Linear light is what makes the range count. Distances are plain codes. */
  static const BokehCurves unused;
  bokeh_light_init (&reader->light, &reader->format, &unused,
      &(BokehSettings){ .linear_light = reader->mode != BOKEH_DEPTH_DISTANCE });
}

gboolean
bokeh_map_reader_take (BokehMapReader *reader, BokehWorkers *workers, const BokehMap *map,
    const BokehScene *scene, const BokehSettings *settings, double seconds)
{
  Job job = { .reader = reader };

  choose_source (reader, map, scene, settings);
  gboolean smoothing = settings->depth_smoothing > 0 && reader->picture,
           smooths = smoothing && reader->remembers && reader->is_stored;
  reader->is_stored = smoothing || reader->mode == BOKEH_DEPTH_DISTANCE;

  reader->remembers = (!reader->is_stored || need_image (reader, &reader->stored))
      && (!smoothing || need_image (reader, &reader->fresh))
      && (!reader->refines || need_image (reader, &reader->looks)) && focus (&job, workers, seconds)
      && (!reader->is_stored || store (&job, workers, smooths))
      && (!reader->refines
          || bokeh_looks_measure (workers, reader->looks, scene->light, scene->in));
  return reader->remembers;
}

void
bokeh_map_reader_clear (BokehMapReader *reader)
{
  bokeh_arena_clear (&reader->space.arena);
  *reader = (BokehMapReader){ .space = reader->space };
}
