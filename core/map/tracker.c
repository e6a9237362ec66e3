/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "map/tracker.h"

#include "map/autofocus.h"

#include <math.h>

/* It looks at this many points a side, over this share of the map's height. */
#define N_POINTS 15
#define WINDOW 0.2

/* Things mostly pass behind others sideways. So with each frame in hiding, the window widens by
 * this share, up to a limit. */
#define WIDENING 0.25
#define MOST_WIDENING 3

/* From frame to frame, a thing's value changes by less than this share of it, and this much. */
#define RELATIVE_CHANGE 0.12
#define DISPARITY_CHANGE 0.03

/* What is left after a frame: of its speed if none of it is seen, and of the way back onto it. */
#define COASTING 0.97F
#define STRAYING 0.6

/* The part of the window that is at the thing's depth. */
typedef struct {
  double weight, x, y;
  BokehShift flow;
} Sighting;

static Sighting
look_around (const BokehTracker *self, BokehRows *map, const BokehFlow *flow, double tolerance)
{
  int width = map->grid.x.count, height = map->grid.y.count;
  double spacing = (1 + self->widening) * WINDOW / N_POINTS * height / width;
  Sighting sum = { 0 };

  for (int i = 0; i < N_POINTS * N_POINTS; i++) {
    int across = i % N_POINTS - N_POINTS / 2, down = i / N_POINTS - N_POINTS / 2;
    double x = self->x + self->speed.x + across * spacing,
           y = self->y + self->speed.y + down * WINDOW / N_POINTS;

    if (x < 0 || x >= 1 || y < 0 || y >= 1
        || fabs (bokeh_rows_get (map, (int) (y * height)).plane[0][(int) (x * width)] - self->value)
            > tolerance)
      continue;

    float weight = 1 / (float) (N_POINTS + across * across + down * down);
    BokehShift shift = bokeh_flow_at (flow, (float) x, (float) y);
    sum = (Sighting){ sum.weight + weight, sum.x + x * weight, sum.y + y * weight,
      { sum.flow.x + shift.x * weight, sum.flow.y + shift.y * weight } };
  }
  return sum;
}

static void
move (BokehTracker *self, BokehRows *map, const BokehFlow *flow, double tolerance)
{
  Sighting seen = look_around (self, map, flow, tolerance);
  double value = self->value;

  self->speed = seen.weight > 0
      ? (BokehShift){ (float) (-seen.flow.x / seen.weight), (float) (-seen.flow.y / seen.weight) }
      : (BokehShift){ self->speed.x * COASTING, self->speed.y * COASTING };
  self->x = CLAMP (self->x + self->speed.x, 0, 1);
  self->y = CLAMP (self->y + self->speed.y, 0, 1);
  bokeh_autofocus_measure (map, self->x, self->y, &value);

  if (fabs (value - self->value) <= tolerance) {
    self->value = value;
    self->widening = 0;
  } else if (seen.weight == 0) {
    self->widening = MIN (self->widening + WIDENING, MOST_WIDENING);
  } else if (value < self->value || self->widening > 0) {
    /* The point has slid off, since something farther cannot hide it, or it has come out again. */
    self->x = seen.x / seen.weight + (self->x - seen.x / seen.weight) * STRAYING;
    self->y = seen.y / seen.weight + (self->y - seen.y / seen.weight) * STRAYING;
  }
}

void
bokeh_tracker_resume (BokehTracker *self, const BokehFocusState *state)
{
  self->resumes = state->is_tracking;
  self->start_x = state->start_x;
  self->start_y = state->start_y;
  self->x = state->x;
  self->y = state->y;
}

double
bokeh_tracker_follow (BokehTracker *self, const BokehPlane *brightness, BokehRows *map,
    const BokehSettings *settings, double fallback)
{
  gboolean has_same_start =
      self->start_x == settings->focus_x && self->start_y == settings->focus_y;
  BokehFlow flow;

  bokeh_motion_take (&self->motion, brightness);
  if (has_same_start && bokeh_motion_find (&self->motion, &flow)) {
    move (self, map, &flow,
        RELATIVE_CHANGE * self->value
            + (settings->depth_mode == BOKEH_DEPTH_DISTANCE ? 0 : DISPARITY_CHANGE));
    return self->value;
  }
  if (!self->resumes || !has_same_start) {
    self->x = self->start_x = settings->focus_x;
    self->y = self->start_y = settings->focus_y;
  }
  self->resumes = FALSE;
  self->speed = (BokehShift){ 0 };
  self->widening = 0;
  self->value = fallback;
  bokeh_autofocus_measure (map, self->x, self->y, &self->value);
  return self->value;
}
