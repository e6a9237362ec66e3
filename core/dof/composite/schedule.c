/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dof/composite/schedule.h"

/* Rows of a stack past the end of a band that enlarging it reads. */
#define OVERHANG 6

/* A filter starts afresh in each tile, so its tiles are this many of its reaches wide. */
#define REACHES_IN_A_TILE 16

typedef struct {
  BokehRows rows;
  BokehSchedule *schedule;
  BokehRows *under;
  BokehTile tile;
  int tile_width;
} Stack;

/* Goes under the slice that is closest behind the focus. */
static void
lay_own_surfaces (const Stack *self)
{
  static const BokehShares own = { .reached = { 0, BOKEH_OWN_WEIGHT } };
  const BokehTile *tile = &self->tile;
  const BokehDofKernels *kernels = self->rows.kernels->dof;
  BokehPlanes spare = self->schedule->canvas.planes;

  for (int y = tile->wanted.top; y < tile->wanted.bottom; y++) {
    BokehRow row = bokeh_rows_get (tile->stack, y);
    BokehPlanes stack = bokeh_row_planes (&row, tile->columns.x, self->rows.n_planes);

    if (tile->plan->spread == BOKEH_SPREAD_LENS) {
      kernels->underlay (stack, bokeh_surfaces_get (tile->field->image, y, tile->columns.x),
          tile->plan->fades, tile->columns.n);
    } else {
      bokeh_cut (tile, &own, spare, 0, tile->columns, (BokehRowRange){ y, y + 1 });
      kernels->accumulate (stack, spare, NULL, NULL, tile->columns.n);
    }
  }
}

static void
stack_tile (const Stack *self)
{
  const BokehTile *tile = &self->tile;
  BokehSchedule *schedule = self->schedule;
  const BokehSlice *slices = tile->level->slices[tile->side];
  gboolean has_own = tile->side == BOKEH_FAR && tile->level == tile->plan->levels;
  guint32 bins = bokeh_tile_find_bins (tile);
  BokehRegion region;

  if (has_own && tile->level->n_slices == 0)
    lay_own_surfaces (self);
  for (int i = 0; i < tile->level->n_slices; i++) {
    if (has_own && i + 1 == tile->level->n_slices)
      lay_own_surfaces (self);
    if (!(bins & slices[i].bins) || !bokeh_region_find (&region, tile, &slices[i]))
      continue;
    if (slices[i].disc)
      bokeh_region_paint (&region, &schedule->canvas);
    else if (!bokeh_region_filter (&region, schedule->space->brief))
      schedule->out_of_memory = TRUE;
  }
}

static void
produce (BokehRows *rows, int y, const BokehRow *out G_GNUC_UNUSED)
{
  Stack *self = (Stack *) rows;
  BokehTile *tile = &self->tile;
  int width = bokeh_round_up (rows->grid.x.count, rows->kernels->strip_width);

  tile->top = y / BOKEH_TILE_HEIGHT * BOKEH_TILE_HEIGHT;
  tile->wanted = (BokehRowRange){ y,
    MIN (MAX (self->schedule->end / rows->grid.y.step, y) + OVERHANG,
        MIN (tile->top + BOKEH_TILE_HEIGHT, rows->grid.y.count)) };
  for (int i = tile->wanted.top; i < tile->wanted.bottom; i++) {
    BokehRow row = bokeh_rows_claim (rows, i);

    if (self->under)
      bokeh_rows_read (self->under, i, &row);
    for (int p = 0; p < rows->n_planes; p++) {
      int done = self->under ? rows->grid.x.count : 0;

      memset (row.plane[p] + done, 0, (bokeh_whole_blocks (width) - done) * sizeof (float));
    }
  }
  for (int x = 0; x < width; x += self->tile_width) {
    tile->columns = (BokehRun){ x, MIN (self->tile_width, width - x) };
    stack_tile (self);
  }
}

BokehRows *
bokeh_schedule_open (BokehSchedule *schedule, int level, BokehSide side, BokehRows *under)
{
  const BokehDofPlan *plan = schedule->plan;
  const BokehLevel *planned = &plan->levels[level];
  Stack *self =
      bokeh_rows_new (schedule->space, sizeof *self, produce, &planned->grid, plan->n_light + 1);
  gboolean only_paints = TRUE;

  g_assert (!under || !under->batch);
  if (!self)
    return NULL;
  for (int i = 0; i < planned->n_slices; i++)
    only_paints &= planned->slices[side][i].disc != NULL;
  self->rows.batch = BOKEH_TILE_HEIGHT;
  self->schedule = schedule;
  self->under = under;
  self->tile =
      (BokehTile){ plan, planned, &schedule->prepared->fields[level], side, .stack = &self->rows };
  self->tile_width = only_paints
      ? BOKEH_PAINTED_WIDTH
      : CLAMP (bokeh_round_up (REACHES_IN_A_TILE * planned->reach, BOKEH_PAINTED_WIDTH),
          2 * BOKEH_PAINTED_WIDTH, BOKEH_WIDEST_TILE);
  return &self->rows;
}
