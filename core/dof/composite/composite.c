/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dof/composite/composite.h"

#include "base/stack.h"
#include "dof/composite/near.h"
#include "resample/resample.h"

/* Rows of the near stack between the one that is flattened and those over the sharp pixels. */
#define SHARED_ROWS 4

typedef struct {
  BokehRows rows;
  const BokehPrepared *prepared;
  BokehRows *blurred;
  BokehRows *near;     /* when flattening; NULL if there is none */
  BokehNearView *veil; /* when inserting */
  BokehPlanes nothing;
  float
      *unused; /* takes the kept shares of a halved picture, which tells how clear it is instead */
  int n_light;
} Stage;

static gboolean
has_slices (const BokehSchedule *schedule, int level, BokehSide side)
{
  return (schedule->prepared->fields[level].all.bins[side]
             & bokeh_level_bins (&schedule->plan->levels[level], side))
      != 0;
}

/* All the levels of one side, on the first one's grid. Coarse slices are the outermost. */
static BokehRows *
open_side (BokehSchedule *schedule, BokehSide side)
{
  const BokehDofPlan *plan = schedule->plan;
  BokehWorkspace *space = schedule->space;
  gboolean outer_is_on_top = side == BOKEH_NEAR && plan->spread == BOKEH_SPREAD_LENS;
  BokehRows *outer = NULL;

  for (int i = plan->n_levels - 1; i >= 0; i--) {
    if (outer
        && !(outer = bokeh_resample (space, outer, &plan->levels[i].grid, BOKEH_RESAMPLE_CUBIC)))
      return NULL;
    if (i > 0 && !has_slices (schedule, i, side))
      continue;

    BokehRows *rows = bokeh_schedule_open (schedule, i, side, outer_is_on_top ? NULL : outer);
    if (!(outer = outer && outer_is_on_top ? bokeh_stack (space, outer, rows, FALSE) : rows))
      return NULL;
  }
  return outer;
}

static Stage *
stage_new (
    const BokehSchedule *schedule, BokehProduceFunc produce, BokehRows *blurred, int n_planes)
{
  BokehWorkspace *space = schedule->space;
  Stage *self =
      blurred ? bokeh_rows_new (space, sizeof *self, produce, &blurred->grid, n_planes) : NULL;

  if (!self)
    return NULL;
  self->prepared = schedule->prepared;
  self->blurred = blurred;
  self->n_light = schedule->plan->n_light;
  self->nothing =
      (BokehPlanes){ bokeh_row_new (&space->arena, blurred->grid.x.count), 0, n_planes };
  return self->nothing.first ? self : NULL;
}

static BokehPlanes
get_planes (BokehRows *rows, int y, int x)
{
  BokehRow row = bokeh_rows_get (rows, y);

  return bokeh_row_planes (&row, x, rows->n_planes);
}

/* The first `count` planes of a row that may have only one. */
static BokehPlanes
light_in (const BokehRow *row, int x, int count)
{
  return (BokehPlanes){ row->plane[0] + x, count > 1 ? row->plane[1] - row->plane[0] : 0, count };
}

static void
produce_flat (BokehRows *rows, int y, const BokehRow *out)
{
  const Stage *self = (const Stage *) rows;
  BokehPlanes light = light_in (out, 0, self->n_light),
              near = self->near ? get_planes (self->near, y, 0) : self->nothing;

  bokeh_dof_kernels (rows->kernels)
      ->flatten (light, near, get_planes (self->blurred, y, 0),
          bokeh_surfaces_get (self->prepared->fields->image, y, 0), rows->grid.x.count);
  if (rows->n_planes > self->n_light)
    bokeh_dof_kernels (rows->kernels)
        ->find_clear (out->plane[self->n_light], light, near, rows->grid.x.count);
}

/* NULL if the plan has no use for it. */
static float *
clear_sharpness (const Stage *self, const BokehRow *out)
{
  return self->rows.n_planes > self->n_light + 1
      ? memset (out->plane[self->n_light + 1], 0, self->rows.grid.x.count * sizeof (float))
      : NULL;
}

