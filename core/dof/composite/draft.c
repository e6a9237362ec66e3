/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dof/composite/draft.h"

typedef struct {
  BokehRows rows;
  const BokehDraft *draft;
} Judge;

gboolean
bokeh_draft_init (BokehDraft *self, BokehWorkspace *space, const BokehDofPlan *plan,
    const BokehPrepared *prepared, BokehSide side)
{
  *self = (BokehDraft){ plan, prepared, .side = side };
  if (plan->draft.n_slices == 0)
    return TRUE;
  self->layer = bokeh_image_new (space, &plan->draft.grid, plan->n_light + 1);
  return self->layer
      && bokeh_refinement_init (&self->refinement, space, &plan->draft.grid, &plan->redo.grid);
}

static gboolean
draft_band (gpointer data, BokehWorkspace *space, BokehBand *band)
{
  const BokehDraft *self = data;
  const BokehGrid *grid = &self->layer->grid;
  BokehSchedule schedule;

  if (!bokeh_schedule_init (&schedule, space, self->plan, self->prepared,
          (band->first + bokeh_band_count_left (band)) * grid->y.step))
    return FALSE;

  BokehRows *stack = bokeh_schedule_open (&schedule, &self->plan->draft, self->side, NULL, NULL);
  if (!bokeh_rows_keep (stack, space, 1))
    return FALSE;
  for (int y; bokeh_band_take (band, &y);) {
    BokehRow in = bokeh_rows_get (stack, y), out = bokeh_rows_get (self->layer, y);

    for (int p = 0; p < stack->n_planes; p++) {
      memcpy (out.plane[p], in.plane[p], grid->x.count * sizeof (float));
      bokeh_row_extend (out.plane[p], grid->x.count, 1);
    }
  }
  return !schedule.out_of_memory;
}

static void
produce_judged (BokehRows *rows, int y, const BokehRow *out)
{
  const BokehDraft *self = ((const Judge *) rows)->draft;
  const BokehLevel *level = &self->plan->draft;
  const BokehField *field = &self->prepared->fields[level->field];
  BokehPlanes around[3];

  /* Nothing far is seen where all is in focus. */
  if (self->side == BOKEH_FAR && field->states[y / BOKEH_PATCH_HEIGHT].is_blank) {
    memset (out->plane[0], 0, rows->grid.x.count * sizeof (float));
    return;
  }
  for (int k = 0; k < 3; k++)
    around[k] = bokeh_image_row (self->layer, CLAMP (y + k - 1, 0, rows->grid.y.count - 1));
  bokeh_dof_kernels (rows->kernels)
      ->judge_draft (out->plane[0], around, bokeh_surfaces_get (field->image, y, 0),
          level->slices[self->side][level->n_slices - 1].shares.reached, rows->grid.x.count);
}

static BokehRows *
open_judge (gconstpointer data, BokehWorkspace *space)
{
  const BokehDraft *draft = data;
  Judge *self = bokeh_rows_new (space, sizeof *self, produce_judged, &draft->layer->grid, 1);

  if (self)
    self->draft = draft;
  return (BokehRows *) self;
}

gboolean
bokeh_draft_run (BokehDraft *self, BokehWorkers *workers)
{
  return !bokeh_draft_is_used (self)
      || (bokeh_workers_run (workers, self->layer->grid.y.count, draft_band, self)
          && bokeh_refinement_plan (&self->refinement, workers, open_judge, self));
}

BokehRows *
bokeh_draft_open (const BokehDraft *self, BokehSchedule *schedule)
{
  return bokeh_refinement_open (&self->refinement, schedule->space, self->layer,
      bokeh_schedule_open (schedule, &self->plan->redo, self->side, NULL, &self->refinement.tiles));
}
