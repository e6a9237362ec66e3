/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "resample/resample.h"

#include "resample/taps.h"

#include <string.h>

/* Samples beside a run that doubling it reads. */
#define APRON 4

typedef struct {
  BokehRows rows;
  BokehRows *source;
  BokehResampling resampling;
  int apron; /* along y only */

  /* Along x only */
  BokehTaps even, odd; /* of samples 0 and 1 */
  BokehEnlargement enlargement;
  float *copy;     /* of a row that threads share */
  float *filtered; /* a row before it is decimated */
  int lead, tail;  /* source samples wanted before its start and after its end */
} Resampler;

static gboolean
same_axis (const BokehAxis *a, const BokehAxis *b)
{
  return a->count == b->count && a->step == b->step && a->origin == b->origin;
}

static void
produce_along_y (BokehRows *rows, int y, const BokehRow *out)
{
  Resampler *self = (Resampler *) rows;
  const BokehAxis *from = &self->source->grid.y;
  gboolean cubic = self->resampling == BOKEH_RESAMPLE_CUBIC && rows->grid.y.step < from->step;
  const float *inputs[BOKEH_ROW_PLANES][BOKEH_MAX_TAPS];
  BokehTaps taps;

  bokeh_taps_at (&taps, from, &rows->grid.y, y, self->resampling);
  if (!cubic)
    bokeh_taps_trim (&taps);

  for (int k = 0; k < taps.count; k++) {
    int inside = CLAMP (taps.first + k, 0, from->count - 1);
    BokehRow row = bokeh_rows_get (self->source, inside);

    if (self->resampling == BOKEH_RESAMPLE_TENT && inside != taps.first + k)
      taps.weights[k] = 0;
    for (int p = 0; p < rows->n_planes; p++)
      inputs[p][k] = row.plane[p];
  }

  for (BokehRun run = { 0 }, done = { 0 }; bokeh_rows_next_run (rows, y, &run);) {
    int x = MAX (run.x - self->apron, 0),
        n = MIN (run.x + run.n + self->apron, rows->grid.x.count) - x;

    for (int p = 0; p < rows->n_planes; p++) {
      for (int k = 0; k < taps.count; k++)
        inputs[p][k] += x - done.x;
      if (cubic)
        rows->kernels->interpolate (out->plane[p] + x, inputs[p], taps.weights, n);
      else
        rows->kernels->weighted_sum (out->plane[p] + x, inputs[p], taps.weights, taps.count, n);
    }
    done.x = x;
  }
}

static BokehRows *
along_y (BokehWorkspace *space, BokehRows *source, const BokehAxis *to, BokehResampling resampling,
    const BokehTiles *wanted)
{
  if (!source || same_axis (&source->grid.y, to))
    return source;

  BokehGrid grid = { source->grid.x, *to };
  Resampler *self = bokeh_rows_new (space, sizeof *self, produce_along_y, &grid, source->n_planes);
  BokehTaps taps;

  bokeh_taps_at (&taps, &source->grid.y, to, 0, resampling);
  if (!self
      || !bokeh_rows_keep (source, space, resampling == BOKEH_RESAMPLE_LINEAR ? 2 : taps.count))
    return NULL;
  self->source = source;
  self->resampling = resampling;
  self->rows.wanted = wanted;
  self->apron = grid.x.step > 1 && resampling == BOKEH_RESAMPLE_CUBIC ? APRON : 0;
  return &self->rows;
}

static void
extend_row (const Resampler *self, float *row)
{
  int width = self->source->grid.x.count;
  gboolean repeat = self->resampling != BOKEH_RESAMPLE_TENT;

  for (int i = 1; i <= self->lead; i++)
    row[-i] = repeat ? row[0] : 0;
  for (int i = 0; i < self->tail; i++)
    row[width + i] = repeat ? row[width - 1] : 0;
}

/* With a whole ratio, every sample has the same taps. */
static void
reduce_row (const Resampler *self, float *dst, const float *src, int ratio)
{
  const BokehKernels *kernels = self->rows.kernels;
  const BokehTaps *taps = &self->even;
  const float *shifted[BOKEH_MAX_TAPS];
  int width = self->rows.grid.x.count;

  if (ratio == 3 || ratio == 4) {
    kernels->reduce_row (dst, src + taps->first, taps->weights, ratio, width);
    return;
  }

  for (int k = 0; k < taps->count; k++)
    shifted[k] = src + taps->first + k;
  kernels->weighted_sum (ratio == 1 ? dst : self->filtered, shifted, taps->weights, taps->count,
      (width - 1) * ratio + 1);
  for (gssize i = 0; ratio > 1 && i < width; i++)
    dst[i] = self->filtered[i * ratio];
}

