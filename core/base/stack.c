/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "base/stack.h"

typedef struct {
  BokehRows rows;
  BokehRows *top, *bottom;
  gboolean adds;
} Stack;

typedef struct {
  BokehRows rows;
  BokehRows *source;
  float least;
} Divider;

static void
produce_stacked (BokehRows *rows, int y, const BokehRow *out)
{
  const Stack *self = (const Stack *) rows;
  BokehRow top = bokeh_rows_get (self->top, y), bottom = bokeh_rows_get (self->bottom, y);
  int n_planes = rows->n_planes;

  for (BokehRun run = { 0 }; bokeh_rows_next_run (rows, y, &run);) {
    for (int p = 0; self->adds && p < n_planes; p++)
      rows->kernels->weighted_sum (out->plane[p] + run.x,
          (const float *[]){ bottom.plane[p] + run.x, top.plane[p] + run.x }, (float[]){ 1, 1 }, 2,
          run.n);
    if (!self->adds)
      rows->kernels->cover (bokeh_row_planes (out, run.x, n_planes),
          bokeh_row_planes (&top, run.x, n_planes), bokeh_row_planes (&bottom, run.x, n_planes),
          NULL, run.n);
  }
}

BokehRows *
bokeh_stack (BokehWorkspace *space, BokehRows *top, BokehRows *bottom, gboolean adds)
{
  Stack *self = bokeh_rows_keep (bottom, space, 1) && bokeh_rows_keep (top, space, 1)
      ? bokeh_rows_new (space, sizeof *self, produce_stacked, &top->grid, top->n_planes)
      : NULL;

  if (!self)
    return NULL;
  *self = (Stack){ self->rows, top, bottom, adds };
  self->rows.wanted = top->wanted ? top->wanted : bottom->wanted;
  return &self->rows;
}

static void
produce_opaque (BokehRows *rows, int y, const BokehRow *out)
{
  const Divider *self = (const Divider *) rows;
  BokehRow in = bokeh_rows_get (self->source, y);

  for (int p = 0; p < rows->n_planes; p++)
    rows->kernels->divide (out->plane[p], in.plane[p], in.plane[self->source->n_planes - 1],
        self->least, rows->grid.x.count);
}

BokehRows *
bokeh_make_opaque (BokehWorkspace *space, BokehRows *source, float least, int n_planes)
{
  Divider *self = bokeh_rows_keep (source, space, 1)
      ? bokeh_rows_new (space, sizeof *self, produce_opaque, &source->grid, n_planes)
      : NULL;

  if (self)
    *self = (Divider){ self->rows, source, least };
  return (BokehRows *) self;
}
