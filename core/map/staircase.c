/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "map/staircase.h"

#include <math.h>
#include <string.h>

/* Neighbours that differ by this much make a step. Lossy compression leaves smaller ripples. */
#define LEAST_STEP 0.25F

/* A staircase has at least this many steps that are one cell from the step before. Rectangles,
 * whose corners happen to fit some grid, have none. */
#define LEAST_STAIRS 6

/* A scaler's rounding errors may put one step off the grid for each so many stairs. */
#define STAIRS_PER_MISFIT 10

/* No network or tracker gives a mask of fewer cells along its longer side. */
#define LEAST_CELLS 48

/* The columns or the rows of a mask. */
typedef struct {
  guint8 *steps; /* Each marks a step between this one and the one before, anywhere along them. */
  int size;
} Axis;

typedef struct {
  BokehRows rows;
  BokehRows *source;
  int *columns; /* Each cell starts in this column of the source, and ends before the next. */
  float *sums;
  double bias;
} Reducer;

typedef struct {
  BokehRows rows;
  BokehRows *source;
  float *sums; /* This row has one more sample at each end. */
} Feather;

static int
find_start (int cell, int n_cells, int size, double bias)
{
  return (int) ((double) cell * size / n_cells + bias);
}

/* Counts the steps that are one cell from the step before. Gives -1 if the steps do not fit the
 * cells. */
static int
count_stairs (const Axis *axis, int n_cells, double bias)
{
  int count = 0, n_misfits = 0, before = G_MININT;

  for (int i = 1; i < axis->size; i++) {
    if (!axis->steps[i])
      continue;

    int cell = (int) ((i + 0.5) * n_cells / axis->size + 0.25);
    if (find_start (cell, n_cells, axis->size, bias) == i)
      count += cell - 1 == before;
    else if (++n_misfits > 2 + count / STAIRS_PER_MISFIT)
      return -1;
    before = cell;
  }
  return before == G_MININT || n_misfits > count / STAIRS_PER_MISFIT ? -1 : count;
}

static gboolean
fits (const BokehStaircase *grid, const Axis *columns, const Axis *rows)
{
  int across = grid->height > 0 && grid->height <= rows->size
      ? count_stairs (columns, grid->width, grid->bias)
      : -1,
      down = across < 0 ? -1 : count_stairs (rows, grid->height, grid->bias);

  return down >= 0 && across + down >= LEAST_STAIRS;
}

/* Finds the coarsest grid that has all the steps on its lines. Either its cells are square, or it
 * is, as a network's output is. With `is_whole`, its cells are a whole number of pixels. */
static BokehStaircase
find_grid (const Axis *columns, const Axis *rows, gboolean is_whole)
{
  const double biases[] = { 0.5 - 1e-6, 0.5 + 1e-6, 1 - 1e-6 };
  const int longer = MAX (columns->size, rows->size);

  for (int n = LEAST_CELLS; 2 * n <= longer; n++) {
    if ((longer % n == 0) != is_whole)
      continue;
    for (gsize i = 0; i < G_N_ELEMENTS (biases); i++) {
      const BokehStaircase grids[] = {
        { .width = (int) lround ((double) n * columns->size / longer),
            .height = (int) lround ((double) n * rows->size / longer),
            .bias = biases[i] },
        { .width = MIN (n, columns->size), .height = MIN (n, rows->size), .bias = biases[i] },
      };

      for (gsize j = 0; j < G_N_ELEMENTS (grids); j++) {
        if (fits (&grids[j], columns, rows))
          return grids[j];
      }
    }
  }
  return (BokehStaircase){ 0 };
}

