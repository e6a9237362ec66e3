/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "methods/prefix/gather.h"

#include "methods/prefix/tables.h"

#include <string.h>

/* A row is made a tile at a time, from a batch of lines at a time, so that the lines are still in
 * the first-level cache when they are added up. */
#define TILE 512
#define BATCH 12

/* Lines start on a whole vector, so that their taps into upright tables are aligned. */
#define LINE_ALIGNMENT 16

typedef struct {
  int first_line, n_lines;
  int lead, halo; /* words that its lines need before and after a tile */
  gboolean has_regions;
  int n_addends;
  const float *addends[1 + 2 * BATCH]; /* the tile so far, then each line at each of its shifts */
} Batch;

typedef struct {
  BokehRows rows;
  const BokehFormula *formula;
  BokehFixedPoint fixed;
  BokehTables *tables;

  BokehSpan *pairs;     /* for the current row */
  BokehSpanLine *lines; /* the terms of one pair that each of the formula's lines starts with */
  Batch *batches;
  int n_batches;
  float weights[BOKEH_MAX_LIMBS][1 + 2 * BATCH];
} Gatherer;

static void
add_regions (const Gatherer *self, int index, int x, int n)
{
  const BokehLine *line = &self->formula->lines[index];
  const BokehSpanLine *spans = &self->lines[index];

  for (gssize t = spans->end - spans->first; t < line->n_terms; t++) {
    const BokehTerm *term = &self->formula->terms[line->first_term + t];

    self->rows.kernels->add_region (
        spans->dst, self->pairs + term->first_pair, term->n_pairs, x, n);
  }
}

/* Adds one limb to a tile of `dst`; the first limb sets it. */
static void
gather_tile (const Gatherer *self, float *dst, int limb, int x, int n)
{
  const BokehKernels *kernels = self->rows.kernels;

  for (Batch *batch = self->batches; batch < self->batches + self->n_batches; batch++) {
    int start = x - batch->lead, length = batch->lead + n + batch->halo;
    int skip = limb == 0 && batch == self->batches;

    kernels->sum_lines (self->lines + batch->first_line, batch->n_lines, start, length);
    for (int i = 0; batch->has_regions && i < batch->n_lines; i++)
      add_regions (self, batch->first_line + i, start, length);
    batch->addends[0] = dst;
    kernels->weighted_sum (
        dst, batch->addends + skip, self->weights[limb] + skip, batch->n_addends - skip, n);
  }
}

static void
produce (BokehRows *rows, int y, const BokehRow *out)
{
  Gatherer *self = (Gatherer *) rows;
  int end = rows->grid.x.count - rows->surround;

  bokeh_tables_move_to (self->tables, y);
  for (int i = 0; i < self->formula->n_pairs; i++) {
    self->pairs[i].plus = bokeh_tables_locate (self->tables, &self->formula->pairs[i].plus);
    self->pairs[i].minus = bokeh_tables_locate (self->tables, &self->formula->pairs[i].minus);
  }

  for (int p = 0; p < rows->n_planes; p++) {
    for (int limb = 0; limb < self->fixed.n_limbs; limb++) {
      int offset = bokeh_tables_offset (self->tables, p, limb);

      for (int x = rows->surround; x < end; x += TILE)
        gather_tile (self, out->plane[p] + x, limb, offset + x, MIN (TILE, end - x));
    }
  }
}

/* `latest` holds the last two pairs that the batch has read, the older first. */
static void
compile_line (const Gatherer *self, int index, const BokehPair *latest[2])
{
  const BokehFormula *formula = self->formula;
  const BokehTerm *terms = formula->terms + formula->lines[index].first_term;
  BokehSpanLine *line = &self->lines[index];

  line->first = line->fresh = line->end = self->pairs + terms->first_pair;
  for (int t = 0; t < formula->lines[index].n_terms && terms[t].n_pairs == 1; t++, line->end++) {
    const BokehPair *pair = &formula->pairs[terms[t].first_pair];
    int held = 1;

    while (held >= 0 && !(latest[held] && memcmp (latest[held], pair, sizeof *pair) == 0))
      held--;
    if (held >= 0 && line->fresh == line->end) {
      line->repeat_weights[held] += (line->fresh++)->weight;
    } else {
      latest[0] = latest[1];
      latest[1] = pair;
    }
  }
}