static void
produce_inserted (BokehRows *rows, int y, const BokehRow *out)
{
  const Stage *self = (const Stage *) rows;
  int width = rows->grid.x.count, n_light = self->n_light;
  float *kept = self->unused ? self->unused : out->plane[n_light],
        *sharpness = clear_sharpness (self, out);

  bokeh_rows_read (self->blurred, y, out);
  if (!self->unused)
    memset (kept, 0, width * sizeof (float));
  for (BokehRun run = { 0 };
       bokeh_blocks_next_run (&self->prepared->sharp_blocks[y], &run, width);) {
    BokehPlanes sharp = get_planes (self->prepared->sharp, y, run.x),
                veil = bokeh_near_view_get (self->veil, y, run);

    bokeh_dof_kernels (rows->kernels)
        ->insert (light_in (out, run.x, n_light), kept + run.x, sharp, veil, run.n);
    if (sharpness) {
      rows->kernels->ramp (sharpness + run.x, veil.first + n_light * veil.stride, -1, 1, run.n);
      rows->kernels->multiply (
          sharpness + run.x, sharpness + run.x, sharp.first + n_light * sharp.stride, run.n);
    }
  }
}

static void
produce_added (BokehRows *rows, int y, const BokehRow *out)
{
  const Stage *self = (const Stage *) rows;
  int width = rows->grid.x.count, n_light = self->n_light;
  BokehRow sum = bokeh_rows_get (self->blurred, y);
  float *sharpness = clear_sharpness (self, out);

  for (int p = 0; p <= n_light; p++)
    memcpy (out->plane[p], sum.plane[p], width * sizeof (float));
  for (int x = 0; x < width; x += BOKEH_BLOCK) {
    gboolean has_sharp = bokeh_blocks_have (&self->prepared->sharp_blocks[y], x / BOKEH_BLOCK);

    bokeh_dof_kernels (rows->kernels)
        ->add_sharp (light_in (out, x, n_light), out->plane[n_light] + x,
            has_sharp ? get_planes (self->prepared->sharp, y, x) : self->nothing,
            MIN (BOKEH_BLOCK, width - x));
    if (sharpness && has_sharp)
      memcpy (sharpness + x, bokeh_rows_get (self->prepared->sharp, y).plane[n_light] + x,
          MIN (BOKEH_BLOCK, width - x) * sizeof (float));
  }
}

static BokehRows *
open_lens (const BokehSchedule *schedule, BokehRows *far, BokehRows *near)
{
  const BokehDofPlan *plan = schedule->plan;
  BokehWorkspace *space = schedule->space;
  Stage *flat = stage_new (schedule, produce_flat, far, plan->n_light + plan->is_halved);
  Stage *self = stage_new (schedule, produce_inserted,
      bokeh_resample (space, (BokehRows *) flat, &plan->pixels, BOKEH_RESAMPLE_CUBIC),
      plan->n_light + 1 + plan->tells_sharpness);

  if (!flat || !self || !(self->veil = bokeh_near_view_new (space, near, &plan->pixels)))
    return NULL;
  if (plan->is_halved && !(self->unused = bokeh_row_new (&space->arena, plan->pixels.x.count)))
    return NULL;
  flat->near = near;
  return &self->rows;
}

BokehRows *
bokeh_composite_open (BokehSchedule *schedule)
{
  const BokehDofPlan *plan = schedule->plan;
  BokehWorkspace *space = schedule->space;
  BokehRows *far = open_side (schedule, BOKEH_FAR), *near = NULL;

  if (!bokeh_rows_keep (far, space, 1)
      || (schedule->prepared->fields->all.bins[BOKEH_NEAR]
          && !bokeh_rows_keep (near = open_side (schedule, BOKEH_NEAR), space, SHARED_ROWS)))
    return NULL;
  if (plan->spread == BOKEH_SPREAD_LENS)
    return open_lens (schedule, far, near);

  BokehRows *sum = bokeh_resample (space, near ? bokeh_stack (space, near, far, TRUE) : far,
      &plan->pixels, BOKEH_RESAMPLE_CUBIC);
  return bokeh_rows_keep (sum, space, 1) ? (BokehRows *) stage_new (
             schedule, produce_added, sum, plan->n_light + 1 + plan->tells_sharpness)
                                         : NULL;
}