gboolean
bokeh_staircase_find (BokehStaircase *self, BokehWorkspace *space, BokehRows *mask)
{
  if (!bokeh_rows_keep (mask, space, 2))
    return FALSE;

  const int width = mask->grid.x.count, height = mask->grid.y.count;
  const Axis columns = { bokeh_arena_new (&space->arena, guint8, width), width },
             rows = { bokeh_arena_new (&space->arena, guint8, height), height };
  guint8 *steps = columns.steps;
  int has_grey = FALSE;

  if (!columns.steps || !rows.steps)
    return FALSE;
  for (int y = 0; y < height; y++) {
    const float *above = bokeh_rows_get (mask, MAX (y - 1, 0)).plane[0],
                *row = bokeh_rows_get (mask, y).plane[0];
    int has_step = FALSE;

    for (int x = 1; x < width; x++) {
      steps[x] |= fabsf (row[x] - row[x - 1]) > LEAST_STEP;
      has_step |= fabsf (row[x] - above[x]) > LEAST_STEP;
      has_grey |= fabsf (row[x] - 0.5F) < 0.5F - LEAST_STEP;
    }
    rows.steps[y] = (guint8) has_step;
  }
  /* A small subject fits several grids of nearly one size, and a whole factor is the likeliest. */
  *self = find_grid (&columns, &rows, TRUE);
  if (self->width == 0)
    *self = find_grid (&columns, &rows, FALSE);
  self->is_aliased =
      !has_grey && fits (&(BokehStaircase){ .width = width, .height = height }, &columns, &rows);
  return TRUE;
}

static void
produce_reduced (BokehRows *rows, int y, const BokehRow *out)
{
  const Reducer *self = (const Reducer *) rows;
  const BokehGrid *fine = &self->source->grid;
  const int top = find_start (y, rows->grid.y.count, fine->y.count, self->bias),
            bottom = find_start (y + 1, rows->grid.y.count, fine->y.count, self->bias);

  memset (self->sums, 0, fine->x.count * sizeof (float));
  for (int j = top; j < bottom; j++)
    rows->kernels->weighted_sum (self->sums,
        (const float *[]){ self->sums, bokeh_rows_get (self->source, j).plane[0] },
        (float[]){ 1, 1 }, 2, fine->x.count);
  for (int x = 0; x < rows->grid.x.count; x++) {
    float sum = 0;

    for (int i = self->columns[x]; i < self->columns[x + 1]; i++)
      sum += self->sums[i];
    out->plane[0][x] = sum / (float) ((bottom - top) * (self->columns[x + 1] - self->columns[x]));
  }
}

BokehRows *
bokeh_staircase_open (BokehWorkspace *space, BokehRows *mask, const BokehStaircase *staircase)
{
  const BokehGrid grid = bokeh_pixel_grid (staircase->width, staircase->height);
  Reducer *self = bokeh_rows_keep (mask, space, 1)
      ? bokeh_rows_new (space, sizeof *self, produce_reduced, &grid, 1)
      : NULL;

  if (!self)
    return NULL;
  g_assert (grid.x.count <= mask->grid.x.count && grid.y.count <= mask->grid.y.count);
  self->source = mask;
  self->bias = staircase->bias;
  self->sums = bokeh_row_new (&space->arena, mask->grid.x.count);
  self->columns = bokeh_arena_new (&space->arena, int, grid.x.count + 1);
  if (!self->sums || !self->columns)
    return NULL;
  for (int x = 0; x <= grid.x.count; x++)
    self->columns[x] = find_start (x, grid.x.count, mask->grid.x.count, self->bias);
  return &self->rows;
}

static void
produce_feathered (BokehRows *rows, int y, const BokehRow *out)
{
  static const float weights[] = { 0.25F, 0.5F, 0.25F };
  const Feather *self = (const Feather *) rows;
  const int width = rows->grid.x.count;
  const float *lines[3];
  float *sums = self->sums;

  for (int j = 0; j < 3; j++)
    lines[j] = bokeh_rows_get (self->source, CLAMP (y + j - 1, 0, rows->grid.y.count - 1)).plane[0];
  rows->kernels->weighted_sum (sums + 1, lines, weights, 3, width);
  sums[0] = sums[1];
  sums[width + 1] = sums[width];
  rows->kernels->weighted_sum (
      out->plane[0], (const float *[]){ sums, sums + 1, sums + 2 }, weights, 3, width);
  for (int x = 0; x < width; x++)
    out->plane[0][x] = CLAMP (2 * out->plane[0][x], lines[1][x], 1);
}

BokehRows *
bokeh_staircase_feather (BokehWorkspace *space, BokehRows *mask)
{
  Feather *self = bokeh_rows_keep (mask, space, 3)
      ? bokeh_rows_new (space, sizeof *self, produce_feathered, &mask->grid, 1)
      : NULL;

  if (!self)
    return NULL;
  self->source = mask;
  self->sums = bokeh_row_new (&space->arena, mask->grid.x.count + 2);
  return self->sums ? &self->rows : NULL;
}
