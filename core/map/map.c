/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "map/map.h"

#include "map/farthest.h"
#include "map/gradient.h"
#include "map/guide.h"
#include "map/holes.h"
#include "map/subject.h"
#include "resample/resample.h"

#include <math.h>

/* An inverse distance that is as good as 0, and can still be focused on. */
#define FARTHEST 1e-9F

typedef struct {
  BokehMapReader *reader;
  BokehRows *loaded;
  double measured;
  double seconds; /* This much time has passed since the map before. */
} Job;

typedef struct {
  BokehRows rows;
  BokehRows *samples;
  BokehRamp range;
  float largest_code; /* if the samples are distances, else 0 */
  float clipped;      /* what the code 65535 then stands for */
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

    row[x] = code < 0.5F ? BOKEH_HOLE : code > 65534.5F ? self->clipped : 1 / code;
  }
}

/* Gives the values of the map alone, without its people. */
static BokehRows *
open_values (BokehWorkspace *space, const BokehMapReader *reader)
{
  const BokehSettings *settings = reader->settings;
  BokehRows *samples = reader->is_gradient
      ? bokeh_gradient_open (space, reader->frame, settings, reader->gradient_step)
      : bokeh_map_source_open (space, &reader->source);
  double span = settings->depth_white - settings->depth_black;
  double slope = 1 / (fabs (span) < 1e-6 ? 1e-6 : span), offset = -settings->depth_black * slope;

  if (settings->depth_invert) {
    slope = -slope;
    offset = 1 - offset;
  }
  if (!samples
      || (reader->mode != BOKEH_DEPTH_DISTANCE && slope == 1 && offset == 0
          && (reader->is_gradient || bokeh_map_source_stays_in_range (&reader->source))))
    return samples;

  Loader *self = bokeh_rows_new (space, sizeof *self, produce_loaded, &samples->grid, 1);
  if (self)
    *self = (Loader){ self->rows, samples, { (float) slope, (float) offset },
      reader->mode == BOKEH_DEPTH_DISTANCE ? reader->source.largest_code : 0,
      settings->depth_clipped == BOKEH_CLIPPED_FAR ? FARTHEST : BOKEH_HOLE };
  return (BokehRows *) self;
}

static BokehRows *
open_loader (BokehWorkspace *space, const BokehMapReader *reader)
{
  return reader->has_people ? bokeh_rows_extend (space, reader->people.merged, 0)
                            : open_values (space, reader);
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
  if (!bokeh_workers_run (workers, reader->grid.y.count, load_rows, job))
    return FALSE;

  BokehPlane plane = bokeh_image_plane (job->loaded, 0);
  if (reader->mode == BOKEH_DEPTH_DISTANCE)
    bokeh_holes_fill (&plane);
  return !smooths
      || bokeh_smoothing_run (workers, reader->stored, reader->fresh, &reader->stillness,
          (float) reader->settings->depth_smoothing, reader->mode == BOKEH_DEPTH_DISTANCE);
}

static gboolean
need_image (BokehMapReader *reader, BokehRows **image, const BokehGrid *grid)
{
  return *image || (*image = bokeh_image_new (&reader->space, grid, 1));
}

static gboolean
measure_focus (gpointer data, BokehWorkspace *space, BokehBand *band)
{
  Job *job = data;
  BokehMapReader *reader = job->reader;
  const BokehSettings *settings = reader->settings;
  gboolean follows_on = reader->remembers && reader->autofocus.on == settings->focus_on;
  /* A fresh map still has its holes, which autofocus leaves out. */
  BokehRows *rows = (settings->depth_smoothing > 0 ? bokeh_map_open : open_loader) (space, reader);

  if (!bokeh_rows_keep (rows, space, 1))
    return FALSE;
  if (settings->focus_on == BOKEH_FOCUS_ON_TRACKED) {
    BokehPlane brightness = bokeh_image_plane (reader->brightness, 0);

    if (!follows_on)
      bokeh_motion_forget (&reader->tracker->motion);
    job->measured =
        bokeh_tracker_follow (reader->tracker, &brightness, rows, settings, job->measured);
  } else if (settings->focus_on == BOKEH_FOCUS_ON_POINT
      || !bokeh_subject_find (
          rows, reader->has_people ? reader->people.mask : NULL, follows_on, &job->measured)) {
    bokeh_autofocus_measure (rows, settings->focus_x, settings->focus_y, &job->measured);
  }
  return TRUE;
}

