/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Stacks the layers, far to near: the fill, the far ones from coarse to fine, then the near ones
 * from fine to coarse. */

#include "depth/field.h"

#include "depth/fill.h"
#include "depth/layer.h"
#include "resample/resample.h"

#include <math.h>
#include <string.h>

/* What a pixel counts for by itself, in case nothing else reaches it. */
#define OWN_WEIGHT 1e-7F

/* Less of a foreground than this covers nothing. */
#define NO_COVER 1e-6F

struct BokehField {
  BokehLadder ladder;
  BokehPyramid pyramid;
  BokehFill fill;
};

typedef struct {
  const BokehField *field;
  const BokehScene *scene;
  gboolean has_near, has_fill;
} Job;

/* The light, and a last plane that says which pixels keep their bytes. */
typedef struct {
  BokehRows rows;
  BokehSpread spread;
  BokehRows *source, *far, *near; /* `near` may be NULL */
  float *through, *scale, *ones, *sharp;
} Result;

BokehField *
bokeh_field_new (BokehWorkspace *space, const BokehLight *light, const BokehSettings *settings)
{
  BokehField *field = bokeh_arena_new (&space->arena, BokehField, 1);

  return field && bokeh_ladder_init (&field->ladder, space, light, settings)
          && bokeh_pyramid_init (&field->pyramid, space, &field->ladder, light->n_planes)
          && bokeh_fill_init (&field->fill, space, &field->ladder, light->n_planes)
      ? field
      : NULL;
}

/* Those that are sharp, and that no blur covers. Scattered blur covers from behind too. */
static void
find_kept (const Result *self, float *kept, const float *radii, const float *near_cover,
    const float *weight)
{
  const BokehKernels *kernels = self->rows.kernels;
  int width = self->rows.grid.x.count;
  const float steep = 1e4F;

  kernels->multiply (kept, radii, radii, width);
  kernels->ramp (kept, kept, -steep, 1 + steep * BOKEH_SHARP_RADIUS * BOKEH_SHARP_RADIUS, width);
  if (self->spread == BOKEH_SPREAD_SCATTER)
    kernels->ramp (self->sharp, weight, -1 / NO_COVER, 2 + 1 / NO_COVER, width);
  else if (near_cover)
    kernels->ramp (self->sharp, near_cover, -1 / NO_COVER, 2, width);
  else
    return;
  kernels->multiply (kept, kept, self->sharp, width);
}

static void
produce_result (BokehRows *rows, int y, const BokehRow *out)
{
  const Result *self = (const Result *) rows;
  const BokehKernels *kernels = rows->kernels;
  int width = rows->grid.x.count, n = rows->n_planes - 1;
  BokehRow own = bokeh_rows_get (self->source, y), sum = bokeh_rows_get (self->far, y);
  BokehRow near = self->near ? bokeh_rows_get (self->near, y) : (BokehRow){ 0 };

  if (self->near) {
    kernels->ramp (
        self->through, near.plane[n], self->spread == BOKEH_SPREAD_LENS ? -1 : 0, 1, width);
    for (int p = 0; p <= n; p++)
      kernels->combine (
          out->plane[p], near.plane[p], self->ones, sum.plane[p], self->through, width);
    sum = *out;
  }

  kernels->weighted_sum (self->scale, (const float *[]){ sum.plane[n], self->ones },
      (float[]){ 1, OWN_WEIGHT }, 2, width);
  kernels->divide (self->scale, self->ones, self->scale, OWN_WEIGHT, width);
  kernels->ramp (self->through, self->scale, OWN_WEIGHT, 0, width);
  for (int p = 0; p < n; p++)
    kernels->combine (out->plane[p], sum.plane[p], self->scale, own.plane[p], self->through, width);

  memcpy (self->scale, sum.plane[n], width * sizeof (float));
  find_kept (self, out->plane[n], own.plane[n + BOKEH_RADIUS_PLANE], near.plane[n], self->scale);
}

/* All the layers of one side, at full size. */
static BokehRows *
open_side (const Job *job, BokehWorkspace *space, BokehSide side, gboolean *out_of_memory)
{
  const BokehField *field = job->field;
  const BokehLadder *ladder = &field->ladder;
  gboolean adds = ladder->spread != BOKEH_SPREAD_LENS;
  BokehRows *outer = NULL;

  for (int octave = MAX (ladder->n_octaves - 1, 1); octave >= 0; octave--) {
    const BokehLayer *layer = &ladder->layers[side][octave];

    if (outer && !(outer = bokeh_resample (space, outer, &layer->grid, BOKEH_RESAMPLE_CUBIC)))
      return NULL;
    if (layer->n_rungs > 0 && bokeh_pyramid_reaches (&field->pyramid, ladder, side, octave)) {
      BokehRows *rows = bokeh_layer_open (
          space, ladder, layer, &field->pyramid.sources[side][octave], out_of_memory);

      if (outer)
        rows = side == BOKEH_FAR ? bokeh_stack (space, rows, outer, adds)
                                 : bokeh_stack (space, outer, rows, adds);
      if (!(outer = rows))
        return NULL;
    }
    if (octave == 1 && side == BOKEH_FAR && job->has_fill) {
      BokehRows *fill = bokeh_fill_open (space, &field->fill);

      if (!(outer = outer ? bokeh_stack (space, outer, fill, FALSE) : fill))
        return NULL;
    }
  }
  return bokeh_rows_keep (outer, space, 1) ? outer : NULL;
}

static gboolean
encode_band (gpointer data, BokehWorkspace *space, int first, int end)
{
  const Job *job = data;
  BokehRows *source = job->field->pyramid.sources[BOKEH_FAR][0].image;
  Result *self =
      bokeh_rows_new (space, sizeof *self, produce_result, &source->grid, source->n_planes);
  int width = source->grid.x.count;
  gboolean out_of_memory = FALSE;

  if (!self)
    return FALSE;
  self->spread = job->field->ladder.spread;
  self->source = source;
  self->far = open_side (job, space, BOKEH_FAR, &out_of_memory);
  self->near = job->has_near ? open_side (job, space, BOKEH_NEAR, &out_of_memory) : NULL;
  self->through = bokeh_row_new (&space->arena, width);
  self->scale = bokeh_row_new (&space->arena, width);
  self->sharp = bokeh_row_new (&space->arena, width);
  self->ones = bokeh_ones_new (&space->arena, width);
  if (!self->far || (job->has_near && !self->near) || !self->through || !self->scale || !self->sharp
      || !self->ones)
    return FALSE;

  BokehKept kept = { bokeh_rows_plane (space, &self->rows, source->n_planes - 1), job->scene->in };
  return bokeh_encode (space, job->scene->light, &self->rows, &kept, job->scene->out, first, end)
      && !out_of_memory;
}

gboolean
bokeh_field_run (const BokehField *field, BokehWorkers *workers, const BokehScene *scene)
{
  const BokehSource *full_size = &field->pyramid.sources[BOKEH_FAR][0];
  Job job = { .field = field, .scene = scene };

  if (!bokeh_pyramid_build (&field->pyramid, workers, &field->ladder, scene))
    return FALSE;
  job.has_near = bokeh_source_has (
      full_size, -INFINITY, -1.001F * BOKEH_SHARP_RADIUS, 0, 0, G_MAXINT, G_MAXINT);
  job.has_fill = job.has_near && field->ladder.spread == BOKEH_SPREAD_LENS;
  return (!job.has_fill || bokeh_fill_build (&field->fill, workers, full_size))
      && bokeh_workers_run (workers, scene->light->format->height, encode_band, &job);
}
