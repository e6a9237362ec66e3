/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "map/farthest.h"

#include "map/holes.h"

#include <math.h>

/* The map is sampled at this many points a side. */
#define N_POINTS 32

/* This many of the samples, or 2%, may be farther still. */
#define N_OUTLIERS 20

/* The time constant of the glide, in seconds. Without it, the blur would jump whenever a far thing
 * came into view. */
#define GLIDE_SECONDS 0.5

void
bokeh_farthest_follow (BokehRows *map, double seconds, double *value)
{
  float least[N_OUTLIERS + 2]; /* These are in ascending order. The last is spare. */
  int count = 0;

  for (int j = 0; j < N_POINTS; j++) {
    const float *row =
        bokeh_rows_get (map, (2 * j + 1) * map->grid.y.count / (2 * N_POINTS)).plane[0];

    for (int i = 0; i < N_POINTS; i++) {
      float sample = row[(2 * i + 1) * map->grid.x.count / (2 * N_POINTS)];
      int place = count;

      if (sample == BOKEH_HOLE)
        continue;
      for (; place > 0 && least[place - 1] > sample; place--)
        least[place] = least[place - 1];
      least[place] = sample;
      count = MIN (count + 1, N_OUTLIERS + 1);
    }
  }
  if (count > 0)
    *value -= (least[count - 1] - *value) * expm1 (-seconds / GLIDE_SECONDS);
}
