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

double
bokeh_autofocus_follow (
    BokehAutofocus *self, const BokehSettings *settings, double measured, double seconds)
{
  double change = measured - self->target;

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
    *self =
        (BokehAutofocus){ self->value, measured, settings->focus_x, settings->focus_y, .age = 0 };
  else if (self->age >= PATIENCE * settings->focus_time)
    *self = (BokehAutofocus){ self->value, self->target + self->rival, self->x, self->y, .age = 0 };

  /* 98% of the way in `focus_time`. */
  return self->value = self->target
      + (self->value - self->target) * exp (-4 * seconds / settings->focus_time);
}
