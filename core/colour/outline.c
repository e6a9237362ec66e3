/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "colour/outline.h"

#include "colour/component.h"

/* The four pixels between the centres of four samples, from pixel `2 * x - 1` on. */
typedef struct {
  int x;
  float share;
  float outside[2][2]; /* of each sample, in the mean of those beyond the outline */
} Cell;

struct BokehOutline {
  BokehRows *sharpness, *coded;
  float step;
  int y; /* of the cells, which are those on the outline */
  int n_cells;
  Cell *cells;
  BokehBlocks blocks; /* of their pixels */
  float *least, *most, *original;
};

BokehOutline *
bokeh_outline_new (BokehWorkspace *space, BokehRows *sharpness, float step, BokehRows *coded)
{
  BokehOutline *self = bokeh_arena_new (&space->arena, BokehOutline, 1);

  if (!self || !bokeh_rows_keep (sharpness, space, 2) || !bokeh_rows_keep (coded, space, 2))
    return NULL;
  g_assert (sharpness->grid.x.step == 2 && coded->grid.x.step == 2);

  int width = sharpness->grid.x.count;
  *self = (BokehOutline){ sharpness, coded, step, .y = -1,
    .cells = bokeh_arena_new (&space->arena, Cell, width + 1),
    .least = bokeh_row_new (&space->arena, width), .most = bokeh_row_new (&space->arena, width),
    .original = bokeh_row_new (&space->arena, 2 * width) };
  return self->cells && self->least && self->most && self->original ? self : NULL;
}

/* Of the two samples around cell `i`, the one on that `side`. */
static int
sample_of (const BokehAxis *squares, int i, int side)
{
  return CLAMP (i - 1 + side, 0, squares->count - 1);
}

static void
add_cell (BokehOutline *self, const float *const rows[2], int x)
{
  const BokehAxis *across = &self->sharpness->grid.x;
  float values[4], least = G_MAXFLOAT, most = 0, sum = 0;

  for (int k = 0; k < 4; k++) {
    values[k] = rows[k / 2][sample_of (across, x, k % 2)];
    least = MIN (least, values[k]);
    most = MAX (most, values[k]);
  }
  if (most - least <= self->step)
    return;

  Cell *cell = &self->cells[self->n_cells++];
  bokeh_blocks_add_run (&self->blocks, (BokehRun){ MAX (2 * x - 1, 0), 2 });
  for (int k = 0; k < 4; k++)
    sum += values[k] = MAX (least + self->step - values[k], 0);
  *cell = (Cell){ x, MIN ((most - least) / self->step - 1, 1),
    { { values[0] / sum, values[1] / sum }, { values[2] / sum, values[3] / sum } } };
}

static void
find_cells (BokehOutline *self, int y)
{
  const BokehGrid *squares = &self->sharpness->grid;
  const BokehKernels *kernels = self->sharpness->kernels;
  int width = squares->x.count;
  BokehInterval bounds[BOKEH_MAX_BLOCKS];
  BokehBlocks steep = { 0 };
  const float *rows[2];

  for (int side = 0; side < 2; side++)
    rows[side] = bokeh_rows_get (self->sharpness, sample_of (&squares->y, y, side)).plane[0];

  /* Sample i of these is for cell i + 1. The cells at the ends have only two samples. */
  const float *const corners[] = { rows[0], rows[0] + 1, rows[1], rows[1] + 1 };
  kernels->erode (self->least, corners, 4, 1, FALSE, width - 1);
  kernels->erode (self->most, corners, 4, 1, TRUE, width - 1);
  kernels->weighted_sum (
      self->most, (const float *[]){ self->most, self->least }, (float[]){ 1, -1 }, 2, width - 1);
  kernels->bound (bounds, self->most, width - 1);
  bokeh_blocks_add_overlapping (
      &steep, bounds, (BokehInterval){ self->step, G_MAXFLOAT }, width - 1);

  self->y = y;
  self->n_cells = 0;
  self->blocks = (BokehBlocks){ 0 };
  add_cell (self, rows, 0);
  for (BokehRun run = { 0 }; bokeh_blocks_next_run (&steep, &run, width - 1);) {
    for (int i = run.x; i < run.x + run.n; i++) {
      if (G_UNLIKELY (self->most[i] > self->step))
        add_cell (self, rows, i + 1);
    }
  }
  add_cell (self, rows, width);
}

void
bokeh_outline_trim (BokehOutline *self, BokehRows *original, int index, int y, float *row)
{
  const BokehGrid *squares = &self->sharpness->grid;
  int width = original->grid.x.count,
      border = (int) (squares->x.origin - self->coded->grid.x.origin) / 2;
  const float *coded[2];

  if (self->y != (y + 1) / 2)
    find_cells (self, (y + 1) / 2);
  if (self->n_cells == 0)
    return;
  for (int side = 0; side < 2; side++)
    coded[side] = border
        + bokeh_rows_get (self->coded, border + sample_of (&squares->y, self->y, side))
              .plane[index];
  for (BokehRun run = { 0 }; bokeh_blocks_next_run (&self->blocks, &run, width);)
    bokeh_component_load (original, y, self->original + run.x, run);
  for (const Cell *cell = self->cells; cell < self->cells + self->n_cells; cell++) {
    float outside = 0;

    for (int k = 0; k < 4; k++)
      outside +=
          cell->outside[k / 2][k % 2] * coded[k / 2][sample_of (&squares->x, cell->x, k % 2)];
    for (int x = MAX (2 * cell->x - 1, 0); x < MIN (2 * cell->x + 1, width); x++) {
      float low = MIN (row[x], outside), high = MAX (row[x], outside);

      row[x] += cell->share * (CLAMP (self->original[x], low, high) - row[x]);
    }
  }
}
