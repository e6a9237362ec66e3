/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "map/autofocus.h"

#include "map/holes.h"

#include <math.h>
#include <stdlib.h>

/* Autofocus looks at this many points a side, over this share of the map's height. */
#define N_POINTS 15
#define WINDOW 0.04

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
