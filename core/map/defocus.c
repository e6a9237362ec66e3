/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "map/defocus.h"

/* Keeps the widest lens within what floats can tell apart. */
#define LARGEST_LENS_RADIUS 1e4

/* With `radius-mode=background`, at least this much defocus lies between the sharp zone and the
 * whole radius. A focus on the farthest things would otherwise magnify the map's noise without
 * bound. */
#define LEAST_BACKGROUND_DEFOCUS 0.1F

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

  return (float) MIN (millimetres
          * MAX (maps->frame->width * maps->frame->pixel_aspect, maps->frame->frame_height)
          / lens->sensor_width,
      LARGEST_LENS_RADIUS);
}

BokehFocusing
bokeh_defocus_for (const BokehScene *scene, float radius)
{
  const BokehMapReader *maps = scene->maps;
  gboolean has_lens = maps->mode == BOKEH_DEPTH_DISTANCE && maps->settings->f_stop > 0;
  float scale = radius; /* This is the radius for a defocus of 1. */

  if (has_lens)
    scale = measure_lens (maps) / (float) scene->step;
  else if (maps->knows_farthest)
    scale /= MAX (maps->slope * (float) maps->farthest + maps->offset - maps->sharp_range,
        LEAST_BACKGROUND_DEFOCUS);

  float sharp = scale * maps->sharp_range;
  return (BokehFocusing){ { scale * maps->slope, scale * maps->offset,
                              has_lens || maps->knows_farthest ? radius + sharp : radius, sharp },
    (float) maps->settings->near_amount, (float) maps->settings->far_amount, MIN (scale, radius) };
}

static void
produce (BokehRows *rows, int y, const BokehRow *out)
{
  const Defocuser *self = (const Defocuser *) rows;
  const BokehFocusing *focusing = &self->focusing;

  bokeh_rows_read (self->values, y, out);
  rows->kernels->defocus (out->plane[0], out->plane[0], &focusing->zone, rows->grid.x.count);
  if (focusing->near < 1 || focusing->far < 1)
    rows->kernels->scale_sides (out->plane[0], focusing->near, focusing->far, rows->grid.x.count);
}

BokehRows *
bokeh_defocus_open (BokehWorkspace *space, BokehRows *values, BokehFocusing focusing)
{
  Defocuser *self = values ? bokeh_rows_new (space, sizeof *self, produce, &values->grid, 1) : NULL;

  if (self)
    *self = (Defocuser){ self->rows, values, focusing };
  return (BokehRows *) self;
}
