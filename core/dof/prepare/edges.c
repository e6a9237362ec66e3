/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dof/prepare/edges.h"

#include <math.h>

G_STATIC_ASSERT (BOKEH_RAY_STEPS *BOKEH_LONGEST_EDGE_STEP + BOKEH_VECTOR <= BOKEH_MARGIN);

typedef struct {
  BokehRows rows;
  const BokehDofKernels *kernels;
  BokehRows *light, *radii, *jumps; /* those that it reads */
  int step;
  float unit;
  BokehFocusing rest; /* what is left to do after steepening */
} Stage;

static BokehWindow
get_window (BokehRows *source, int y, int step, int n_steps)
{
  BokehWindow window = { .step = step };

  for (int k = -n_steps; k <= n_steps; k++) {
    BokehRow row = bokeh_rows_get (source, CLAMP (y + k * step, 0, source->grid.y.count - 1));

    window.rows[BOKEH_RAY_STEPS + k] = row.plane[0];
    window.stride = source->n_planes > 1 ? row.plane[1] - row.plane[0] : 0;
  }
  return window;
}

static void
produce_steep (BokehRows *rows, int y, const BokehRow *out)
{
  const Stage *self = (const Stage *) rows;
  BokehWindow radii = get_window (self->radii, y, self->step, BOKEH_RAY_STEPS);

  self->kernels->steepen (bokeh_row_planes (out, 0, 3), &radii, self->unit, rows->grid.x.count);
  bokeh_focusing_apply (&self->rest, rows->kernels, out->plane[0], rows->grid.x.count);
}

static void
produce_jumps (BokehRows *rows, int y, const BokehRow *out)
{
  const Stage *self = (const Stage *) rows;
  BokehWindow radii = get_window (self->radii, y, self->step, BOKEH_JUMP_STEPS);

  self->kernels->find_jumps (bokeh_row_planes (out, 0, 2), &radii, self->unit, rows->grid.x.count);
}

static void
produce_unmixed (BokehRows *rows, int y, const BokehRow *out)
{
  const Stage *self = (const Stage *) rows;
  BokehMixture mixture;

  /* Finding the jumps moves the ring of radii on, so it goes first. */
  mixture.jumps = get_window (self->jumps, y, self->step, BOKEH_UNMIX_STEPS);
  mixture.radii = get_window (self->radii, y, self->step, BOKEH_UNMIX_STEPS);
  mixture.above = bokeh_rows_get (self->radii, MAX (y - BOKEH_MIXED_PIXELS, 0)).plane[0];
  mixture.below =
      bokeh_rows_get (self->radii, MIN (y + BOKEH_MIXED_PIXELS, rows->grid.y.count - 1)).plane[0];
  mixture.light = get_window (self->light, y, self->step, BOKEH_UNMIX_STEPS);
  self->kernels->unmix (bokeh_surfaces_in (rows, out, 0), &mixture, rows->grid.x.count);
}

static BokehRows *
stage_new (BokehWorkspace *space, const Stage *like, BokehProduceFunc produce, int n_planes)
{
  Stage *self = like->radii
      ? bokeh_rows_new (space, sizeof *self, produce, &like->radii->grid, n_planes)
      : NULL;

  if (self) {
    BokehRows rows = self->rows;

    *self = *like;
    self->rows = rows;
  }
  return (BokehRows *) self;
}

/* For windows of `n_steps`, of which one runs `lead` steps ahead of another. */
static BokehRows *
keep_window (BokehWorkspace *space, BokehRows *source, int step, int n_steps, int lead)
{
  BokehRows *extended = bokeh_rows_extend (space, source, n_steps * step);

  return bokeh_rows_keep (extended, space, (2 * n_steps + lead) * step + 1) ? extended : NULL;
}

static int
choose_step (const BokehGrid *frame, const BokehGrid *map)
{
  double scale =
      MAX ((double) frame->x.count / map->x.count, (double) frame->y.count / map->y.count);

  return CLAMP ((int) lrint (MAX (scale / 2, frame->y.count / BOKEH_EDGE_UNIT_HEIGHT)), 1,
      BOKEH_LONGEST_EDGE_STEP);
}

BokehRows *
bokeh_edges_unmix (BokehWorkspace *space, const BokehGrid *map, BokehRows *light, BokehRows *values,
    BokehFocusing focusing)
{
  int step = choose_step (&light->grid, map);
  Stage stage = { .kernels = bokeh_dof_kernels (space->kernels),
    .step = step,
    .unit = MAX (focusing.typical / BOKEH_EDGE_UNIT_RADIUS, 1),
    .rest = focusing };

  /* The sharp zone would put a terrace into a ramp that passes through it, so it comes after, and
   * so do the amounts. */
  stage.rest.has_radii = TRUE;
  stage.rest.zone.slope = 1;
  stage.rest.zone.offset = focusing.zone.sharp = 0;
  focusing.near = focusing.far = 1;
  stage.radii =
      keep_window (space, bokeh_defocus_open (space, values, focusing), step, BOKEH_RAY_STEPS, 0);
  stage.radii = keep_window (space, stage_new (space, &stage, produce_steep, 3), step,
      BOKEH_UNMIX_STEPS, BOKEH_JUMP_STEPS);
  stage.jumps =
      keep_window (space, stage_new (space, &stage, produce_jumps, 2), step, BOKEH_UNMIX_STEPS, 0);
  stage.light = keep_window (space, light, step, BOKEH_UNMIX_STEPS, 0);
  return stage.jumps && stage.light
      ? stage_new (space, &stage, produce_unmixed, bokeh_count_field_planes (light->n_planes))
      : NULL;
}
