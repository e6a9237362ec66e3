/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "uniform/borders.h"

#include "resample/resample.h"

#include <math.h>
#include <string.h>

/* Samples at each end of a reduced axis that may be partly outside the frame. */
#define PARTIAL_SAMPLES 3

/* Of the largest share in the picture. */
#define LEAST_SHARE 1e-3F
#define NEGLIGIBLE 2e-6F

typedef struct {
  BokehRows rows;
  const BokehBorders *borders;
  BokehRows *source, *sharp;
  float *factors;
  int factors_row;      /* of the small picture */
  gboolean is_interior; /* the factors are 1 away from the row's ends */
} Corrector;

/* The sample of the small axis that stands for `index` of the whole one. */
static int
shrink (int index, int whole, int small)
{
  return index <= small / 2 ? index : MAX (index - (whole - small), small / 2);
}

/* The coverage of the small axis, whose length goes to `count`. */
static const float *
small_coverage (
    BokehArena *arena, const BokehAxis *axis, const BokehAxis *decoded, int reach, int *count)
{
  float *coverage = bokeh_arena_new (arena, float, axis->count);
  int small = MIN (axis->count, 2 * (reach + PARTIAL_SAMPLES) + 1), tail = small / 2;

  if (coverage) {
    bokeh_axis_coverage (axis, decoded, NULL, coverage);
    memmove (coverage + small - tail, coverage + axis->count - tail, tail * sizeof (float));
  }
  *count = small;
  return coverage;
}

gboolean
bokeh_borders_init (BokehBorders *borders, BokehWorkspace *space, const BokehGrid *decoded,
    const BokehGrid *grid, int reach_x, int reach_y)
{
  BokehGrid small = *grid;
  const float *across =
      small_coverage (&space->arena, &grid->x, &decoded->x, reach_x, &small.x.count);
  const float *down =
      small_coverage (&space->arena, &grid->y, &decoded->y, reach_y, &small.y.count);

  borders->grid = *grid;
  borders->ones = bokeh_image_new (space, &small, 1);
  borders->shares = bokeh_image_new (space, &small, 1);
  if (!across || !down || !borders->ones || !borders->shares)
    return FALSE;

  for (int y = 0; y < small.y.count; y++) {
    float *row = bokeh_rows_get (borders->ones, y).plane[0];

    for (int x = 0; x < bokeh_whole_blocks (small.x.count); x++)
      row[x] = x < small.x.count ? across[x] * down[y] : 0;
  }
  return TRUE;
}

void
bokeh_borders_find_gaps (BokehBorders *borders)
{
  BokehPlane shares = bokeh_image_plane (borders->shares, 0);
  float least = INFINITY, largest = 1e-20F;

  for (int y = 0; y < shares.height; y++) {
    const float *row = bokeh_plane_row (&shares, y);

    for (int x = 0; x < shares.width; x++) {
      least = MIN (least, row[x]);
      largest = MAX (largest, row[x]);
    }
  }
  borders->least_share = largest * LEAST_SHARE;
  borders->has_gaps = least < borders->least_share;
}

static void
fill_gaps (const Corrector *self, int y, int small_y, const BokehRow *out)
{
  const BokehBorders *borders = self->borders;
  const float *shares = bokeh_rows_get (borders->shares, small_y).plane[0];
  const float *ones = bokeh_rows_get (borders->ones, small_y).plane[0];
  BokehRow sharp = bokeh_rows_get (self->sharp, y);

  for (int x = 0; x < borders->grid.x.count; x++) {
    int small_x = shrink (x, borders->grid.x.count, borders->shares->grid.x.count);

    for (int p = 0; shares[small_x] < borders->least_share && p < self->rows.n_planes; p++)
      out->plane[p][x] = sharp.plane[p][x] / ones[small_x];
  }
}

static void
produce (BokehRows *rows, int y, const BokehRow *out)
{
  Corrector *self = (Corrector *) rows;
  BokehRows *shares = self->borders->shares;
  int width = rows->grid.x.count, small_y = shrink (y, rows->grid.y.count, shares->grid.y.count);
  int end = bokeh_round_up (shares->grid.x.count / 2, BOKEH_BLOCK), last = width - end;

  if (self->factors_row != small_y) {
    const float *share = bokeh_rows_get (shares, small_y).plane[0];

    for (int x = 0; x < width; x++)
      self->factors[x] =
          1 / MAX (share[shrink (x, width, shares->grid.x.count)], self->borders->least_share);
    self->factors_row = small_y;
    self->is_interior = last > end && fabsf (self->factors[end] - 1) < NEGLIGIBLE;
  }

  bokeh_rows_read (self->source, y, out);
  for (int p = 0; p < rows->n_planes; p++) {
    float *row = out->plane[p];

    rows->kernels->multiply (row, row, self->factors, self->is_interior ? end : width);
    if (self->is_interior)
      rows->kernels->multiply (row + last, row + last, self->factors + last, end);
  }
  if (self->borders->has_gaps)
    fill_gaps (self, y, small_y, out);
}

BokehRows *
bokeh_borders_correct (
    BokehWorkspace *space, const BokehBorders *borders, BokehRows *source, BokehRows *sharp)
{
  if (!source)
    return NULL;

  Corrector *self = bokeh_rows_new (space, sizeof *self, produce, &borders->grid, source->n_planes);
  if (!self)
    return NULL;
  self->borders = borders;
  self->source = source;
  self->sharp = sharp;
  self->factors = bokeh_row_new (&space->arena, borders->grid.x.count);
  self->factors_row = -1;
  return self->factors ? &self->rows : NULL;
}
