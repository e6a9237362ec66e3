/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dof/layers.h"

typedef struct {
  BokehRows rows;
  BokehRows *layers;
  BokehPadding padding;
} Stage;

/* Copies sample `from` of one surface to those from `first` up to `end`. */
static void
repeat (BokehSurfaces row, int from, int first, gssize end)
{
  for (int p = 0; p < row.n_light + 2; p++) {
    const float value = *bokeh_surface_at (row, from, p);

    for (int x = first; x < end; x++)
      *bokeh_surface_at (row, x, p) = value;
  }
}

static void
produce_padded (BokehRows *rows, int y, const BokehRow *out)
{
  const Stage *self = (const Stage *) rows;
  int left = self->padding.x, right = left + self->layers->grid.x.count;
  BokehSurfaces front = bokeh_surfaces_in (rows, out, 0);
  BokehRow inside = *out;

  for (int p = 0; p < rows->n_planes; p++)
    inside.plane[p] += bokeh_surface_at (front, left, 0) - front.first;
  bokeh_rows_read (
      self->layers, CLAMP (y - self->padding.y, 0, self->layers->grid.y.count - 1), &inside);
  for (int is_back = 0; is_back < 2; is_back++) {
    BokehSurfaces row = is_back ? bokeh_backs_of (front) : front;

    repeat (row, left, 0, left);
    repeat (row, right - 1, right, bokeh_whole_blocks (rows->grid.x.count));
  }
}

BokehRows *
bokeh_layers_pad (BokehWorkspace *space, BokehRows *layers, BokehPadding padding)
{
  g_assert (padding.x % BOKEH_GROUP == 0);
  if (!layers || padding.x + padding.y == 0)
    return layers;

  BokehGrid grid = layers->grid;
  grid.x.count += 2 * padding.x;
  grid.y.count += 2 * padding.y;

  Stage *self = bokeh_rows_new (space, sizeof *self, produce_padded, &grid, layers->n_planes);
  if (self)
    *self = (Stage){ self->rows, layers, padding };
  return (BokehRows *) self;
}

static void
produce_front (BokehRows *rows, int y, const BokehRow *out)
{
  BokehRows *layers = ((Stage *) rows)->layers;
  BokehRow in = bokeh_rows_get (layers, y);
  BokehSurfaces row = bokeh_surfaces_in (layers, &in, 0);

  for (gssize x = 0; x < rows->grid.x.count; x += BOKEH_GROUP) {
    for (int p = 0; p < rows->n_planes; p++)
      memcpy (out->plane[p] + x, bokeh_surface_at (row, x, p), BOKEH_GROUP * sizeof (float));
  }
}

BokehRows *
bokeh_layers_front (BokehWorkspace *space, BokehRows *layers)
{
  Stage *self = bokeh_rows_keep (layers, space, 1)
      ? bokeh_rows_new (space, sizeof *self, produce_front, &layers->grid, layers->n_planes / 2)
      : NULL;

  if (self)
    self->layers = layers;
  return (BokehRows *) self;
}
