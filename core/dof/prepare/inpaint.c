/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dof/prepare/inpaint.h"

#include "dof/prepare/reduce.h"
#include "resample/resample.h"

#include <math.h>

typedef struct {
  BokehRows rows;
  BokehRows *source, *coarser;
} Stage;

typedef struct {
  const BokehSeeds *seeds;
  const BokehDofPlan *plan;
  BokehRows *field;
  int index;
} Job;

gboolean
bokeh_seeds_init (BokehSeeds *seeds, BokehWorkspace *space, const BokehDofPlan *plan)
{
  *seeds = (BokehSeeds){ 0 };
  for (int step = plan->seed_step; seeds->n_levels < BOKEH_MAX_SEED_LEVELS; step *= 2) {
    BokehGrid grid = { bokeh_axis_reduced (plan->pixels.x.count, step),
      bokeh_axis_reduced (plan->pixels.y.count, step) };

    if (!(seeds->levels[seeds->n_levels++] = bokeh_image_new (space, &grid, plan->n_light + 2)))
      return FALSE;
    if ((float) step >= plan->bins.largest * plan->stretch)
      break;
  }
  return TRUE;
}

static BokehRows *
stage_new (BokehWorkspace *space, BokehProduceFunc produce, BokehRows *source, BokehRows *coarser,
    int n_planes)
{
  Stage *self = bokeh_rows_keep (source, space, 1)
      ? bokeh_rows_new (space, sizeof *self, produce, &source->grid, n_planes)
      : NULL;

  if (self)
    *self = (Stage){ self->rows, source, coarser };
  return (BokehRows *) self;
}

static void
produce_seeds (BokehRows *rows, int y, const BokehRow *out)
{
  bokeh_dof_kernels (rows->kernels)
      ->find_seeds (bokeh_row_planes (out, 0, rows->n_planes),
          bokeh_surfaces_get (((Stage *) rows)->source, y, 0), rows->grid.x.count);
}

/* Only a reduced field has both sides of every edge in one sample. */
static BokehRows *
open_seeds (BokehWorkspace *space, const Job *job)
{
  BokehRows *field = job->field->grid.x.step > 1
      ? job->field
      : bokeh_field_halve (space, job->field, &job->plan->pixels);

  return stage_new (space, produce_seeds, field, NULL, job->plan->n_light + 2);
}

static gboolean
reduce_seeds (gpointer data, BokehWorkspace *space, BokehBand *band)
{
  const Job *job = data;
  BokehRows *level = job->seeds->levels[job->index];
  BokehRows *finer = job->index > 0 ? job->seeds->levels[job->index - 1] : open_seeds (space, job);

  return bokeh_image_fill (
      level, bokeh_resample (space, finer, &level->grid, BOKEH_RESAMPLE_TENT), band);
}

gboolean
bokeh_seeds_find (
    const BokehSeeds *seeds, BokehWorkers *workers, const BokehDofPlan *plan, BokehRows *field)
{
  for (int i = 0; i < seeds->n_levels; i++) {
    if (!bokeh_workers_run (
            workers, seeds->levels[i]->grid.y.count, reduce_seeds, &(Job){ seeds, plan, field, i }))
      return FALSE;
  }
  return TRUE;
}

static void
produce_sum (BokehRows *rows, int y, const BokehRow *out)
{
  const Stage *self = (const Stage *) rows;
  BokehRow seeds = bokeh_rows_get (self->source, y);

  bokeh_rows_read (self->coarser, y, out);
  for (int p = 0; p < rows->n_planes; p++)
    rows->kernels->weighted_sum (out->plane[p], (const float *[]){ out->plane[p], seeds.plane[p] },
        (float[]){ BOKEH_SEED_FALLOFF, 1 }, 2, rows->grid.x.count);
}

BokehRows *
bokeh_guess_open (BokehWorkspace *space, const BokehSeeds *seeds, const BokehDofPlan *plan)
{
  BokehRows *rows = seeds->levels[seeds->n_levels - 1];

  for (int i = seeds->n_levels - 2; rows && i >= 0; i--) {
    BokehRows *level = seeds->levels[i],
              *coarser = bokeh_resample (space, rows, &level->grid, BOKEH_RESAMPLE_LINEAR);

    rows = coarser ? stage_new (space, produce_sum, level, coarser, level->n_planes) : NULL;
  }
  rows = bokeh_resample (space, rows, &plan->levels->grid, BOKEH_RESAMPLE_LINEAR);
  return bokeh_rows_keep (rows, space, 1) ? rows : NULL;
}

void
bokeh_inpaint_row (BokehRows *field, BokehRows *guess, const BokehDofPlan *plan, int y)
{
  BokehRow row = bokeh_rows_get (guess, y);
  float step = (float) plan->seed_step, per_pixel = 1 / cbrtf (step * step);

  bokeh_dof_kernels (field->kernels)
      ->inpaint (bokeh_surfaces_get (field, y, 0), bokeh_row_planes (&row, 0, guess->n_planes),
          plan->stretch * per_pixel, step * per_pixel, field->grid.x.count);
}
