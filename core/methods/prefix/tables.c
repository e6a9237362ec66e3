/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "methods/prefix/tables.h"

#include <string.h>

/* A ring of rows. Each slot holds that row for every plane and limb. */
typedef struct {
  guint32 *words;
  int n_slots;
} Ring;

struct BokehTables {
  const BokehFormula *formula;
  const BokehFixedPoint *fixed;
  BokehRows *source;
  Ring rings[BOKEH_MAX_TABLES];
  int margin; /* words on each side of a row */
  int stride;
  float *rest;
  int first_table; /* where samples go: table 1, if it is all that uses the picture */
  guint32 *zeros;  /* a slot that stands for every row above the picture */

  int y;      /* the row that taps are relative to */
  int newest; /* the last row summed */
};

static gsize
slot_size (const BokehTables *tables)
{
  return bokeh_tables_offset (tables, tables->source->n_planes, 0);
}

static guint32 *
row_of (const BokehTables *tables, int table, int y)
{
  const Ring *ring = &tables->rings[table];
  if (y < 0)
    return tables->zeros + tables->margin;
  return ring->words + (gsize) (y % ring->n_slots) * slot_size (tables) + tables->margin;
}

/* A table keeps the rows from its highest tap down to the newest, and one for its own sum. */
static int
count_slots (const BokehFormula *formula, int table)
{
  int highest = formula->reach_y - (formula->tables[table].step_y ? 1 : 0);

  for (int i = 0; i < formula->n_pairs; i++) {
    const BokehPair *pair = &formula->pairs[i];

    if (pair->plus.table == table)
      highest = MIN (highest, pair->plus.dy);
    if (pair->minus.table == table)
      highest = MIN (highest, pair->minus.dy);
  }
  return formula->reach_y - highest + 1;
}

static gboolean
only_sums_down (const BokehFormula *formula)
{
  gboolean only = formula->n_tables > 1 && formula->tables[1].step_x == 0;

  for (int t = 2; t < formula->n_tables; t++)
    only &= formula->tables[t].parent != BOKEH_PICTURE_TABLE;
  for (int i = 0; i < formula->n_pairs; i++)
    only &= formula->pairs[i].plus.table != BOKEH_PICTURE_TABLE
        && formula->pairs[i].minus.table != BOKEH_PICTURE_TABLE;
  return only;
}

/* A line is summed as far out as the widest fold of any that it shares a batch with. */
static int
count_margin (const BokehFormula *formula)
{
  int widest_fold = 0;

  for (int i = 0; i < formula->n_lines; i++)
    widest_fold = MAX (widest_fold, formula->lines[i].fold);
  return (int) bokeh_whole_blocks (formula->reach_x + widest_fold) + 2 * BOKEH_BLOCK;
}

BokehTables *
bokeh_tables_new (BokehWorkspace *space, const BokehFormula *formula, const BokehFixedPoint *fixed,
    BokehRows *source)
{
  BokehTables *tables = bokeh_arena_new (&space->arena, BokehTables, 1);
  int width = source->grid.x.count;

  if (!tables || !bokeh_rows_keep (source, space, 1))
    return NULL;
  tables->formula = formula;
  tables->fixed = fixed;
  tables->source = source;
  tables->margin = count_margin (formula);
  tables->stride = (int) bokeh_row_stride (width + 2 * tables->margin);

  tables->first_table = only_sums_down (formula) ? 1 : BOKEH_PICTURE_TABLE;

  for (int t = tables->first_table; t < formula->n_tables; t++) {
    Ring *ring = &tables->rings[t];

    ring->n_slots = count_slots (formula, t);
    /* Too large to clear for each picture, and a table may start from any value. */
    ring->words =
        bokeh_arena_alloc (&space->arena, ring->n_slots, slot_size (tables) * sizeof (guint32));
    if (!ring->words)
      return NULL;
  }
  tables->rest = bokeh_row_new (&space->arena, width);
  tables->zeros = bokeh_arena_new (&space->arena, guint32, slot_size (tables));
  tables->newest = -1;
  return tables->rest && tables->zeros ? tables : NULL;
}

static void
quantise_row (BokehTables *tables, int y)
{
  const BokehKernels *kernels = tables->source->kernels;
  const BokehFixedPoint *fixed = tables->fixed;
  int width = tables->source->grid.x.count, reach = tables->formula->reach_x;
  gboolean inside = y < tables->source->grid.y.count;
  BokehRow row = inside ? bokeh_rows_get (tables->source, y) : (BokehRow){ 0 };

  for (int p = 0; p < tables->source->n_planes; p++) {
    for (int limb = 0; limb < fixed->n_limbs; limb++) {
      int at = bokeh_tables_offset (tables, p, limb), t = tables->first_table;
      guint32 *words = row_of (tables, t, y) + at;
      const guint32 *base = row_of (tables, t, t == BOKEH_PICTURE_TABLE ? -1 : y - 1) + at;
      const float *samples = limb ? tables->rest : row.plane[p];

      if (!inside)
        memcpy (words, base, width * sizeof *words);
      else if (limb + 1 < fixed->n_limbs)
        kernels->peel (words, tables->rest, base, samples, fixed->scales[limb], width);
      else
        kernels->quantise (words, base, samples, fixed->scales[limb], width);
      memset (words - reach, 0, reach * sizeof *words);
      memset (words + width, 0, reach * sizeof *words);
    }
  }
}

static void
sum_row (BokehTables *tables, int t, int y)
{
  const BokehKernels *kernels = tables->source->kernels;
  const BokehTable *table = &tables->formula->tables[t];
  int lead = bokeh_round_up (tables->formula->reach_x, BOKEH_BLOCK / 4);
  int n = lead + tables->source->grid.x.count + tables->formula->reach_x;
  int n_rows = tables->source->n_planes * tables->fixed->n_limbs;
  guint32 *sums = row_of (tables, t, y) - lead;
  const guint32 *parent = row_of (tables, table->parent, y) - lead;
  const guint32 *above = row_of (tables, table->step_x || table->step_y ? t : table->parent, y - 1)
      - lead - table->step_x;

  for (int at = 0; at < n_rows * tables->stride; at += tables->stride) {
    if (table->step_y || !table->step_x)
      kernels->add (sums + at, parent + at, above + at, n);
    else
      kernels->scan (sums + at, parent + at, n);
  }
}

void
bokeh_tables_move_to (BokehTables *tables, int y)
{
  int reach = tables->formula->reach_y;

  if (y < tables->y || tables->newest < y - reach)
    tables->newest = MAX (y - reach, 0) - 1;
  tables->y = y;

  while (tables->newest < y + reach) {
    quantise_row (tables, ++tables->newest);
    for (int t = tables->first_table + 1; t < tables->formula->n_tables; t++)
      sum_row (tables, t, tables->newest);
  }
}

const guint32 *
bokeh_tables_locate (const BokehTables *tables, const BokehTap *tap)
{
  return row_of (tables, tap->table, tables->y + tap->dy) + tap->dx;
}

int
bokeh_tables_offset (const BokehTables *tables, int plane, int limb)
{
  return (plane * tables->fixed->n_limbs + limb) * tables->stride;
}
