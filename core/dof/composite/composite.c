/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dof/composite/composite.h"

#include "base/stack.h"
#include "dof/prepare/light.h"

/* Rows of the first level between the last that is coded and the first that is enlarged. */
#define SHARED_ROWS 8

typedef struct {
  BokehRows rows;
  const BokehDofPlan *plan;
  const BokehPrepared *prepared;
  BokehRows *far;  /* when flattening, and the flat light when inserting */
  BokehRows *near; /* NULL if there is none */
  BokehRows *light, *radii;
  BokehPlanes nothing;
  gboolean tells_sharpness; /* in whole rows */
  BokehRamp detail;
  const float *ones;
} Stage;

/* Without `outer` it is `inner`. */
static BokehRows *
stack_outer (const BokehSchedule *schedule, BokehSide side, BokehRows *outer, BokehRows *inner)
{
  gboolean occludes = schedule->plan->spread == BOKEH_SPREAD_LENS;

  if (!outer || !inner)
    return inner;
  return side == BOKEH_NEAR ? bokeh_stack (schedule->space, outer, inner, !occludes)
                            : bokeh_stack (schedule->space, inner, outer, !occludes);
}

/* All the levels of one side, on the first one's grid. Coarse slices are the outermost. */
static BokehRows *
open_side (BokehSchedule *schedule, BokehSide side)
{
  const BokehDofPlan *plan = schedule->plan;
  gboolean outer_is_on_top = side == BOKEH_NEAR && plan->spread == BOKEH_SPREAD_LENS;
  BokehRows *outer = NULL;

  for (int i = plan->n_levels - 1; i >= 0; i--) {
    const BokehLevel *level = &plan->levels[i];

    if (outer
        && !(outer = bokeh_resample (schedule->space, outer, &level->grid, BOKEH_RESAMPLE_CUBIC)))
      return NULL;
    if (i > 0 && !bokeh_level_is_used (level, schedule->prepared->layer_images, side))
      continue;

    BokehRows *rows = bokeh_schedule_open (schedule, level, side, outer_is_on_top ? NULL : outer);
    if (!(outer = outer_is_on_top ? stack_outer (schedule, side, outer, rows) : rows))
      return NULL;
  }
  return outer;
}

static Stage *
stage_new (const BokehSchedule *schedule, BokehProduceFunc produce, BokehRows *far, int n_planes)
{
  BokehWorkspace *space = schedule->space;
  Stage *self = far ? bokeh_rows_new (space, sizeof *self, produce, &far->grid, n_planes) : NULL;

  if (!self)
    return NULL;
  self->plan = schedule->plan;
  self->prepared = schedule->prepared;
  self->far = far;
  self->nothing =
      (BokehPlanes){ bokeh_row_new (&space->arena, far->grid.x.count), 0, self->plan->n_light + 1 };
  return self->nothing.first ? self : NULL;
}

static void
produce_flat (BokehRows *rows, int y, const BokehRow *out)
{
  const Stage *self = (const Stage *) rows;

  for (BokehRun run = { 0 }; bokeh_rows_next_run (rows, y, &run);)
    bokeh_dof_kernels (rows->kernels)
        ->flatten (bokeh_row_planes (out, run.x, rows->n_planes),
            self->near ? bokeh_rows_get_planes (self->near, y, run.x) : self->nothing,
            bokeh_rows_get_planes (self->far, y, run.x), bokeh_least_backing (self->plan), run.n);
}

/* A grid that was reduced from the pixels has one sample more before them. */
static BokehCoarseRow
get_coverage (BokehRows *near, int y)
{
  const BokehGrid *grid = &near->grid;
  double place = CLAMP ((y - grid->y.origin) / grid->y.step, 0, grid->y.count - 1);
  int above = (int) place, lead = grid->x.origin < 0;
  BokehPlanes rows[] = { bokeh_rows_get_planes (near, above, 0),
    bokeh_rows_get_planes (near, above + (place > above), 0) };

  for (int i = 0; i < 2 * near->n_planes; i++) {
    float *row = rows[i % 2].first + i / 2 * rows->stride;

    row[-1] = row[0];
    row[grid->x.count] = row[grid->x.count - 1];
  }
  return (BokehCoarseRow){ rows[0].first + lead, rows[1].first + lead, rows[1].first, rows->stride,
    (float) (place - above), grid->x.step > 1 };
}

