/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "mask/mask.h"

#include "aperture/aperture.h"
#include "base/stack.h"
#include "colour/decode.h"
#include "colour/encode.h"
#include "map/stretch.h"

#include <math.h>

/* What the subject counts for, so that a gap which no background reaches is not black. */
#define SUBJECT_WEIGHT 1e-5

/* Negative weights make a background that has less than this unreliable. */
#define RELIABLE_WEIGHT 0.02F

typedef struct {
  BokehRows rows;
  BokehRows *source, *subject, *sharp;
  float *spare;
  float least_weight;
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
  rows->kernels->ramp (out->plane[0], out->plane[0], 1 / BOKEH_MASK_WHITE, 0, rows->grid.x.count);
}

static BokehRows *
open_subject (BokehWorkspace *space, const BokehScene *scene)
{
  return (BokehRows *) stage_new (space, produce_subject, bokeh_map_stretch (space, scene), 1);
}

/* A pixel that is partly subject has the subject's colour in it, so it counts for the cube of its
 * share. Plain shares would spread that colour as a halo. */
static void
produce_weighted (BokehRows *rows, int y, const BokehRow *out)
{
  const Stage *self = (const Stage *) rows;
  int width = rows->grid.x.count, n_light = self->source->n_planes;
  float *weight = out->plane[n_light], *share = self->spare;
  float least = cbrtf (self->least_weight);

  bokeh_rows_read (self->source, y, out);
  bokeh_rows_read (self->subject, y, &(BokehRow){ { share } });
  rows->kernels->ramp (share, share, least - 1, 1, width);
  rows->kernels->multiply (weight, share, share, width);
  rows->kernels->multiply (weight, weight, share, width);
  for (int p = 0; p < n_light; p++)
    rows->kernels->multiply (out->plane[p], out->plane[p], weight, width);
}

BokehRows *
bokeh_mask_background (BokehWorkspace *space, const BokehScene *scene)
{
  BokehRows *light = bokeh_decode (space, scene->light, scene->in);
  Stage *self = stage_new (space, produce_weighted, light, scene->light->n_planes + 1);

  if (!self || !(self->subject = open_subject (space, scene)))
    return NULL;
  self->least_weight = (float) (SUBJECT_WEIGHT / scene->light->range.peak);
  return &self->rows;
}

gboolean
bokeh_mask_needs_sharp (const BokehSettings *settings)
{
  return bokeh_kernel_has_negative_lobes (settings->kernel) || settings->method == BOKEH_METHOD_FIR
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

/* A matte says how coded values were mixed, so the subject goes back on as coded values. */
gboolean
bokeh_mask_encode (
    BokehWorkspace *space, const BokehScene *scene, BokehRows *background, BokehBand *band)
{
  BokehKept kept = { open_subject (space, scene), scene->in, NULL };

  return bokeh_encode (space, scene->light, background, &kept, scene->out, band);
}
