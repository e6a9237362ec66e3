/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "uniform/mask.h"

#include "aperture/aperture.h"
#include "base/stack.h"
#include "map/stretch.h"

#include <math.h>

/* What the subject counts for, so that a gap which no background reaches is not black. */
#define SUBJECT_WEIGHT 1e-5

/* Negative weights make a background that has less than this unreliable. */
#define RELIABLE_WEIGHT 0.02F

typedef struct {
  BokehRows rows;
  BokehRows *source, *sharp;
  float *spare;
  float least_share;
} Stage;

static Stage *
stage_new (BokehWorkspace *space, BokehProduceFunc produce, BokehRows *source, int n_planes)
{
  Stage *self = bokeh_rows_keep (source, space, 1)
      ? bokeh_rows_new (space, sizeof *self, produce, &source->grid, n_planes)
      : NULL;

  if (!self || !(self->spare = bokeh_row_new (&space->arena, source->grid.x.count)))
    return NULL;
  self->source = source;
  return self;
}

static void
produce_subject (BokehRows *rows, int y, const BokehRow *out)
{
  bokeh_rows_read (((Stage *) rows)->source, y, out);
  for (BokehRun run = { 0 }; bokeh_rows_next_run (rows, y, &run);)
    rows->kernels->ramp (
        out->plane[0] + run.x, out->plane[0] + run.x, 1 / BOKEH_MASK_WHITE, 0, run.n);
}

BokehRows *
bokeh_mask_subject (BokehWorkspace *space, const BokehScene *scene, const BokehTiles *wanted)
{
  Stage *self = stage_new (space, produce_subject, bokeh_map_stretch (space, scene, wanted), 1);

  if (self)
    self->rows.wanted = wanted;
  return (BokehRows *) self;
}

float
bokeh_mask_least_share (const BokehLight *light)
{
  return (float) cbrt (SUBJECT_WEIGHT / light->range.peak);
}

/* A pixel that is partly subject has the subject's colour in it, so it counts for the cube of its
 * share. Plain shares would spread that colour as a halo. */
static void
produce_weights (BokehRows *rows, int y, const BokehRow *out)
{
  const Stage *self = (const Stage *) rows;

  rows->kernels->weigh_background (out->plane[0], bokeh_rows_get (self->source, y).plane[0],
      self->least_share, rows->grid.x.count);
}

BokehRows *
bokeh_mask_weights (BokehWorkspace *space, const BokehLight *light, BokehRows *subject)
{
  Stage *self = stage_new (space, produce_weights, subject, 1);

  if (self)
    self->least_share = bokeh_mask_least_share (light);
  return (BokehRows *) self;
}

gboolean
bokeh_mask_needs_sharp (const BokehSettings *settings)
{
  return bokeh_shape_has_negative_lobes (settings->shape) || settings->method == BOKEH_METHOD_FIR
      || settings->method == BOKEH_METHOD_IIR || settings->method == BOKEH_METHOD_HEX_GRID;
}

/* A sample makes up for the weight that it lacks with its own colour. */
static void
produce_topped_up (BokehRows *rows, int y, const BokehRow *out)
{
  const Stage *self = (const Stage *) rows;
  BokehRow blurred = bokeh_rows_get (self->source, y), own = bokeh_rows_get (self->sharp, y);
  int width = rows->grid.x.count, last = rows->n_planes - 1;

  rows->kernels->ramp (self->spare, blurred.plane[last], -1, RELIABLE_WEIGHT, width);
  rows->kernels->divide (self->spare, self->spare, own.plane[last], 1e-15F, width);
  for (int p = 0; p <= last; p++) {
    rows->kernels->multiply (out->plane[p], own.plane[p], self->spare, width);
    rows->kernels->weighted_sum (out->plane[p],
        (const float *[]){ out->plane[p], blurred.plane[p] }, (float[]){ 1, 1 }, 2, width);
  }
}

BokehRows *
bokeh_mask_normalise (BokehWorkspace *space, BokehRows *blurred, BokehRows *sharp)
{
  if (sharp) {
    Stage *topped_up = stage_new (space, produce_topped_up, blurred, sharp->n_planes);

    if (topped_up)
      topped_up->sharp = sharp;
    blurred = (BokehRows *) topped_up;
  }
  return blurred ? bokeh_make_opaque (space, blurred, 1e-15F, blurred->n_planes - 1) : NULL;
}