static gboolean
compile_batch (const Gatherer *self, Batch *batch, BokehArena *arena)
{
  const BokehFormula *formula = self->formula;
  const BokehPair *latest[2] = { NULL };
  int end = batch->first_line + batch->n_lines;

  for (int i = batch->first_line; i < end; i++)
    batch->halo = MAX (batch->halo, formula->lines[i].fold);
  batch->lead = bokeh_round_up (batch->halo, LINE_ALIGNMENT);
  batch->n_addends = 1;

  for (int i = batch->first_line; i < end; i++) {
    BokehSpanLine *line = &self->lines[i];
    int fold = formula->lines[i].fold;

    line->dst = batch > self->batches
        ? line[-self->batches->n_lines].dst
        : bokeh_row_new (arena, TILE + 2 * formula->reach_x + LINE_ALIGNMENT);
    if (!line->dst)
      return FALSE;
    compile_line (self, i, latest);
    batch->has_regions |= line->end - line->first < formula->lines[i].n_terms;
    batch->addends[batch->n_addends++] = line->dst + batch->lead + fold;
    if (fold)
      batch->addends[batch->n_addends++] = line->dst + batch->lead - fold;
  }
  return TRUE;
}

static gboolean
compile (Gatherer *self, BokehArena *arena)
{
  const BokehFormula *formula = self->formula;

  self->n_batches = (formula->n_lines + BATCH - 1) / BATCH;
  self->pairs = bokeh_arena_new (arena, BokehSpan, formula->n_pairs);
  self->lines = bokeh_arena_new (arena, BokehSpanLine, formula->n_lines);
  self->batches = bokeh_arena_new (arena, Batch, self->n_batches);
  if (!self->pairs || !self->lines || !self->batches)
    return FALSE;

  for (const BokehTerm *term = formula->terms; term < formula->terms + formula->n_terms; term++)
    self->pairs[term->first_pair].weight = (float) (term->weight / formula->total);
  for (int limb = 0; limb < self->fixed.n_limbs; limb++) {
    for (int i = 0; i <= 2 * BATCH; i++)
      self->weights[limb][i] = i ? (float) self->fixed.units[limb] : 1;
  }

  int size = (formula->n_lines + self->n_batches - 1) / self->n_batches;
  for (int b = 0; b < self->n_batches; b++) {
    self->batches[b] =
        (Batch){ .first_line = b * size, .n_lines = MIN (size, formula->n_lines - b * size) };
    if (!compile_batch (self, &self->batches[b], arena))
      return FALSE;
  }
  return TRUE;
}

BokehRows *
bokeh_gather (
    BokehWorkspace *space, const BokehFormula *formula, BokehRows *source, BokehRange range)
{
  Gatherer *self = source
      ? bokeh_rows_new (space, sizeof *self, produce, &source->grid, source->n_planes)
      : NULL;

  if (!self)
    return NULL;
  self->formula = formula;
  self->rows.surround = source->surround;
  self->fixed = bokeh_fixed_point_for (range, formula->largest_area);
  self->tables = bokeh_tables_new (space, formula, &self->fixed, source);
  return self->tables && compile (self, &space->arena) ? &self->rows : NULL;
}

typedef struct {
  BokehFilter filter;
  BokehFormula formula;
} FormulaFilter;

static BokehRows *
open_filter (const BokehFilter *filter, BokehWorkspace *space, BokehRows *source, BokehRange range)
{
  return bokeh_gather (space, &((const FormulaFilter *) filter)->formula, source, range);
}

BokehFilter *
bokeh_formula_filter_new (BokehArena *arena, const BokehFormula *formula)
{
  FormulaFilter *self = formula->out_of_memory ? NULL : bokeh_arena_new (arena, FormulaFilter, 1);

  if (!self)
    return NULL;
  *self = (FormulaFilter){
    { formula->reach_x, formula->reach_y, open_filter, NULL, "prefix sums", FALSE }, *formula
  };
  return &self->filter;
}
