/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dof/prepass/classes.h"

#include "dof/prepass/fixed.h"

#define SQUARES_IN_A_TILE (BOKEH_BLOCK / BOKEH_SQUARE)

static int *
coverage_on_row (const BokehPrepass *prepass, int index)
{
  return prepass->near_coverages + (gssize) (index + 1) * (prepass->squares->grid.x.count + 2) + 1;
}

/* How many squares a blur of that radius reaches, with its own. */
static int
measure_coverage (const BokehPrepass *prepass, int radius)
{
  int reach = 0;

  for (int i = 0; i < prepass->n_plans; i++)
    reach =
        MAX (reach, bokeh_dof_plan_reach (&prepass->plans[i], (radius + 1.0) / BOKEH_FIXED_UNIT));
  return bokeh_round_up (reach, BOKEH_SQUARE) / BOKEH_SQUARE + 1;
}

/* Without occlusion, the far field covers too. FALSE if nothing does. */
static gboolean
seed_coverage (const BokehPrepass *prepass)
{
  const BokehGrid *grid = &prepass->squares->grid;
  gboolean occludes = prepass->plans->spread == BOKEH_SPREAD_LENS;
  int sharp = bokeh_to_fixed (BOKEH_SHARP_RADIUS), latest = 0, reach = 0;

  for (int y = 0; y < grid->y.count; y++) {
    BokehRow row = bokeh_rows_get (prepass->squares, y);
    BokehSides sides = bokeh_sides_in (&row);
    int *near_coverages = coverage_on_row (prepass, y);

    for (int x = 0; x < grid->x.count; x++) {
      int radius = MAX (-sides.front[x], occludes ? 0 : sides.back[x]);

      if (radius >= sharp && radius != latest)
        reach = measure_coverage (prepass, latest = radius);
      near_coverages[x] = radius >= sharp ? reach : 0;
    }
  }
  return reach > 0;
}

/* Half of a chamfer transform: forwards if `way` is 1, and backwards if it is -1. */
static void
spread_coverage (const BokehPrepass *prepass, int way)
{
  const BokehGrid *grid = &prepass->squares->grid;

  for (int row = 0; row < grid->y.count; row++) {
    int y = way > 0 ? row : grid->y.count - 1 - row, *near_coverages = coverage_on_row (prepass, y);
    const int *done = coverage_on_row (prepass, y - way);

    for (int x = 0; x < grid->x.count; x++)
      near_coverages[x] =
          MAX (near_coverages[x], MAX (done[x], MAX (done[x - 1], done[x + 1])) - 1);
    for (int i = 0, x = way > 0 ? 0 : grid->x.count - 1; i < grid->x.count; i++, x += way)
      near_coverages[x] = MAX (near_coverages[x], near_coverages[x - way] - 1);
  }
}

static void
add_square (BokehBlocks *blocks, int x, gboolean is_in)
{
  guint tile = x / SQUARES_IN_A_TILE;

  blocks->bits[tile / 64] |= (guint64) is_in << tile % 64;
}

static void
classify_row (BokehPrepass *prepass, int y)
{
  const BokehDofPlan *plan = prepass->plans;
  const BokehGrid *grid = &prepass->squares->grid;
  BokehRow row = bokeh_rows_get (prepass->squares, y);
  BokehSides sides = bokeh_sides_in (&row);
  const gint16 *least_coc = bokeh_fixed_plane (&row, BOKEH_LEAST_COC),
               *jumps = bokeh_fixed_plane (&row, BOKEH_WIDEST_JUMP);
  const int *near_coverages = coverage_on_row (prepass, y);
  int sharp = bokeh_to_fixed (BOKEH_SHARP_RADIUS),
      jump = bokeh_to_fixed (BOKEH_JUMP * prepass->unit),
      fine = bokeh_to_fixed (MAX ((1 - plan->fades.offset) / plan->fades.slope,
          prepass->working ? BOKEH_DETAIL_RADIUS : 0));
  /* The coarsest tent merges what lies this many squares apart. */
  int margin = plan->levels[plan->n_levels - 1].grid.x.step < BOKEH_SQUARE ? 1 : 2;
  /* A blur within a working pixel may still be wider than one of the frame. */
  int unchanged = bokeh_to_fixed (BOKEH_SHARP_RADIUS / (float) plan->working_step), largest = 0;
  BokehBlocks edgy = { 0 }, lit = { 0 }, changed = { 0 }, low_coc = { 0 }, covered = { 0 };

  for (int x = 0; x < grid->x.count; x++) {
    gboolean is_blurred = sides.back[x] >= sharp || sides.front[x] <= -sharp;
    gboolean needs_light = is_blurred || plan->spread == BOKEH_SPREAD_GATHER;

    add_square (&lit, MAX (x - margin, 0), needs_light);
    add_square (&lit, MIN (x + margin, grid->x.count - 1), needs_light);
    largest = MAX (largest, MAX (sides.back[x], -sides.front[x]));
    add_square (&edgy, x, jumps[x] > jump);
    add_square (
        &changed, x, MAX (sides.back[x], -sides.front[x]) >= unchanged || near_coverages[x] > 0);
    add_square (&low_coc, x, least_coc[x] <= fine);
    add_square (&covered, x, near_coverages[x] > 0);
  }
  for (int i = MAX (y - margin, 0); i < MIN (y + margin + 1, grid->y.count); i++)
    bokeh_blocks_add (&prepass->lit.tiles.rows[i], &lit);
  bokeh_blocks_intersect (&low_coc, &changed);
  bokeh_blocks_intersect (&covered, &low_coc);
  prepass->edgy.tiles.rows[y] = edgy;
  prepass->changed.tiles.rows[y] = changed;
  prepass->fine.rows[y] = low_coc;
  prepass->largest = MAX (prepass->largest, (float) (largest + 1) / BOKEH_FIXED_UNIT);
  prepass->covered.rows[y] = covered;
}

void
bokeh_classify (BokehPrepass *prepass)
{
  BokehClass *const classes[] = { &prepass->edgy, &prepass->lit, &prepass->changed };

  if (seed_coverage (prepass)) {
    spread_coverage (prepass, 1);
    spread_coverage (prepass, -1);
  }
  bokeh_tiles_clear (&prepass->lit.tiles);
  prepass->largest = 0;
  for (int y = 0; y < prepass->squares->grid.y.count; y++)
    classify_row (prepass, y);
  for (gsize i = 0; i < G_N_ELEMENTS (classes); i++)
    bokeh_tiles_dilate (&classes[i]->around, &classes[i]->tiles);
  prepass->has_edges = bokeh_tiles_touch_rows (&prepass->edgy.tiles, 0, G_MAXINT);
}
