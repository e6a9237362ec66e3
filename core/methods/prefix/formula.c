/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "methods/prefix/formula.h"

#include <string.h>

#define FIRST_CAPACITY 64

void
bokeh_recipe_init (BokehRecipe *recipe, BokehArena *arena)
{
  *recipe = (BokehRecipe){ .n_tables = 1, .arena = arena };
}

int
bokeh_recipe_table (BokehRecipe *recipe, int parent, int step_x, int step_y)
{
  for (int t = 1; t < recipe->n_tables; t++) {
    const BokehTable *table = &recipe->tables[t];

    if (table->parent == parent && table->step_x == step_x && table->step_y == step_y)
      return t;
  }
  g_assert (recipe->n_tables < BOKEH_MAX_TABLES);
  recipe->tables[recipe->n_tables] = (BokehTable){ parent, step_x, step_y };
  return recipe->n_tables++;
}

/* Returns `items` with room for one more. Capacities are powers of two, so they need no field. */
static gpointer
make_room (BokehRecipe *recipe, gpointer items, int count, gsize size)
{
  gboolean is_full = count == 0 || (count >= FIRST_CAPACITY && (count & (count - 1)) == 0);

  if (recipe->out_of_memory || !is_full)
    return items;

  gpointer larger = bokeh_arena_alloc (recipe->arena, MAX (2 * count, FIRST_CAPACITY), size);
  recipe->out_of_memory = !larger;
  return larger && count ? memcpy (larger, items, count * size) : larger;
}

void
bokeh_recipe_set_fold (BokehRecipe *recipe, int fold)
{
  recipe->next_fold = fold;
}

void
bokeh_recipe_add_term (BokehRecipe *recipe, double weight, double area)
{
  gboolean starts_line = recipe->out_of_memory || recipe->n_lines == 0
      || recipe->lines[recipe->n_lines - 1].fold != recipe->next_fold;

  if (starts_line)
    recipe->lines = make_room (recipe, recipe->lines, recipe->n_lines, sizeof (BokehLine));
  recipe->terms = make_room (recipe, recipe->terms, recipe->n_terms, sizeof (BokehTerm));
  if (recipe->out_of_memory)
    return;
  if (starts_line)
    recipe->lines[recipe->n_lines++] = (BokehLine){ recipe->n_terms, 0, recipe->next_fold };

  BokehLine *line = &recipe->lines[recipe->n_lines - 1];
  recipe->terms[recipe->n_terms++] = (BokehTerm){ recipe->n_pairs, 0, weight };
  recipe->largest_area = MAX (recipe->largest_area, area);
  recipe->total += weight * area * (line->fold ? 2 : 1);
  line->n_terms++;
}

static void
add_pair (BokehRecipe *recipe, BokehTap plus, BokehTap minus)
{
  recipe->pairs = make_room (recipe, recipe->pairs, recipe->n_pairs, sizeof (BokehPair));
  if (recipe->out_of_memory)
    return;

  int across = MAX (ABS (plus.dx), ABS (minus.dx)), down = MAX (ABS (plus.dy), ABS (minus.dy));
  recipe->pairs[recipe->n_pairs++] = (BokehPair){ plus, minus };
  recipe->terms[recipe->n_terms - 1].n_pairs++;
  recipe->reach_x = MAX (recipe->reach_x, across + recipe->lines[recipe->n_lines - 1].fold);
  recipe->reach_y = MAX (recipe->reach_y, down);
}

void
bokeh_recipe_add_strip (
    BokehRecipe *recipe, int parent, BokehOffset first, BokehOffset step, int count, int sign)
{
  if (count <= 0)
    return;

  /* Tables run downwards, so a rising strip is taken from its other end. */
  if (step.y < 0) {
    first = (BokehOffset){ first.x + (count - 1) * step.x, first.y + (count - 1) * step.y };
    step = (BokehOffset){ -step.x, -step.y };
  }

  int table = bokeh_recipe_table (recipe, parent, step.x, step.y);
  BokehTap before = { table, first.x - step.x, first.y - step.y };
  BokehTap last = { table, before.dx + count * step.x, before.dy + count * step.y };
  add_pair (recipe, sign > 0 ? last : before, sign > 0 ? before : last);
}

void
bokeh_recipe_add_column (BokehRecipe *recipe, int dx, int top, int bottom)
{
  bokeh_recipe_add_strip (recipe, BOKEH_PICTURE_TABLE, (BokehOffset){ dx, top },
      (BokehOffset){ 0, 1 }, bottom - top + 1, 1);
}
