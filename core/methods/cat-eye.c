/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "methods/cat-eye.h"

#include <string.h>

typedef struct {
  BokehRows rows;
  const BokehCatEyes *eyes;
  BokehRows *source;

  float *ring; /* for each row, each table of each plane, between zeros */
  gssize stride;
  int n_slots, lead;
  int newest;

  const float **window; /* the rows within reach of the one at hand */
  const float **inputs; /* for each tap of the cell at hand, */
  float *weights[2];    /* and its weights at that row's two ends */
} Fader;

static float *
table_at (const Fader *self, int y, int plane, int table)
{
  gssize slot = (y + self->n_slots) % self->n_slots;

  return self->ring
      + ((slot * self->eyes->n_tables + table) * self->rows.n_planes + plane) * self->stride
      + self->lead;
}

static void
take_row (const Fader *self, int y)
{
  static const float ones[BOKEH_RUN_GROWTH] = { 1, 1, 1, 1 };
  int reach = self->eyes->filter.reach_x,
      width = y >= 0 && y < self->rows.grid.y.count ? self->rows.grid.x.count : 0;
  int end = self->rows.grid.x.count + reach;
  BokehRow row;

  for (int p = 0; p < self->rows.n_planes; p++)
    row.plane[p] = table_at (self, y, p, 0);
  if (width > 0)
    bokeh_rows_read (self->source, y, &row);
  for (int p = 0; p < self->rows.n_planes; p++) {
    memset (row.plane[p] - reach, 0, reach * sizeof (float));
    memset (row.plane[p] + width, 0, (end - width) * sizeof (float));
    for (gssize t = 1, run = 1; t < self->eyes->n_tables; t++, run *= BOKEH_RUN_GROWTH) {
      const float *finer = table_at (self, y, p, (int) t - 1) - reach;

      self->rows.kernels->weighted_sum (table_at (self, y, p, (int) t) - reach,
          (const float *[]){ finer, finer + run, finer + 2 * run, finer + 3 * run }, ones,
          BOKEH_RUN_GROWTH, reach + end);
    }
  }
}

/* For `down` of the way from the cell's top to its bottom. */
static BokehFade
prepare_cell (const Fader *self, const BokehEyeCell *cell, float down)
{
  gssize table_stride = self->rows.n_planes * self->stride;

  for (int side = 0; side < 2; side++)
    self->rows.kernels->weighted_sum (self->weights[side],
        (const float *[]){ cell->weights[0][side], cell->weights[1][side] },
        (float[]){ 1 - down, down }, 2, cell->count);
  for (int k = 0; k < cell->count; k++)
    self->inputs[k] =
        self->window[cell->taps[k].dy] + cell->taps[k].table * table_stride + cell->taps[k].dx;
  return (BokehFade){ self->inputs, { self->weights[0], self->weights[1] }, cell->count, 0,
    1 / (float) self->eyes->cell_width };
}

static void
produce (BokehRows *rows, int y, const BokehRow *out)
{
  Fader *self = (Fader *) rows;
  const BokehCatEyes *eyes = self->eyes;
  int reach = eyes->filter.reach_y, left = self->source->left, top = self->source->top + y;
  int row = CLAMP (top / eyes->cell_height, 0, eyes->n_down - 1),
      end = rows->grid.x.count - rows->surround;

  if (self->newest > y + reach || self->newest < y - reach)
    self->newest = y - reach - 1;
  while (self->newest < y + reach)
    take_row (self, ++self->newest);
  for (int dy = -reach; dy <= reach; dy++)
    self->window[dy] = table_at (self, y + dy, 0, 0);

  for (int x = rows->surround, next; x < end; x = next) {
    int column = CLAMP ((left + x) / eyes->cell_width, 0, eyes->n_across - 1),
        start = column * eyes->cell_width - left;
    BokehFade fade = prepare_cell (self, &eyes->cells[row * eyes->n_across + column],
        (float) top / (float) eyes->cell_height - (float) row);

    next = column + 1 < eyes->n_across ? MIN (start + eyes->cell_width, end) : end;
    fade.start = x - start;
    for (int p = 0; p < rows->n_planes; p++)
      rows->kernels->fade (out->plane[p] + x, &fade, p * self->stride + x, next - x);
  }
}

BokehRows *
bokeh_cat_eyes_open (
    const BokehFilter *filter, BokehWorkspace *space, BokehRows *source, BokehRange range)
{
  const BokehCatEyes *eyes = (const BokehCatEyes *) filter;
  Fader *self = source
      ? bokeh_rows_new (space, sizeof *self, produce, &source->grid, source->n_planes)
      : NULL;

  if (!self)
    return NULL;
  self->rows.surround = source->surround;
  self->eyes = eyes;
  self->source = source;
  self->newest = G_MAXINT;
  self->n_slots = 2 * filter->reach_y + 1;
  self->lead = bokeh_round_up (filter->reach_x + 1, BOKEH_VECTOR);
  self->stride =
      (gssize) bokeh_row_stride (source->grid.x.count + 2 * self->lead + 2 * BOKEH_BLOCK);
  self->ring = bokeh_arena_alloc (&space->arena,
      (gsize) self->n_slots * eyes->n_tables * source->n_planes, self->stride * sizeof (float));
  self->window = bokeh_arena_new (&space->arena, const float *, self->n_slots);
  self->inputs = bokeh_arena_new (&space->arena, const float *, eyes->most_taps);
  self->weights[0] = bokeh_row_new (&space->arena, eyes->most_taps);
  self->weights[1] = bokeh_row_new (&space->arena, eyes->most_taps);
  if (!self->ring || !self->window || !self->inputs || !self->weights[0] || !self->weights[1])
    return NULL;
  self->window += filter->reach_y;
  return &self->rows;
}