/* Halving and doubling are the common ratios, and the only ones that skip what is not wanted. */
static void
scale_runs (const Resampler *self, int y, float *dst, const float *src)
{
  const BokehRows *rows = &self->rows;

  for (BokehRun run = { 0 }; bokeh_rows_next_run (rows, y, &run);) {
    if (rows->grid.x.step > self->source->grid.x.step)
      rows->kernels->halve_row (
          dst + run.x, src + 2 * (gssize) run.x + self->even.first, self->even.weights, run.n);
    else
      bokeh_taps_double (
          rows->kernels, dst + run.x, src + run.x / 2, &self->even, &self->odd, run.n);
  }
}

static void
produce_along_x (BokehRows *rows, int y, const BokehRow *out)
{
  Resampler *self = (Resampler *) rows;
  int from = self->source->grid.x.step, to = rows->grid.x.step;
  BokehRow in = bokeh_rows_get (self->source, y);

  for (int p = 0; p < rows->n_planes; p++) {
    if (self->copy)
      in.plane[p] = memcpy (self->copy, in.plane[p], self->source->grid.x.count * sizeof (float));
    extend_row (self, in.plane[p]);
    if (to >= from && to != 2 * from)
      reduce_row (self, out->plane[p], in.plane[p], to / from);
    else if (to < from && from != 2 * to)
      rows->kernels->enlarge_row (
          out->plane[p], in.plane[p], &self->enlargement, rows->grid.x.count);
    else
      scale_runs (self, y, out->plane[p], in.plane[p]);
  }
}

static gboolean
tabulate_enlargement (Resampler *self, BokehArena *arena)
{
  BokehEnlargement *table = &self->enlargement;
  const BokehAxis *to = &self->rows.grid.x;
  int padded = (int) bokeh_whole_blocks (to->count);

  if (!(table->first = bokeh_arena_new (arena, int, padded)))
    return FALSE;
  for (int k = 0; k < 4; k++) {
    if (!(table->weights[k] = bokeh_arena_new (arena, float, padded)))
      return FALSE;
  }

  for (int i = 0; i < padded; i++) {
    BokehTaps taps;

    bokeh_taps_at (&taps, &self->source->grid.x, to, MIN (i, to->count - 1), self->resampling);
    table->first[i] = taps.first;
    for (int k = 0; k < 4; k++)
      table->weights[k][i] = taps.weights[k];
  }
  return TRUE;
}

static BokehRows *
along_x (BokehWorkspace *space, BokehRows *source, const BokehAxis *to, BokehResampling resampling,
    const BokehTiles *wanted)
{
  if (!source || same_axis (&source->grid.x, to))
    return source;

  const BokehAxis *from = &source->grid.x;
  BokehGrid grid = { *to, source->grid.y };
  Resampler *self = bokeh_rows_new (space, sizeof *self, produce_along_x, &grid, source->n_planes);
  BokehTaps last;

  if (!self || !bokeh_rows_keep (source, space, 1))
    return NULL;
  self->source = source;
  self->resampling = resampling;
  self->rows.wanted = wanted;
  if (!(source->whole ? source->whole : source)->produce
      && !(self->copy = bokeh_row_new (&space->arena, from->count)))
    return NULL;
  bokeh_taps_at (&self->even, from, to, 0, resampling);
  bokeh_taps_at (&self->odd, from, to, 1, resampling);
  bokeh_taps_at (&last, from, to, to->count - 1, resampling);
  self->lead = -self->even.first;
  self->tail = last.first + last.count - from->count;

  if (to->step < from->step && from->step != 2 * to->step
      && !tabulate_enlargement (self, &space->arena))
    return NULL;
  if (to->step == from->step || to->step > 4 * from->step)
    bokeh_taps_trim (&self->even);
  if (to->step > 4 * from->step) {
    self->filtered = bokeh_row_new (&space->arena, to->count * (to->step / from->step));
    if (!self->filtered)
      return NULL;
  }
  return &self->rows;
}

BokehRows *
bokeh_resample_tiles (BokehWorkspace *space, BokehRows *source, const BokehGrid *grid,
    BokehResampling resampling, const BokehTiles *wanted)
{
  /* Work along x is the dearer, so it goes where there are fewer rows. A cubic doubling costs the
   * same either way, and goes last so that the four rows that are kept are short. */
  if (source && grid->y.step < source->grid.y.step
      && !(resampling == BOKEH_RESAMPLE_CUBIC && source->grid.x.step == 2 * grid->x.step))
    return along_y (space, along_x (space, source, &grid->x, resampling, source->wanted), &grid->y,
        resampling, wanted);
  return along_x (
      space, along_y (space, source, &grid->y, resampling, wanted), &grid->x, resampling, wanted);
}

BokehRows *
bokeh_resample (
    BokehWorkspace *space, BokehRows *source, const BokehGrid *grid, BokehResampling resampling)
{
  return bokeh_resample_tiles (space, source, grid, resampling, source ? source->wanted : NULL);
}
