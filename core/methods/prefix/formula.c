/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "methods/prefix/formula.h"

#include <string.h>

#define FIRST_CAPACITY 64

void
bokeh_formula_init (BokehFormula *formula, BokehArena *arena)
{
  *formula = (BokehFormula){ .n_tables = 1, .arena = arena };
}

int
bokeh_formula_table (BokehFormula *formula, int parent, int step_x, int step_y)
{
  for (int t = 1; t < formula->n_tables; t++) {
    const BokehTable *table = &formula->tables[t];

    if (table->parent == parent && table->step_x == step_x && table->step_y == step_y)
      return t;
  }
  g_assert (formula->n_tables < BOKEH_MAX_TABLES);
  formula->tables[formula->n_tables] = (BokehTable){ parent, step_x, step_y };
  return formula->n_tables++;
}

/* Returns `items` with room for one more. Capacities are powers of two, so they need no field. */
static gpointer
make_room (BokehFormula *formula, gpointer items, int count, gsize size)
{
  gboolean is_full = count == 0 || (count >= FIRST_CAPACITY && (count & (count - 1)) == 0);

  if (formula->out_of_memory || !is_full)
    return items;

  gpointer larger = bokeh_arena_alloc (formula->arena, MAX (2 * count, FIRST_CAPACITY), size);
  formula->out_of_memory = !larger;
  return larger && count ? memcpy (larger, items, count * size) : larger;
}

void
bokeh_formula_set_fold (BokehFormula *formula, int fold)
{
  formula->next_fold = fold;
}

void
bokeh_formula_add_term (BokehFormula *formula, double weight, double area)
{
  gboolean starts_line = formula->out_of_memory || formula->n_lines == 0
      || formula->lines[formula->n_lines - 1].fold != formula->next_fold;

  if (starts_line)
    formula->lines = make_room (formula, formula->lines, formula->n_lines, sizeof (BokehLine));
  formula->terms = make_room (formula, formula->terms, formula->n_terms, sizeof (BokehTerm));
  if (formula->out_of_memory)
    return;
  if (starts_line)
    formula->lines[formula->n_lines++] = (BokehLine){ formula->n_terms, 0, formula->next_fold };

  BokehLine *line = &formula->lines[formula->n_lines - 1];
  formula->terms[formula->n_terms++] = (BokehTerm){ formula->n_pairs, 0, weight };
  formula->largest_area = MAX (formula->largest_area, area);
  formula->total += weight * area * (line->fold ? 2 : 1);
  line->n_terms++;
}

static void
add_pair (BokehFormula *formula, BokehTap plus, BokehTap minus)
{
  formula->pairs = make_room (formula, formula->pairs, formula->n_pairs, sizeof (BokehPair));
  if (formula->out_of_memory)
    return;

  int across = MAX (ABS (plus.dx), ABS (minus.dx)), down = MAX (ABS (plus.dy), ABS (minus.dy));
  formula->pairs[formula->n_pairs++] = (BokehPair){ plus, minus };
  formula->terms[formula->n_terms - 1].n_pairs++;
  formula->reach_x = MAX (formula->reach_x, across + formula->lines[formula->n_lines - 1].fold);
  formula->reach_y = MAX (formula->reach_y, down);
}

void
bokeh_formula_add_strip (
    BokehFormula *formula, int parent, BokehOffset first, BokehOffset step, int count, int sign)
{
  if (count <= 0)
    return;

  /* Tables run downwards, so a rising strip is taken from its other end. */
  if (step.y < 0) {
    first = (BokehOffset){ first.x + (count - 1) * step.x, first.y + (count - 1) * step.y };
    step = (BokehOffset){ -step.x, -step.y };
  }

  int table = bokeh_formula_table (formula, parent, step.x, step.y);
  BokehTap before = { table, first.x - step.x, first.y - step.y };
  BokehTap last = { table, before.dx + count * step.x, before.dy + count * step.y };
  add_pair (formula, sign > 0 ? last : before, sign > 0 ? before : last);
}

void
bokeh_formula_add_column (BokehFormula *formula, int dx, int top, int bottom)
{
  bokeh_formula_add_strip (formula, BOKEH_PICTURE_TABLE, (BokehOffset){ dx, top },
      (BokehOffset){ 0, 1 }, bottom - top + 1, 1);
}