static gboolean
measure_farthest (gpointer data, BokehWorkspace *space, BokehBand *band)
{
  const Job *job = data;
  BokehMapReader *reader = job->reader;
  BokehRows *rows = bokeh_map_open (space, reader);

  if (!bokeh_rows_keep (rows, space, 1))
    return FALSE;
  bokeh_farthest_follow (rows,
      reader->remembers && reader->knows_farthest ? job->seconds : INFINITY, &reader->farthest);
  return TRUE;
}

static gboolean
watch_picture (BokehMapReader *reader, BokehWorkers *workers, const BokehScene *scene)
{
  const BokehFormat *frame = reader->frame;
  BokehGrid grid = bokeh_motion_grid (frame->width * frame->pixel_aspect / frame->frame_height);

  if (!reader->tracker) {
    if (!(reader->tracker = bokeh_arena_new (&reader->space.arena, BokehTracker, 1)))
      return FALSE;
    bokeh_tracker_resume (reader->tracker, &reader->restored);
  }
  return need_image (reader, &reader->brightness, &grid)
      && bokeh_guide_measure (workers, reader->brightness, scene->light, scene->in);
}

static gboolean
focus (Job *job, BokehWorkers *workers, const BokehScene *scene)
{
  BokehMapReader *reader = job->reader;
  const BokehSettings *settings = reader->settings;
  gboolean by_distance = reader->mode == BOKEH_DEPTH_DISTANCE,
           has_focus = by_distance || reader->mode == BOKEH_DEPTH_DISPARITY;
  double value = by_distance ? settings->depth_scale / settings->focus_distance : settings->focus;

  if (settings->autofocus && has_focus) {
    job->measured = reader->remembers ? reader->autofocus.target : value;
    if ((settings->focus_on == BOKEH_FOCUS_ON_TRACKED && !watch_picture (reader, workers, scene))
        || !bokeh_workers_run (workers, 1, measure_focus, job))
      return FALSE;
    /* A lock outlasts a seek, and what is tracked is not lost meanwhile. */
    value = settings->focus_lock && reader->has_autofocused
        ? reader->autofocus.value
        : bokeh_autofocus_follow (&reader->autofocus, settings, job->measured,
            reader->remembers ? job->seconds : INFINITY);
  }

  gboolean needs_farthest = has_focus && settings->radius_mode == BOKEH_RADIUS_BACKGROUND;
  if (needs_farthest && !bokeh_workers_run (workers, 1, measure_farthest, job))
    return FALSE;
  reader->knows_farthest = needs_farthest;

  if (!settings->autofocus)
    reader->autofocus = (BokehAutofocus){ .value = value, .x = NAN };
  reader->has_autofocused = settings->autofocus && has_focus;
  reader->autofocus.on = settings->autofocus ? settings->focus_on : BOKEH_FOCUS_ON_POINT;
  reader->focused_value = value;
  reader->focus = by_distance ? settings->depth_scale / value : value;
  reader->slope = by_distance ? (float) (-1 / value) : has_focus ? -1 : 1;
  reader->offset = by_distance ? 1 : has_focus ? (float) value : 0;
  reader->sharp_range = has_focus ? (float) settings->focus_range : 0;
  return TRUE;
}

static gboolean
load_depth (gpointer data, BokehWorkspace *space, BokehBand *band)
{
  const BokehMapReader *reader = data;

  return bokeh_image_fill (reader->people.depth, open_values (space, reader), band);
}

static gboolean
merge_people (BokehMapReader *reader, BokehWorkers *workers, const BokehMap *map)
{
  BokehPeople *people = &reader->people;

  if (!people->merged
      && !bokeh_people_init (people, &reader->space, &reader->source.grid, &map->people))
    return FALSE;
  if (!bokeh_workers_run (workers, reader->source.grid.y.count, load_depth, reader))
    return FALSE;

  BokehPlane depth = bokeh_image_plane (people->depth, 0);
  if (reader->mode == BOKEH_DEPTH_DISTANCE)
    bokeh_holes_fill (&depth);
  return bokeh_people_merge (people, workers, &map->people, map->half, reader->mode);
}

static gboolean
is_same_size (const BokehGrid *a, BokehGrid b)
{
  return a->x.count == b.x.count && a->y.count == b.y.count;
}

