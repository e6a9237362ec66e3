/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "prefix/gather.h"

#include "prefix/tables.h"

#include <string.h>

/* A row is made a tile at a time, from a batch of lines at a time, so that the lines are still in
 * the first-level cache when they are added up. */
#define TILE 512
#define BATCH 12

/* Lines start on a whole vector, so that their taps into upright tables are aligned. */
#define LINE_ALIGNMENT 16

typedef struct {
  BokehRows rows;
  const BokehRecipe *recipe;
  BokehFixedPoint fixed;
  BokehTables *tables;

  BokehSpan *pairs;     /* for the current row */
  BokehSpanLine *lines; /* the terms of one pair that each of the recipe's lines starts with */
} Gatherer;

/* Adds a batch of lines to a tile of `dst`, or sets it if `weight_so_far` is 0. */
static void
gather_batch (
    const Gatherer *self, int first, float *dst, float weight_so_far, float unit, int x, int n)
{
  const BokehKernels *kernels = self->rows.kernels;
  const BokehRecipe *recipe = self->recipe;
  int end = MIN (first + BATCH, recipe->n_lines), halo = 0, count = weight_so_far != 0;
  const float *addends[1 + 2 * BATCH] = { dst };
  float weights[1 + 2 * BATCH] = { weight_so_far };

  for (int i = first; i < end; i++)
    halo = MAX (halo, recipe->lines[i].fold);
  int lead = bokeh_round_up (halo, LINE_ALIGNMENT), length = lead + n + halo;
  kernels->sum_lines (self->lines + first, end - first, x - lead, length);

  for (int i = first; i < end; i++) {
    const BokehLine *line = &recipe->lines[i];
    float *sums = self->lines[i].dst;

    for (int t = self->lines[i].count; t < line->n_terms; t++) {
      const BokehTerm *term = &recipe->terms[line->first_term + t];
      kernels->add_region (sums, self->pairs + term->first_pair, term->n_pairs, x - lead, length);
    }
    for (int side = line->fold ? -1 : 1; side <= 1; side += 2) {
      addends[count] = sums + lead + (gssize) side * line->fold;
      weights[count++] = unit;
    }
  }
  kernels->weighted_sum (dst, addends, weights, count, n);
}

static void
produce (BokehRows *rows, int y, const BokehRow *out)
{
  Gatherer *self = (Gatherer *) rows;
  int width = rows->grid.x.count;

  bokeh_tables_move_to (self->tables, y);
  for (int i = 0; i < self->recipe->n_pairs; i++) {
    self->pairs[i].plus = bokeh_tables_locate (self->tables, &self->recipe->pairs[i].plus);
    self->pairs[i].minus = bokeh_tables_locate (self->tables, &self->recipe->pairs[i].minus);
  }

  for (int p = 0; p < rows->n_planes; p++) {
    for (int limb = 0; limb < self->fixed.n_limbs; limb++) {
      int offset = bokeh_tables_offset (self->tables, p, limb);

      for (int x = 0; x < width; x += TILE) {
        for (int line = 0; line < self->recipe->n_lines; line += BATCH) {
          gather_batch (self, line, out->plane[p] + x, limb > 0 || line > 0 ? 1 : 0,
              (float) self->fixed.units[limb], offset + x, MIN (TILE, width - x));
        }
      }
    }
  }
}

/* `latest` holds the last two pairs that the batch has read, the older first. */
static void
compile_line (const Gatherer *self, int index, const BokehPair *latest[2])
{
  const BokehRecipe *recipe = self->recipe;
  const BokehTerm *terms = recipe->terms + recipe->lines[index].first_term;
  BokehSpanLine *line = &self->lines[index];

  line->spans = self->pairs + terms->first_pair;
  for (; line->count < recipe->lines[index].n_terms && terms[line->count].n_pairs == 1;
       line->count++) {
    const BokehPair *pair = &recipe->pairs[terms[line->count].first_pair];
    int held = 1;

    while (held >= 0 && !(latest[held] && memcmp (latest[held], pair, sizeof *pair) == 0))
      held--;
    if (held >= 0 && line->n_repeats == line->count) {
      line->repeat_weights[held] += line->spans[line->n_repeats++].weight;
    } else {
      latest[0] = latest[1];
      latest[1] = pair;
    }
  }
}

static gboolean
compile (Gatherer *self, BokehArena *arena)
{
  const BokehRecipe *recipe = self->recipe;
  const BokehPair *latest[2] = { NULL };

  self->pairs = bokeh_arena_new (arena, BokehSpan, recipe->n_pairs);
  self->lines = bokeh_arena_new (arena, BokehSpanLine, recipe->n_lines);
  if (!self->pairs || !self->lines)
    return FALSE;
  for (const BokehTerm *term = recipe->terms; term < recipe->terms + recipe->n_terms; term++)
    self->pairs[term->first_pair].weight = (float) (term->weight / recipe->total);

  for (int i = 0; i < recipe->n_lines; i++) {
    self->lines[i].dst = i >= BATCH
        ? self->lines[i - BATCH].dst
        : bokeh_row_new (arena, TILE + 2 * recipe->reach_x + LINE_ALIGNMENT);
    if (!self->lines[i].dst)
      return FALSE;
    if (i % BATCH == 0)
      latest[0] = latest[1] = NULL;
    compile_line (self, i, latest);
  }
  return TRUE;
}

BokehRows *
bokeh_gather (BokehWorkspace *space, const BokehRecipe *recipe, BokehRows *source, BokehRange range)
{
  Gatherer *self = source
      ? bokeh_rows_new (space, sizeof *self, produce, &source->grid, source->n_planes)
      : NULL;

  if (!self)
    return NULL;
  self->recipe = recipe;
  self->fixed = bokeh_fixed_point_for (range, recipe->largest_area);
  self->tables = bokeh_tables_new (space, recipe, &self->fixed, source);
  return self->tables && compile (self, &space->arena) ? &self->rows : NULL;
}
