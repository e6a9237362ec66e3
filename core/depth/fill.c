/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "depth/fill.h"

#include "resample/resample.h"

/* What a foreground pixel counts for, so that there is a guess even with nothing else near. */
#define FOREGROUND_WEIGHT 1e-3F

/* A level stands alone from this weight on, and lets the coarser one through below it. */
#define ENOUGH_WEIGHT 0.25F

typedef struct {
  BokehRows rows;
  BokehRows *source, *bottom;
  float *spare, *ones;
  float least; /* the weight from which a row is made opaque */
  gboolean adds;
} Stage;

typedef struct {
  BokehRows *level, *finer;
  gboolean is_first;
} Job;

static Stage *
stage_new (BokehWorkspace *space, BokehProduceFunc produce, BokehRows *source)
{
  Stage *self = bokeh_rows_keep (source, space, 1)
      ? bokeh_rows_new (space, sizeof *self, produce, &source->grid, source->n_planes)
      : NULL;

  if (!self)
    return NULL;
  self->source = source;
  self->spare = bokeh_row_new (&space->arena, source->grid.x.count);
  self->ones = bokeh_ones_new (&space->arena, source->grid.x.count);
  return self->spare && self->ones ? self : NULL;
}

static void
produce_stacked (BokehRows *rows, int y, const BokehRow *out)
{
  const Stage *self = (const Stage *) rows;
  BokehRow top = bokeh_rows_get (self->source, y), bottom = bokeh_rows_get (self->bottom, y);
  int width = rows->grid.x.count;

  rows->kernels->ramp (self->spare, top.plane[rows->n_planes - 1], self->adds ? 0 : -1, 1, width);
  for (int p = 0; p < rows->n_planes; p++)
    rows->kernels->combine (
        out->plane[p], top.plane[p], self->ones, bottom.plane[p], self->spare, width);
}

BokehRows *
bokeh_stack (BokehWorkspace *space, BokehRows *top, BokehRows *bottom, gboolean adds)
{
  Stage *self = stage_new (space, produce_stacked, top);

  if (!self || !bokeh_rows_keep (bottom, space, 1))
    return NULL;
  self->bottom = bottom;
  self->adds = adds;
  return &self->rows;
}

/* The full-size source has the radius where the weight is to go. */
static void
produce_weighted (BokehRows *rows, int y, const BokehRow *out)
{
  const Stage *self = (const Stage *) rows;
  BokehRow in = bokeh_rows_get (self->source, y);
  int width = rows->grid.x.count, n_light = rows->n_planes - 1;
  float *weight = out->plane[n_light];

  rows->kernels->ramp (
      weight, in.plane[n_light + BOKEH_RADIUS_PLANE], 0.5F, 1 + BOKEH_SHARP_RADIUS, width);
  rows->kernels->ramp (weight, weight, 1, FOREGROUND_WEIGHT, width);
  for (int p = 0; p < n_light; p++)
    rows->kernels->multiply (out->plane[p], in.plane[p], weight, width);
}

static gboolean
push_rows (gpointer data, BokehWorkspace *space, int first, int end)
{
  const Job *job = data;
  BokehRows *rows =
      job->is_first ? (BokehRows *) stage_new (space, produce_weighted, job->finer) : job->finer;

  rows = bokeh_resample (space, rows, &job->level->grid, BOKEH_RESAMPLE_TENT);
  if (rows)
    bokeh_image_fill (job->level, rows, first, end);
  return rows != NULL;
}

gboolean
bokeh_fill_build (const BokehFill *fill, BokehWorkers *workers, const BokehSource *full_size)
{
  for (int i = 0; i < fill->n_levels; i++) {
    Job job = { fill->levels[i], i ? fill->levels[i - 1] : full_size->image, i == 0 };

    if (!bokeh_workers_run (workers, job.level->grid.y.count, push_rows, &job))
      return FALSE;
  }
  return TRUE;
}

static void
produce_opaque (BokehRows *rows, int y, const BokehRow *out)
{
  const Stage *self = (const Stage *) rows;
  BokehRow in = bokeh_rows_get (self->source, y);
  int width = rows->grid.x.count;

  rows->kernels->divide (self->spare, self->ones, in.plane[rows->n_planes - 1], self->least, width);
  for (int p = 0; p < rows->n_planes; p++)
    rows->kernels->multiply (out->plane[p], in.plane[p], self->spare, width);
}

BokehRows *
bokeh_fill_open (BokehWorkspace *space, const BokehFill *fill)
{
  BokehRows *coarser = NULL;

  for (int i = fill->n_levels - 1; i >= 0; i--) {
    Stage *level = stage_new (space, produce_opaque, fill->levels[i]);

    if (!level)
      return NULL;
    level->least = coarser ? ENOUGH_WEIGHT : 1e-20F;
    coarser = coarser ? bokeh_stack (space, &level->rows,
                  bokeh_resample (space, coarser, &level->rows.grid, BOKEH_RESAMPLE_LINEAR), FALSE)
                      : &level->rows;
    if (!coarser)
      return NULL;
  }
  return coarser;
}

gboolean
bokeh_fill_init (BokehFill *fill, BokehWorkspace *space, const BokehLadder *ladder, int n_light)
{
  const BokehGrid *pixels = &ladder->layers[BOKEH_FAR][0].grid;

  /* Until a sample is wider than the largest blur. */
  for (int step = 2; fill->n_levels == 0
       || ((float) step <= 4 * ladder->radius && fill->n_levels < BOKEH_MAX_FILL_LEVELS);
       step *= 2) {
    BokehGrid grid = { bokeh_axis_reduced (pixels->x.count, step),
      bokeh_axis_reduced (pixels->y.count, step) };

    if (!(fill->levels[fill->n_levels++] = bokeh_image_new (space, &grid, n_light + 1)))
      return FALSE;
  }
  return TRUE;
}
