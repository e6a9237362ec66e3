/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dof/prepare/lift.h"

typedef struct {
  BokehRows rows;
  const BokehLight *light;
  BokehRows *field;
  float *gains;
} Lifter;

/* The gain is defined on coded values. */
static void
lift_surface (const Lifter *self, BokehSurfaces surface)
{
  const BokehKernels *kernels = self->rows.kernels;
  const BokehDofKernels *dof = bokeh_dof_kernels (kernels);
  int width = self->rows.grid.x.count;
  float *gains = self->gains;
  BokehInterval weights[BOKEH_MAX_BLOCKS];
  BokehBlocks blocks = { 0 };

  kernels->bound (weights, surface.first + surface.n_light * surface.stride, width);
  bokeh_blocks_add_overlapping (&blocks, weights, (BokehInterval){ 0, G_MAXFLOAT }, width);
  for (BokehRun run = { 0 }; bokeh_blocks_next_run (&blocks, &run, width);) {
    BokehSurfaces part = { surface.first + run.x, surface.stride, surface.n_light };

    dof->find_peaks (gains, part, run.n);
    bokeh_curve_apply (&self->light->curves->to_coded, kernels, gains, gains, run.n);
    kernels->highlight (
        gains, (const float *[]){ gains, gains, gains }, &self->light->highlight, run.n);
    dof->lift (part, gains, run.n);
  }
}

static void
produce (BokehRows *rows, int y, const BokehRow *out)
{
  const Lifter *self = (const Lifter *) rows;
  BokehSurfaces surface = bokeh_surfaces_in (rows, out, 0);

  bokeh_rows_read (self->field, y, out);
  lift_surface (self, surface);
  surface.first = out->plane[rows->n_planes / 2];
  lift_surface (self, surface);
}

BokehRows *
bokeh_lift (BokehWorkspace *space, const BokehLight *light, BokehRows *field)
{
  Lifter *self =
      field ? bokeh_rows_new (space, sizeof *self, produce, &field->grid, field->n_planes) : NULL;

  g_assert (light->has_highlight && light->curves);
  if (!self)
    return NULL;
  *self = (Lifter){ self->rows, light, field, bokeh_row_new (&space->arena, field->grid.x.count) };
  return self->gains ? &self->rows : NULL;
}
