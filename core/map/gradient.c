/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "map/gradient.h"

#include "resample/resample.h"

#include <math.h>

typedef struct {
  BokehRows rows;
  const BokehFormat *format;
  const BokehSettings *settings;
  float *across; /* from the focus point to each column, in frame heights */
} Gradient;

static void
produce (BokehRows *rows, int y, const BokehRow *out)
{
  const Gradient *self = (const Gradient *) rows;
  const BokehSettings *settings = self->settings;
  const BokehFormat *format = self->format;
  double angle = settings->focus_angle * G_PI / 180, falloff = MAX (settings->focus_falloff, 1e-5);
  float down =
      (float) ((format->first_row
                   + (rows->grid.y.origin + y * rows->grid.y.step) * format->row_height + 0.5)
              / format->frame_height
          - settings->focus_y);
  float *restrict distance = out->plane[0];
  int width = rows->grid.x.count;

  if (settings->depth_source == BOKEH_SOURCE_LINEAR) {
    float offset = down * (float) cos (angle), slope = (float) sin (angle);

    for (int x = 0; x < width; x++)
      distance[x] = fabsf (offset - self->across[x] * slope);
  } else if (settings->depth_source == BOKEH_SOURCE_RADIAL) {
    for (int x = 0; x < width; x++)
      distance[x] = sqrtf (down * down + self->across[x] * self->across[x]);
  } else {
    rows->kernels->ramp (distance, self->across, 0, 1, width);
    return;
  }
  rows->kernels->ramp (
      distance, distance, (float) (1 / falloff), (float) (-settings->focus_range / falloff), width);
}

BokehRows *
bokeh_gradient_open (
    BokehWorkspace *space, const BokehFormat *format, const BokehSettings *settings, int step)
{
  BokehGrid grid = bokeh_grid_of_blocks (format->width, format->height, step);
  Gradient *self = bokeh_rows_new (space, sizeof *self, produce, &grid, 1);

  if (!self || !(self->across = bokeh_row_new (&space->arena, format->width)))
    return NULL;
  self->format = format;
  self->settings = settings;
  for (int x = 0; x < grid.x.count; x++)
    self->across[x] = (float) (((x + 0.5) * step - settings->focus_x * format->width)
        * format->pixel_aspect / format->frame_height);
  return &self->rows;
}
