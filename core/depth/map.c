/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "depth/map.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Inverse distances are positive, so a negative sample is a hole: this, until it is filled. */
#define HOLE (-G_MAXFLOAT)

/* Smoothing treats a change as flicker up to the first of these, and as motion from the second. */
#define FLICKER 0.08F
#define MOTION 0.16F

/* Autofocus looks at this many points a side, over this share of the map's height. */
#define N_FOCUS_POINTS 15
#define FOCUS_WINDOW 0.04

typedef struct {
  BokehMapReader *reader;
  const BokehMap *map;
  const BokehScene *scene;
  const BokehSettings *settings;
  BokehLight light; /* of the map */
  BokehPlane *loaded;
} Job;

static gboolean
load_rows (gpointer data, BokehWorkspace *space, int first, int end)
{
  const Job *job = data;
  const BokehSettings *settings = job->settings;
  BokehRows *rows = bokeh_decode_component (space, &job->light, &job->map->picture, 0);
  double span = settings->depth_white - settings->depth_black;
  double slope = 1 / (fabs (span) < 1e-6 ? 1e-6 : span), offset = -settings->depth_black * slope;
  float largest = (float) job->light.loads[0].max;
  int width = job->loaded->width;

  if (settings->depth_invert) {
    slope = -slope;
    offset = 1 - offset;
  }
  for (int y = first; rows && y < end; y++) {
    float *row = bokeh_plane_row (job->loaded, y);

    bokeh_rows_read (rows, y, &(BokehRow){ { row } });
    if (settings->depth_mode != BOKEH_DEPTH_DISTANCE)
      space->kernels->ramp (row, row, (float) slope, (float) offset, width);
    for (int x = 0; settings->depth_mode == BOKEH_DEPTH_DISTANCE && x < width; x++) {
      float code = row[x] * largest;
      row[x] = code < 0.5F || code > 65534.5F ? HOLE : 1 / code;
    }
  }
  return rows != NULL;
}

/* Gives each run of holes along a line the farther of its two ends, unless it has a farther one.
 * A filled hole holds minus its value, so that it still counts as a hole for the other direction.
 */
static void
fill_line (float *line, gssize step, int count, float farthest, gboolean only_filled)
{
  for (int start = 0, end; start < count; start = end + 1) {
    for (end = start; end < count && line[end * step] < 0;)
      end++;

    float before = start > 0 ? line[(start - 1) * step] : INFINITY,
          after = end < count ? line[end * step] : INFINITY;
    /* A wide hole that is open to the side is the room beyond the camera's range. */
    if ((start == 0) != (end == count) && end - start > count / 6)
      before = farthest;
    for (int i = start; i < end; i++) {
      if (!only_filled || line[i * step] != HOLE)
        line[i * step] = MAX (line[i * step], -MIN (before, after));
    }
  }
}

/* A camera's holes are mostly the shadows of near things, so they belong to what is behind.
 * Rows with no reading wait for the second round: a column alone could bring a near thing up. */
static void
fill_holes (const BokehPlane *plane)
{
  float farthest = G_MAXFLOAT;

  for (int y = 0; y < plane->height; y++) {
    for (int x = 0; x < plane->width; x++)
      farthest = MIN (farthest, fabsf (bokeh_plane_row (plane, y)[x]));
  }

  for (int round = 0; round < 2; round++) {
    gboolean some_left = FALSE;

    for (int y = 0; y < plane->height; y++)
      fill_line (bokeh_plane_row (plane, y), 1, plane->width, farthest, FALSE);
    for (int x = 0; x < plane->width; x++)
      fill_line (plane->samples + x, plane->stride, plane->height, farthest, round == 0);

    for (int y = 0; y < plane->height; y++) {
      float *row = bokeh_plane_row (plane, y);

      for (int x = 0; x < plane->width; x++) {
        some_left |= row[x] == HOLE;
        row[x] = row[x] != HOLE ? fabsf (row[x]) : round > 0 ? 0 : HOLE;
      }
    }
    if (!some_left)
      return;
  }
}

static gboolean
smooth_rows (gpointer data, BokehWorkspace *space, int first, int end)
{
  const Job *job = data;
  const BokehMapReader *reader = job->reader;
  float share = (float) job->settings->depth_smoothing;
  gboolean relative = reader->mode == BOKEH_DEPTH_DISTANCE;

  for (int y = first; y < end; y++) {
    const float *fresh = bokeh_plane_row (&reader->fresh, y);
    float *values = bokeh_plane_row (&reader->values, y);

    for (int x = 0; x < reader->values.width; x++) {
      float change = values[x] - fresh[x],
            scale = relative ? MAX (MAX (values[x], fresh[x]), 1e-9F) : 1;
      float calm = (MOTION - fabsf (change) / scale) / (MOTION - FLICKER);

      values[x] = fresh[x] + change * share * CLAMP (calm, 0, 1);
    }
  }
  return TRUE;
}

BokehRows *
bokeh_scene_brightness (BokehWorkspace *space, const BokehScene *scene)
{
  return bokeh_decode_component (
      space, scene->light, scene->in, scene->light->format->model == BOKEH_MODEL_RGB);
}