static void
produce_fine (BokehRows *rows, int y, const BokehRow *out)
{
  const Stage *self = (const Stage *) rows;
  const BokehDofPlan *plan = self->plan;
  const BokehPrepass *prepass = self->prepared->prepass;
  BokehMixture mixture = bokeh_mixture_on_row (prepass, &self->prepared->estimate, self->radii, y);
  BokehSetting setting = { .fades = plan->fades, .occludes = plan->spread == BOKEH_SPREAD_LENS };
  const BokehCoarseRow cells = mixture.cells;

  if (self->tells_sharpness)
    memset (out->plane[plan->n_light + BOKEH_SHARE_SHARP], 0, rows->grid.x.count * sizeof (float));
  if (prepass->working) {
    bokeh_rows_read (self->far, y, out);
    setting.detail = &self->detail;
    rows->kernels->weighted_sum (out->plane[plan->n_light + BOKEH_SHARE_MOST_DETAIL], &self->ones,
        (float[]){ -1 }, 1, rows->grid.x.count);
  }
  for (BokehRun run = { 0 };
       bokeh_tiles_next_run (&prepass->fine, y, 1, rows->grid.x.count, &run);) {
    gboolean is_edgy = bokeh_tiles_cut_run (&prepass->edgy.tiles, y, 1, &run),
             is_covered = self->near && bokeh_tiles_cut_run (&prepass->covered, y, 1, &run);

    mixture.light = bokeh_rows_get_planes (self->light, y, 0);
    mixture.cells = is_edgy ? cells : (BokehCoarseRow){ 0 };
    mixture.x = run.x;
    setting.flat = prepass->working ? bokeh_row_planes (out, 0, plan->n_light)
                                    : bokeh_rows_get_planes (self->far, y, 0);
    setting.near = is_covered ? get_coverage (self->near, y) : (BokehCoarseRow){ 0 };
    bokeh_dof_kernels (rows->kernels)
        ->insert (bokeh_row_planes (out, 0, rows->n_planes), &mixture, &setting, run.n);
  }
}

static BokehRows *
open_fine (const BokehSchedule *schedule, const BokehScene *scene, BokehRows *flat,
    BokehRows *near_coverage)
{
  BokehWorkspace *space = schedule->space;
  const BokehPrepass *prepass = schedule->prepared->prepass;
  const BokehTiles *wanted = prepass->working ? &prepass->changed.tiles : &prepass->fine;
  BokehRows *enlarged =
      bokeh_resample_tiles (space, flat, &prepass->pixels, BOKEH_RESAMPLE_CUBIC, wanted);
  Stage *self = stage_new (schedule, produce_fine, enlarged,
      flat->n_planes + (prepass->working ? BOKEH_N_SHARES : BOKEH_N_FULL_SIZE_SHARES));

  if (!self || !bokeh_rows_keep (enlarged, space, 1))
    return NULL;
  self->near = near_coverage;
  self->rows.wanted = wanted;
  self->tells_sharpness = scene->light->grain > 0 || prepass->working;
  self->detail = bokeh_ramp (BOKEH_DETAIL_RADIUS, BOKEH_SHARP_RADIUS / (float) scene->step);
  self->ones = bokeh_ones_new (&space->arena, prepass->pixels.x.count);
  self->light = bokeh_dof_light_open (space, scene, prepass, 1, FALSE, &prepass->fine, NULL);
  self->radii = bokeh_radii_open (space, prepass, scene, 1);
  return self->radii && self->ones && bokeh_rows_keep (self->light, space, 1) ? &self->rows : NULL;
}

static BokehRows *
crop (const BokehSchedule *schedule, BokehRows *stack, int n_rows)
{
  const BokehDofPlan *plan = schedule->plan;

  stack = bokeh_crop (schedule->space, stack, plan->padding, &plan->cropped);
  return bokeh_rows_keep (stack, schedule->space, n_rows) ? stack : NULL;
}

gboolean
bokeh_composite_open (BokehComposite *self, BokehSchedule *schedule, const BokehScene *scene)
{
  const BokehPrepass *prepass = schedule->prepared->prepass;
  gboolean occludes = schedule->plan->spread == BOKEH_SPREAD_LENS;
  BokehRows *far = open_side (schedule, BOKEH_FAR), *near = NULL;

  if (!far
      || (schedule->prepared->layer_images->all.bins[BOKEH_NEAR]
          && !(near = open_side (schedule, BOKEH_NEAR))))
    return FALSE;
  if (!occludes && near) {
    far = bokeh_stack (schedule->space, near, far, TRUE);
    near = NULL;
  }

  /* A fringe reads flat rows twice. */
  far = crop (schedule, far, occludes && prepass->n_plans == 1 ? 1 : SHARED_ROWS);

  Stage *flat = stage_new (schedule, produce_flat, far, schedule->plan->n_light);
  if (!flat || (near && !(flat->near = crop (schedule, near, SHARED_ROWS)))
      || !bokeh_rows_keep (&flat->rows, schedule->space, SHARED_ROWS))
    return FALSE;
  flat->rows.wanted = &prepass->changed.around;
  self->flat = &flat->rows;
  self->near = flat->near;
  self->fine = open_fine (schedule, scene, self->flat, occludes ? flat->near : far);
  self->input = self->fine ? ((Stage *) self->fine)->light : NULL;
  return self->fine != NULL;
}
