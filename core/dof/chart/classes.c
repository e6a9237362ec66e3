/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dof/chart/classes.h"

#include "dof/chart/fixed.h"

#define SQUARES_IN_A_TILE (BOKEH_BLOCK / BOKEH_SQUARE)

static int *
veils_on_row (const BokehChart *chart, int index)
{
  return chart->veils + (gssize) (index + 1) * (chart->squares->grid.x.count + 2) + 1;
}

/* How many squares a veil of that radius reaches, with its own. */
static int
measure_veil (const BokehChart *chart, int radius)
{
  int reach = 0;

  for (int i = 0; i < chart->n_plans; i++)
    reach = MAX (reach, bokeh_dof_plan_reach (&chart->plans[i], (radius + 1.0) / BOKEH_FIXED_UNIT));
  return bokeh_round_up (reach, BOKEH_SQUARE) / BOKEH_SQUARE + 1;
}

/* Without occlusion, the far field veils too. FALSE if nothing does. */
static gboolean
seed_veils (const BokehChart *chart)
{
  const BokehGrid *grid = &chart->squares->grid;
  gboolean occludes = chart->plans->spread == BOKEH_SPREAD_LENS;
  int sharp = bokeh_to_fixed (BOKEH_SHARP_RADIUS), latest = 0, reach = 0;

  for (int y = 0; y < grid->y.count; y++) {
    BokehRow row = bokeh_rows_get (chart->squares, y);
    BokehSides sides = bokeh_sides_in (&row);
    int *veils = veils_on_row (chart, y);

    for (int x = 0; x < grid->x.count; x++) {
      int radius = MAX (-sides.front[x], occludes ? 0 : sides.back[x]);

      if (radius >= sharp && radius != latest)
        reach = measure_veil (chart, latest = radius);
      veils[x] = radius >= sharp ? reach : 0;
    }
  }
  return reach > 0;
}

/* Half of a chamfer transform: forwards if `way` is 1, and backwards if it is -1. */
static void
spread_veils (const BokehChart *chart, int way)
{
  const BokehGrid *grid = &chart->squares->grid;

  for (int row = 0; row < grid->y.count; row++) {
    int y = way > 0 ? row : grid->y.count - 1 - row, *veils = veils_on_row (chart, y);
    const int *done = veils_on_row (chart, y - way);

    for (int x = 0; x < grid->x.count; x++)
      veils[x] = MAX (veils[x], MAX (done[x], MAX (done[x - 1], done[x + 1])) - 1);
    for (int i = 0, x = way > 0 ? 0 : grid->x.count - 1; i < grid->x.count; i++, x += way)
      veils[x] = MAX (veils[x], veils[x - way] - 1);
  }
}

static void
add_square (BokehBlocks *blocks, int x, gboolean is_in)
{
  guint tile = x / SQUARES_IN_A_TILE;

  blocks->bits[tile / 64] |= (guint64) is_in << tile % 64;
}

static void
classify_row (BokehChart *chart, int y)
{
  const BokehDofPlan *plan = chart->plans;
  const BokehGrid *grid = &chart->squares->grid;
  BokehRow row = bokeh_rows_get (chart->squares, y);
  BokehSides sides = bokeh_sides_in (&row);
  const gint16 *keenest = bokeh_fixed_plane (&row, BOKEH_KEENEST),
               *jumps = bokeh_fixed_plane (&row, BOKEH_WIDEST_JUMP);
  const int *veils = veils_on_row (chart, y);
  int sharp = bokeh_to_fixed (BOKEH_SHARP_RADIUS), jump = bokeh_to_fixed (BOKEH_JUMP * chart->unit),
      fine = bokeh_to_fixed (MAX (
          (1 - plan->fades.offset) / plan->fades.slope, chart->working ? BOKEH_DETAIL_RADIUS : 0));
  /* The coarsest tent merges what lies this many squares apart. */
  int margin = plan->levels[plan->n_levels - 1].grid.x.step < BOKEH_SQUARE ? 1 : 2;
  /* A blur within a working pixel may still be wider than one of the frame. */
  int unchanged = bokeh_to_fixed (BOKEH_SHARP_RADIUS / (float) plan->working_step), largest = 0;
  BokehBlocks edgy = { 0 }, lit = { 0 }, changed = { 0 }, keen = { 0 }, veiled = { 0 };

  for (int x = 0; x < grid->x.count; x++) {
    gboolean is_blurred = sides.back[x] >= sharp || sides.front[x] <= -sharp;
    gboolean needs_light = is_blurred || plan->spread == BOKEH_SPREAD_GATHER;

    add_square (&lit, MAX (x - margin, 0), needs_light);
    add_square (&lit, MIN (x + margin, grid->x.count - 1), needs_light);
    largest = MAX (largest, MAX (sides.back[x], -sides.front[x]));
    add_square (&edgy, x, jumps[x] > jump);
    add_square (&changed, x, MAX (sides.back[x], -sides.front[x]) >= unchanged || veils[x] > 0);
    add_square (&keen, x, keenest[x] <= fine);
    add_square (&veiled, x, veils[x] > 0);
  }
  for (int i = MAX (y - margin, 0); i < MIN (y + margin + 1, grid->y.count); i++)
    bokeh_blocks_add (&chart->lit.tiles.rows[i], &lit);
  bokeh_blocks_intersect (&keen, &changed);
  bokeh_blocks_intersect (&veiled, &keen);
  chart->edgy.tiles.rows[y] = edgy;
  chart->changed.tiles.rows[y] = changed;
  chart->fine.rows[y] = keen;
  chart->largest = MAX (chart->largest, (float) (largest + 1) / BOKEH_FIXED_UNIT);
  chart->veiled.rows[y] = veiled;
}

void
bokeh_classify (BokehChart *chart)
{
  BokehClass *const classes[] = { &chart->edgy, &chart->lit, &chart->changed };

  if (seed_veils (chart)) {
    spread_veils (chart, 1);
    spread_veils (chart, -1);
  }
  bokeh_tiles_clear (&chart->lit.tiles);
  chart->largest = 0;
  for (int y = 0; y < chart->squares->grid.y.count; y++)
    classify_row (chart, y);
  for (gsize i = 0; i < G_N_ELEMENTS (classes); i++)
    bokeh_tiles_dilate (&classes[i]->around, &classes[i]->tiles);
  chart->has_edges = bokeh_tiles_touch_rows (&chart->edgy.tiles, 0, G_MAXINT);
}