/* From two rows of the picture for each row of the map. */
static gboolean
look_at_rows (gpointer data, BokehWorkspace *space, int first, int end)
{
  const Job *job = data;
  const BokehPlane *looks = &job->reader->looks;
  BokehRows *picture = bokeh_scene_brightness (space, job->scene);

  if (!bokeh_rows_keep (picture, space, 1))
    return FALSE;

  int width = picture->grid.x.count, height = picture->grid.y.count;
  for (int y = first; y < end; y++) {
    float *look = memset (bokeh_plane_row (looks, y), 0, looks->width * sizeof (float));

    for (int quarter = 1; quarter < 4; quarter += 2) {
      const float *row =
          bokeh_rows_get (picture, (4 * y + quarter) * height / (4 * looks->height)).plane[0];

      for (int x = 0; x < looks->width; x++) {
        int left = x * width / looks->width, right = MAX ((x + 1) * width / looks->width, left + 1);
        float sum = 0;

        for (int i = left; i < right; i++)
          sum += row[i];
        look[x] += sum / (float) (2 * (right - left));
      }
    }
  }
  return TRUE;
}

static int
compare_floats (const void *a, const void *b)
{
  return (*(const float *) a > *(const float *) b) - (*(const float *) a < *(const float *) b);
}

/* The median around the focus point, in a window that grows until it holds more than holes. */
static double
measure_focus (const BokehPlane *map, const BokehSettings *settings, double otherwise)
{
  for (int doublings = 0; doublings < 7; doublings++) {
    double spacing = ldexp (FOCUS_WINDOW, doublings) * map->height / N_FOCUS_POINTS;
    float found[N_FOCUS_POINTS * N_FOCUS_POINTS];
    int count = 0;

    for (int i = 0; i < N_FOCUS_POINTS * N_FOCUS_POINTS; i++) {
      int across = i % N_FOCUS_POINTS - N_FOCUS_POINTS / 2,
          down = i / N_FOCUS_POINTS - N_FOCUS_POINTS / 2;
      int x = (int) (settings->focus_x * map->width + across * spacing),
          y = (int) (settings->focus_y * map->height + down * spacing);

      found[count] =
          bokeh_plane_row (map, CLAMP (y, 0, map->height - 1))[CLAMP (x, 0, map->width - 1)];
      count += found[count] != HOLE;
    }
    if (count > 0) {
      qsort (found, count, sizeof *found, compare_floats);
      return found[count / 2];
    }
  }
  return otherwise;
}

static void
focus (BokehMapReader *reader, const BokehPlane *map, const BokehSettings *settings, double seconds)
{
  gboolean by_distance = reader->mode == BOKEH_DEPTH_DISTANCE,
           has_focus = by_distance || reader->mode == BOKEH_DEPTH_DISPARITY;
  double value = by_distance ? settings->depth_scale / settings->focus_distance : settings->focus;

  if (settings->autofocus && has_focus) {
    value = measure_focus (map, settings, reader->remembers ? reader->focused_value : value);
    /* 98% of the way in `focus_time`. */
    if (reader->remembers && settings->focus_time > 0)
      value += (reader->focused_value - value) * exp (-4 * seconds / settings->focus_time);
  }

  reader->focused_value = value;
  reader->focus = by_distance ? settings->depth_scale / value : value;
  reader->slope = by_distance ? (float) (-1 / value) : has_focus ? -1 : 1;
  reader->offset = by_distance ? 1 : has_focus ? (float) value : 0;
  reader->sharp_range = has_focus ? (float) settings->focus_range : 0;
}

/* Keeps the planes, and so their contents, while their shapes stay the same. */
static gboolean
allocate (BokehMapReader *reader, const BokehFormat *format, gboolean smooths, gboolean refines)
{
  gboolean same_size =
      reader->values.width == format->width && reader->values.height == format->height;

  if (!reader->values.samples || !same_size) {
    bokeh_map_reader_clear (reader);
    reader->values = bokeh_plane_new (&reader->arena, format->width, format->height);
  }
  if (smooths && !reader->fresh.samples)
    reader->fresh = bokeh_plane_new (&reader->arena, format->width, format->height);
  if (refines && !reader->looks.samples)
    reader->looks = bokeh_plane_new (&reader->arena, format->width, format->height);
  reader->refines = refines;
  return reader->values.samples && (!smooths || reader->fresh.samples)
      && (!refines || reader->looks.samples);
}

gboolean
bokeh_map_reader_take (BokehMapReader *reader, BokehWorkers *workers, const BokehMap *map,
    const BokehScene *scene, const BokehSettings *settings)
{
  const BokehFormat *frame = scene->light->format, *format = &map->format;
  gboolean by_distance = settings->depth_mode == BOKEH_DEPTH_DISTANCE;
  gboolean is_small = format->width < frame->width || format->height < frame->frame_height;
  Job job = { .reader = reader, .map = map, .scene = scene, .settings = settings };

  if (!allocate (reader, format, settings->depth_smoothing > 0, settings->depth_refine && is_small))
    return FALSE;
  reader->remembers &= reader->mode == settings->depth_mode;
  reader->mode = settings->depth_mode;

  /* Linear light is what makes the range count. Distances are plain codes. */
  gboolean smooths = settings->depth_smoothing > 0 && reader->remembers;
  bokeh_light_init (
      &job.light, format, &(BokehCurves){ 0 }, &(BokehSettings){ .linear_light = !by_distance });
  job.loaded = smooths ? &reader->fresh : &reader->values;
  if (!bokeh_workers_run (workers, format->height, load_rows, &job))
    return FALSE;

  focus (reader, job.loaded, settings, map->seconds);
  if (by_distance)
    fill_holes (job.loaded);
  if (smooths)
    bokeh_workers_run (workers, format->height, smooth_rows, &job);
  reader->remembers = TRUE;
  return !reader->refines || bokeh_workers_run (workers, format->height, look_at_rows, &job);
}

void
bokeh_map_reader_clear (BokehMapReader *reader)
{
  bokeh_arena_clear (&reader->arena);
  *reader = (BokehMapReader){ .arena = reader->arena };
}
