/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "map/autofocus.h"

#include "map/holes.h"

#include <math.h>
#include <stdlib.h>

/* Autofocus looks at this many points a side, over this share of the map's height. */
#define N_POINTS 15
#define WINDOW 0.04

/* A change counts once it has lasted this share of the glide: a third, less rounding. */
#define PATIENCE 0.3333

/* A glide lasts this many time constants of its decay. */
#define DECAY 4

static int
compare_floats (const void *a, const void *b)
{
  return (*(const float *) a > *(const float *) b) - (*(const float *) a < *(const float *) b);
}

void
bokeh_autofocus_measure (BokehRows *map, double focus_x, double focus_y, double *value)
{
  int width = map->grid.x.count, height = map->grid.y.count, count = 0;
  float found[N_POINTS * N_POINTS];

  for (int doublings = 0; count == 0 && doublings < 7; doublings++) {
    double spacing = ldexp (WINDOW, doublings) * height / N_POINTS;

    for (int i = 0; i < N_POINTS * N_POINTS; i++) {
      int across = i % N_POINTS - N_POINTS / 2, down = i / N_POINTS - N_POINTS / 2;
      int x = (int) (focus_x * width + across * spacing),
          y = (int) (focus_y * height + down * spacing);

      found[count] =
          bokeh_rows_get (map, CLAMP (y, 0, height - 1)).plane[0][CLAMP (x, 0, width - 1)];
      count += found[count] != BOKEH_HOLE;
    }
  }
  qsort (found, count, sizeof *found, compare_floats);
  if (count > 0)
    *value = found[count / 2];
}

/* The new way is due in `time_left` seconds. What remains of the old one keeps its own deadline, so
 * that a map's noise does not put off the arrival. */
static void
aim (BokehAutofocus *self, double target, double time_left)
{
  double old_way = fabs (self->target - self->value), new_way = fabs (target - self->target);

  if (new_way > 0)
    self->time_left = (old_way * self->time_left + new_way * time_left) / (old_way + new_way);
  self->target = target;
  self->rival = self->age = 0;
}

double
bokeh_autofocus_follow (
    BokehAutofocus *self, const BokehSettings *settings, double measured, double seconds)
{
  double change = measured - self->target, rate = DECAY / settings->focus_time;

  if (isinf (seconds) || settings->focus_time == 0) {
    *self = (BokehAutofocus){ measured, measured, settings->focus_x, settings->focus_y, .age = 0 };
    return measured;
  }

  if (change * self->rival <= 0)
    self->age = 0;
  if (self->age == 0 || fabs (change) < fabs (self->rival))
    self->rival = change;
  self->age += seconds;
  if (self->x != settings->focus_x || self->y != settings->focus_y)
    aim (self, measured, settings->focus_time);
  else if (self->age >= PATIENCE * settings->focus_time)
    aim (self, self->target + self->rival, settings->focus_time - self->age + seconds);
  self->x = settings->focus_x;
  self->y = settings->focus_y;

  /* An exponential decay, less its tail, so that it ends at the target. The last hundredth of an
   * inverse distance is many metres. */
  double before = MIN (self->time_left, settings->focus_time);
  self->time_left = MAX (before - seconds, 0);
  return self->value = self->time_left == 0 ? self->target
                                            : self->target
          + (self->value - self->target) * expm1 (rate * self->time_left) / expm1 (rate * before);
}
