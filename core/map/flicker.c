/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "map/flicker.h"

#include <math.h>

/* A change of the map is flicker up to the first of these, and motion from the second. */
#define FLICKER 0.08F
#define MOTION 0.16F

/* The same for a cell of the picture, whose mean has little of the sensor's noise. */
#define NOISE 0.015F
#define MOVEMENT 0.04F
void
bokeh_flicker_find_stillness (
    const BokehPlane *still, const BokehPlane *now, const BokehPlane *before)
{
  int n_channels = now->width / still->width;

  g_assert (now->width == before->width && now->height == still->height);
  for (int y = 0; y < still->height; y++) {
    for (int x = 0; x < still->width; x++)
      bokeh_plane_row (still, y)[x] = 1;
  }
  for (int y = 0; y < now->height; y++) {
    for (int i = 0; i < now->width; i++) {
      float change = fabsf (bokeh_plane_row (now, y)[i] - bokeh_plane_row (before, y)[i]);
      if (change <= NOISE)
        continue;

      /* A map's edge may lie a little beside the picture's, so a cell moves if a neighbour does. */
      float calm = MAX ((MOVEMENT - change) / (MOVEMENT - NOISE), 0);
      for (int v = MAX (y - 1, 0); v <= MIN (y + 1, still->height - 1); v++) {
        float *row = bokeh_plane_row (still, v);

        for (int u = MAX (i / n_channels - 1, 0); u <= MIN (i / n_channels + 1, still->width - 1);
             u++)
          row[u] = MIN (row[u], calm);
      }
    }
  }
}

/* Where value `index` of `count` lies among `n_cells`. */
static float
place_among (int n_cells, int index, int count)
{
  float place = ((float) index + 0.5F) * (float) n_cells / (float) count - 0.5F;

  return CLAMP (place, 0, (float) n_cells - 1);
}

static float
stillness_at (const BokehCalming *self, int column, int row)
{
  float x = place_among (self->still.width, column, self->values.width),
        y = place_among (self->still.height, row, self->values.height);
  float across = x - (float) (int) x, down = y - (float) (int) y;
  const float *above = bokeh_plane_row (&self->still, (int) y) + (int) x,
              *below = down > 0 ? above + self->still.stride : above;

  return (1 - down) * (above[0] + across * (above[across > 0] - above[0]))
      + down * (below[0] + across * (below[across > 0] - below[0]));
}

void
bokeh_flicker_calm_row (const BokehCalming *self, int y)
{
  const float *fresh = bokeh_plane_row (&self->fresh, y);
  float *values = bokeh_plane_row (&self->values, y);

  for (int x = 0; x < self->values.width; x++) {
    float change = values[x] - fresh[x], larger = MAX (values[x], fresh[x]),
          size = fabsf (change) / (self->is_relative ? MAX (larger, 1e-9F) : 1),
          calm = (MOTION - size) / (MOTION - FLICKER);

    calm = calm < 1 ? fmaxf (calm, stillness_at (self, x, y)) : 1;
    /* A tail that 16 bits cannot show would only end in slow denormals. */
    values[x] = fresh[x] + (size < 1e-6F ? 0 : change * calm * self->share);
  }
}
