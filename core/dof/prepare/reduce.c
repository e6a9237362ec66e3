/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dof/prepare/reduce.h"

#include "resample/taps.h"

typedef struct {
  BokehRows rows;
  BokehRows *layers;
  BokehTaps across; /* of sample 0 */
} Halver;

static void
produce (BokehRows *rows, int y, const BokehRow *out)
{
  const Halver *self = (const Halver *) rows;
  const BokehGrid *from = &self->layers->grid;
  BokehHalving halving = { .parting = BOKEH_PARTING * (float) rows->grid.x.step,
    .offset = self->across.first,
    .width = from->x.count };
  BokehTaps down;

  bokeh_taps_at (&down, &from->y, &rows->grid.y, y, BOKEH_RESAMPLE_TENT);
  for (int k = 0; k < BOKEH_TENT_TAPS; k++) {
    int inside = CLAMP (down.first + k, 0, from->y.count - 1);
    BokehRow row = bokeh_rows_get (self->layers, inside);

    halving.rows[k] = bokeh_surfaces_in (self->layers, &row, 0);
    halving.down[k] = inside == down.first + k ? down.weights[k] : 0;
    halving.across[k] = self->across.weights[k];
  }
  bokeh_dof_kernels (rows->kernels)
      ->halve (bokeh_surfaces_in (rows, out, 0), &halving, rows->grid.x.count);
}

BokehRows *
bokeh_layers_halve (BokehWorkspace *space, BokehRows *layers, const BokehGrid *pixels)
{
  if (!bokeh_rows_keep (layers, space, BOKEH_TENT_TAPS))
    return NULL;

  int step = 2 * layers->grid.x.step;
  BokehGrid grid = { bokeh_axis_reduced (pixels->x.count, step),
    bokeh_axis_reduced (pixels->y.count, step) };
  Halver *self = bokeh_rows_new (space, sizeof *self, produce, &grid, layers->n_planes);

  if (!self)
    return NULL;
  self->layers = layers;

  bokeh_taps_at (&self->across, &layers->grid.x, &grid.x, 0, BOKEH_RESAMPLE_TENT);
  g_assert (self->across.count == BOKEH_TENT_TAPS && self->across.first <= -2);
  return &self->rows;
}
