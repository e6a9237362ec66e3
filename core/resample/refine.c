/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "resample/refine.h"

#include "resample/resample.h"

#include <math.h>

typedef struct {
  BokehRefinement *refinement;
  BokehJudgeFunc judge;
  gconstpointer data;
} Job;

typedef struct {
  BokehRows rows;
  BokehRows *draft, *redone, *shares;
} Blender;

/* Coarse samples from `first` to `last`. */
typedef struct {
  int first, last;
} Span;

gboolean
bokeh_refinement_init (
    BokehRefinement *self, BokehWorkspace *space, const BokehGrid *coarse, const BokehGrid *fine)
{
  self->fine = *fine;
  self->shares = bokeh_image_new (space, coarse, 1);
  return self->shares
      && bokeh_tiles_init (&self->tiles, &space->arena, fine->y.count * fine->y.step);
}

static void
take_most (
    const BokehKernels *kernels, float *dst, const float *a, const float *b, const float *c, int n)
{
  kernels->erode (dst, (const float *[]){ a, b, c }, 3, 1, TRUE, n);
}

/* A rim bends at its foot and at its shoulder, and not between them. So the need spreads. */
static gboolean
spread_needs (gpointer data, BokehWorkspace *space, BokehBand *band)
{
  const Job *job = data;
  BokehRows *shares = job->refinement->shares, *needs = job->judge (job->data, space);
  int width = shares->grid.x.count, last = shares->grid.y.count - 1;
  float *column = bokeh_row_new (&space->arena, width);

  if (!column || !bokeh_rows_keep (needs, space, 3))
    return FALSE;
  for (int y; bokeh_band_take (band, &y);) {
    const float *rows[3];

    for (int k = 0; k < 3; k++)
      rows[k] = bokeh_rows_get (needs, CLAMP (y + k - 1, 0, last)).plane[0];
    take_most (space->kernels, column, rows[0], rows[1], rows[2], width);
    bokeh_row_extend (column, width, 1);
    take_most (
        space->kernels, bokeh_rows_get (shares, y).plane[0], column - 1, column, column + 1, width);
  }
  return TRUE;
}

/* Those that the fine samples of tile `index` lie between. */
static Span
find_span (const BokehAxis *coarse, const BokehAxis *fine, int index, int size)
{
  double first = (fine->origin + index * size - coarse->origin) / coarse->step,
         last = first + (double) (size - fine->step) / coarse->step;

  return (Span){ CLAMP ((int) floor (first), 0, coarse->count - 1),
    CLAMP ((int) ceil (last), 0, coarse->count - 1) };
}

static gboolean
find_tiles (gpointer data, BokehWorkspace *space, BokehBand *band)
{
  const BokehRefinement *self = ((const Job *) data)->refinement;
  const BokehGrid *coarse = &self->shares->grid;
  float *most = bokeh_row_new (&space->arena, coarse->x.count);

  for (int index; most && bokeh_band_take (band, &index);) {
    Span down = find_span (&coarse->y, &self->fine.y, index, BOKEH_TILE_HEIGHT);
    BokehBlocks blocks = { 0 };

    for (int y = down.first; y <= down.last; y++) {
      const float *row = bokeh_rows_get (self->shares, y).plane[0];

      take_most (space->kernels, most, y > down.first ? most : row, row, row, coarse->x.count);
    }
    for (int x = 0; x < self->fine.x.count * self->fine.x.step; x += BOKEH_BLOCK) {
      Span across = find_span (&coarse->x, &self->fine.x, x / BOKEH_BLOCK, BOKEH_BLOCK);
      gboolean is_needed = FALSE;

      for (int i = across.first; i <= across.last; i++)
        is_needed |= most[i] > 0;
      if (is_needed)
        bokeh_blocks_add_run (&blocks, (BokehRun){ x, 1 });
    }
    self->tiles.rows[index] = blocks;
  }
  return most != NULL;
}

gboolean
bokeh_refinement_plan (
    BokehRefinement *self, BokehWorkers *workers, BokehJudgeFunc judge, gconstpointer data)
{
  Job job = { self, judge, data };

  return bokeh_workers_run (workers, self->shares->grid.y.count, spread_needs, &job)
      && bokeh_workers_run (workers, self->tiles.n_rows, find_tiles, &job);
}

static void
produce_blended (BokehRows *rows, int y, const BokehRow *out)
{
  const Blender *self = (const Blender *) rows;

  bokeh_rows_read (self->draft, y, out);
  for (BokehRun run = { 0 }; bokeh_rows_next_run (self->shares, y, &run);) {
    BokehRow redone = bokeh_rows_get (self->redone, y);
    const float *shares = bokeh_rows_get (self->shares, y).plane[0];

    for (int p = 0; p < rows->n_planes; p++)
      rows->kernels->blend (out->plane[p] + run.x, redone.plane[p] + run.x, shares + run.x, run.n);
  }
}

BokehRows *
bokeh_refinement_open (
    const BokehRefinement *refinement, BokehWorkspace *space, BokehRows *draft, BokehRows *redone)
{
  const BokehGrid *grid = &refinement->fine;
  Blender *self = bokeh_rows_keep (redone, space, 1)
      ? bokeh_rows_new (space, sizeof *self, produce_blended, grid, redone->n_planes)
      : NULL;

  if (!self)
    return NULL;
  self->redone = redone;
  self->draft = bokeh_resample (space, draft, grid, BOKEH_RESAMPLE_CUBIC);
  self->shares = bokeh_resample_tiles (
      space, refinement->shares, grid, BOKEH_RESAMPLE_LINEAR, &refinement->tiles);
  return self->draft && bokeh_rows_keep (self->shares, space, 1) ? &self->rows : NULL;
}
