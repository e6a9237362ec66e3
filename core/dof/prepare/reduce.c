/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dof/prepare/reduce.h"

#include "resample/taps.h"

#include <string.h>

typedef struct {
  BokehRows rows;
  BokehRows *field;
  BokehSurfaces merged; /* a row of the new height and the old width, with zeros around it */
  BokehTaps across;     /* of sample 0 */
} Halver;

static void
produce (BokehRows *rows, int y, const BokehRow *out)
{
  const Halver *self = (const Halver *) rows;
  const BokehDofKernels *kernels = rows->kernels->dof;
  const BokehGrid *from = &self->field->grid;
  float parting = BOKEH_PARTING * (float) rows->grid.x.step;
  BokehSurfaces inputs[BOKEH_TENT_TAPS], merged = self->merged;
  BokehTaps down;

  bokeh_taps_at (&down, &from->y, &rows->grid.y, y, BOKEH_RESAMPLE_TENT);
  for (int k = 0; k < BOKEH_TENT_TAPS; k++) {
    int inside = CLAMP (down.first + k, 0, from->y.count - 1);

    inputs[k] = bokeh_surfaces_get (self->field, inside, 0);
    if (inside != down.first + k)
      down.weights[k] = 0;
  }
  kernels->merge_rows (merged, inputs, down.weights, parting, from->x.count);
  for (int p = 0; p < rows->n_planes; p++)
    memset (merged.first + p * merged.stride + from->x.count, 0, BOKEH_VECTOR * sizeof (float));
  merged.first += self->across.first;
  kernels->halve (
      bokeh_surfaces_in (rows, out, 0), merged, self->across.weights, parting, rows->grid.x.count);
}

BokehRows *
bokeh_field_halve (BokehWorkspace *space, BokehRows *field, const BokehGrid *pixels)
{
  if (!bokeh_rows_keep (field, space, BOKEH_TENT_TAPS))
    return NULL;

  int step = 2 * field->grid.x.step;
  BokehGrid grid = { bokeh_axis_reduced (pixels->x.count, step),
    bokeh_axis_reduced (pixels->y.count, step) };
  Halver *self = bokeh_rows_new (space, sizeof *self, produce, &grid, field->n_planes);
  BokehPlane merged = bokeh_plane_new (&space->arena, field->grid.x.count, field->n_planes);

  if (!self || !merged.samples)
    return NULL;
  self->field = field;
  self->merged = (BokehSurfaces){ merged.samples, merged.stride, field->n_planes / 2 - 2 };
  bokeh_taps_at (&self->across, &field->grid.x, &grid.x, 0, BOKEH_RESAMPLE_TENT);
  g_assert (self->across.count == BOKEH_TENT_TAPS);
  return &self->rows;
}
