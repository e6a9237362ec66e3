/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dof/prepare/lift.h"

#include "colour/surround.h"

typedef struct {
  BokehRows rows;
  const BokehLight *light;
  BokehRows *field;
  BokehRows *surround;           /* if only small lights are lifted */
  float *lights, *peaks, *gains; /* a peak as light, and coded */
} Lifter;

/* The gain is defined on coded values. */
static void
lift_surface (const Lifter *self, BokehSurfaces surface, int y)
{
  const BokehKernels *kernels = self->rows.kernels;
  int width = self->rows.grid.x.count;
  float *peaks = self->peaks, *gains = self->gains;
  const float *const rgb[] = { peaks, peaks, peaks };
  BokehInterval bounds[BOKEH_MAX_BLOCKS];
  BokehBlocks blocks = { 0 };

  bokeh_dof_kernels (kernels)->find_peaks (self->lights, surface, width);
  kernels->bound (bounds, self->lights, width);
  bokeh_blocks_add_overlapping (
      &blocks, bounds, (BokehInterval){ self->light->linear_threshold, G_MAXFLOAT }, width);
  for (BokehRun run = { 0 }; bokeh_blocks_next_run (&blocks, &run, width);) {
    surface.x = run.x;
    bokeh_curve_apply (&self->light->curves->to_coded, kernels, peaks, self->lights + run.x, run.n);
    kernels->highlight (gains, rgb, &self->light->highlight, run.n);
    if (self->surround)
      kernels->confine_gain (gains, rgb, bokeh_rows_get (self->surround, y).plane[0] + run.x,
          bokeh_smallness (), run.n);
    bokeh_dof_kernels (kernels)->lift (surface, gains, run.n);
  }
}

static void
produce (BokehRows *rows, int y, const BokehRow *out)
{
  const Lifter *self = (const Lifter *) rows;
  BokehSurfaces surface = bokeh_surfaces_in (rows, out, 0);

  bokeh_rows_read (self->field, y, out);
  lift_surface (self, surface, y);
  lift_surface (self, bokeh_backs_of (surface), y);
}

BokehRows *
bokeh_lift (BokehWorkspace *space, const BokehScene *scene, BokehRows *field)
{
  const BokehLight *light = scene->light;
  Lifter *self =
      field ? bokeh_rows_new (space, sizeof *self, produce, &field->grid, field->n_planes) : NULL;

  g_assert (light->has_highlight && light->curves);
  if (!self)
    return NULL;
  *self = (Lifter){ self->rows, light, field,
    light->highlight_size > 0 ? bokeh_surround_open (space, light, scene->in) : NULL,
    bokeh_row_new (&space->arena, field->grid.x.count),
    bokeh_row_new (&space->arena, field->grid.x.count),
    bokeh_row_new (&space->arena, field->grid.x.count) };
  return self->lights && self->peaks && self->gains
          && (self->surround || light->highlight_size == 0)
      ? &self->rows
      : NULL;
}

typedef struct {
  BokehRows rows;
  BokehRows *field, *lifted;
  float *gains;
} Matcher;

static void
produce_matched (BokehRows *rows, int y, const BokehRow *out)
{
  const Matcher *self = (const Matcher *) rows;
  BokehSurfaces surface = bokeh_surfaces_in (rows, out, 0);
  BokehRow lifted = bokeh_rows_get (self->lifted, y);

  bokeh_rows_read (self->field, y, out);
  bokeh_dof_kernels (rows->kernels)
      ->match_gains (self->gains, surface, lifted.plane, rows->grid.x.count);
  bokeh_dof_kernels (rows->kernels)->lift (surface, self->gains, rows->grid.x.count);
  bokeh_dof_kernels (rows->kernels)
      ->lift (bokeh_backs_of (surface), self->gains, rows->grid.x.count);
}

BokehRows *
bokeh_lift_to (BokehWorkspace *space, BokehRows *field, BokehRows *lifted)
{
  Matcher *self = field && bokeh_rows_keep (lifted, space, 1)
      ? bokeh_rows_new (space, sizeof *self, produce_matched, &field->grid, field->n_planes)
      : NULL;

  if (!self)
    return NULL;
  *self =
      (Matcher){ self->rows, field, lifted, bokeh_row_new (&space->arena, field->grid.x.count) };
  return self->gains ? &self->rows : NULL;
}