static gboolean
choose_source (BokehMapReader *reader, BokehWorkers *workers, const BokehMap *map,
    const BokehScene *scene, BokehSettings settings)
{
  const BokehFormat *frame = scene->light->format;
  BokehMap alpha = { .format = *frame, .picture = *scene->in, .origin = G_MAXUINT };
  gboolean is_gradient = !map && !(settings.depth_source == BOKEH_SOURCE_ALPHA && frame->has_alpha);

  if (!map)
    settings.depth_encoding = BOKEH_ENCODING_ALPHA;
  if (!is_gradient
      && !bokeh_map_source_take (
          &reader->source, workers, map ? map : &alpha, &settings, scene->step))
    return FALSE;

  BokehGrid grid = is_gradient ? bokeh_grid_of_blocks (frame->width, frame->height, scene->step)
                               : reader->source.grid;
  gboolean has_people = map && map->people.codes;

  if (has_people)
    grid = bokeh_people_grid (&grid, &map->people);
  if (!is_same_size (&reader->grid, grid)
      || (has_people && reader->people.merged
          && !(is_same_size (&reader->people.depth->grid, reader->source.grid)
              && is_same_size (&reader->people.mask->grid,
                  bokeh_pixel_grid (map->people.width, map->people.height))))) {
    BokehFocusState state = bokeh_map_reader_save_focus (reader);

    bokeh_arena_clear (&reader->space.arena);
    *reader = (BokehMapReader){ .source = reader->source, .space = reader->space, .grid = grid };
    bokeh_map_reader_restore_focus (reader, &state);
  }
  reader->frame = frame;
  reader->has_people = has_people;
  reader->is_gradient = is_gradient;
  reader->gradient_step = scene->step;
  reader->is_on_pixels = !map
      || (grid.x.count == frame->width && grid.y.count == frame->height && frame->row_height == 1);
  reader->refines = map && settings.depth_refine && settings.depth_mode == BOKEH_DEPTH_MASK
      && (grid.x.count < frame->width || grid.y.count < frame->frame_height);
  reader->remembers &= reader->mode == settings.depth_mode;
  reader->has_autofocused &= reader->mode == settings.depth_mode;
  reader->mode = settings.depth_mode;
  return TRUE;
}

static gboolean
prepare_smoothing (BokehMapReader *reader, BokehWorkers *workers, const BokehScene *scene)
{
  return need_image (reader, &reader->fresh, &reader->grid)
      && (reader->stillness.still
          || bokeh_stillness_init (&reader->stillness, &reader->space, &reader->grid))
      && bokeh_stillness_measure (&reader->stillness, workers, scene->light, scene->in);
}

gboolean
bokeh_map_reader_take (BokehMapReader *reader, BokehWorkers *workers, const BokehMap *map,
    const BokehScene *scene, const BokehSettings *settings, double seconds)
{
  Job job = { .reader = reader, .seconds = seconds };

  if (!choose_source (reader, workers, map, scene, *settings))
    return reader->remembers = FALSE;

  gboolean smoothing = settings->depth_smoothing > 0 && !reader->is_gradient,
           smooths = smoothing && reader->remembers && reader->is_stored;
  reader->settings = settings;
  reader->is_stored = smoothing || reader->mode == BOKEH_DEPTH_DISTANCE;
  reader->remembers = (!reader->has_people || merge_people (reader, workers, map))
      && (!smoothing || prepare_smoothing (reader, workers, scene))
      && (!reader->is_stored
          || (need_image (reader, &reader->stored, &reader->grid)
              && store (&job, workers, smooths)))
      && focus (&job, workers, scene)
      && (!reader->refines
          || (need_image (reader, &reader->guide, &reader->grid)
              && bokeh_guide_measure (workers, reader->guide, scene->light, scene->in)));
  return reader->remembers;
}

BokehFocusState
bokeh_map_reader_save_focus (const BokehMapReader *reader)
{
  const BokehTracker *tracker = reader->tracker;
  BokehFocusState state = reader->restored;

  if (tracker)
    state = (BokehFocusState){ .is_tracking = reader->autofocus.on == BOKEH_FOCUS_ON_TRACKED,
      .start_x = tracker->start_x,
      .start_y = tracker->start_y,
      .x = tracker->x,
      .y = tracker->y };
  state.has_autofocused = reader->has_autofocused;
  state.mode = reader->mode;
  state.value = reader->autofocus.value;
  return state;
}

void
bokeh_map_reader_restore_focus (BokehMapReader *reader, const BokehFocusState *state)
{
  reader->restored = *state;
  reader->has_autofocused = state->has_autofocused;
  reader->mode = state->mode;
  reader->autofocus = (BokehAutofocus){ .value = state->value, .target = state->value, .x = NAN };
}

void
bokeh_map_reader_clear (BokehMapReader *reader)
{
  bokeh_arena_clear (&reader->source.space.arena);
  bokeh_arena_clear (&reader->space.arena);
}
