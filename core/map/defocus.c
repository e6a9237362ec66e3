/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "map/defocus.h"

/* Keeps the widest lens within what floats can tell apart. */
#define LARGEST_LENS_RADIUS 1e4

typedef struct {
  BokehRows rows;
  BokehRows *values;
  BokehFocusing focusing;
} Defocuser;

/* A thin lens's radius for a thing at infinity, in frame rows. */
static float
measure_lens (const BokehMapReader *maps)
{
  const BokehSettings *lens = maps->settings;
  double millimetres =
      lens->focal_length * lens->focal_length / (2 * lens->f_stop * 1000 * maps->focus);

  return (float) MIN (
      millimetres * maps->frame->width * maps->frame->pixel_aspect / lens->sensor_width,
      LARGEST_LENS_RADIUS);
}

BokehFocusing
bokeh_defocus_for (const BokehMapReader *maps, float radius)
{
  gboolean has_lens = maps->mode == BOKEH_DEPTH_DISTANCE && maps->settings->f_stop > 0;
  float scale = has_lens ? measure_lens (maps) : radius, sharp = scale * maps->sharp_range;

  return (BokehFocusing){ { scale * maps->slope, scale * maps->offset,
                              has_lens ? radius + sharp : radius, sharp },
    (float) maps->settings->near_amount, (float) maps->settings->far_amount, MIN (scale, radius),
    FALSE };
}

void
bokeh_focusing_apply (const BokehFocusing *self, const BokehKernels *kernels, float *row, int n)
{
  if (!self->has_radii || self->zone.sharp > 0)
    kernels->defocus (row, row, &self->zone, n);
  if (self->near < 1 || self->far < 1)
    kernels->scale_sides (row, self->near, self->far, n);
}

static void
produce (BokehRows *rows, int y, const BokehRow *out)
{
  const Defocuser *self = (const Defocuser *) rows;

  bokeh_rows_read (self->values, y, out);
  bokeh_focusing_apply (&self->focusing, rows->kernels, out->plane[0], rows->grid.x.count);
}

BokehRows *
bokeh_defocus_open (BokehWorkspace *space, BokehRows *values, BokehFocusing focusing)
{
  Defocuser *self = values ? bokeh_rows_new (space, sizeof *self, produce, &values->grid, 1) : NULL;

  if (self)
    *self = (Defocuser){ self->rows, values, focusing };
  return (BokehRows *) self;
}
