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

  for (int p = 0; self->adds && p < rows->n_planes; p++)
    rows->kernels->weighted_sum (out->plane[p], (const float *[]){ bottom.plane[p], top.plane[p] },
        (float[]){ 1, 1 }, 2, rows->grid.x.count);
  if (!self->adds)
    rows->kernels->cover (bokeh_row_planes (out, 0, rows->n_planes),
        bokeh_row_planes (&top, 0, rows->n_planes), bokeh_row_planes (&bottom, 0, rows->n_planes),
        NULL, rows->grid.x.count);
}

BokehRows *
bokeh_stack (BokehWorkspace *space, BokehRows *top, BokehRows *bottom, gboolean adds)
{
  Stack *self = bokeh_rows_keep (bottom, space, 1) && bokeh_rows_keep (top, space, 1)
      ? bokeh_rows_new (space, sizeof *self, produce_stacked, &top->grid, top->n_planes)
      : NULL;

  if (self)
    *self = (Stack){ self->rows, top, bottom, adds };
  return (BokehRows *) self;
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
