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
  const BokehDofKernels *kernels = bokeh_dof_kernels (self->rows.kernels);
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

/* Slices from `first` up to `end`, on the tile's columns. */
static void
stack_slices (const Stack *self, int first, int end)
{
  const BokehTile *tile = &self->tile;
  BokehSchedule *schedule = self->schedule;
  const BokehSlice *slices = tile->level->slices[tile->side];
  gboolean has_own = tile->side == BOKEH_FAR && tile->level == tile->plan->levels;
  guint32 bins = bokeh_tile_find_bins (tile);
  BokehRegion region;

  if (has_own && tile->level->n_slices == 0)
    lay_own_surfaces (self);
  for (int i = first; i < end; i++) {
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

/* A tile at a time, so that it is still in the cache when the slices go onto it. */
static void
clear_tile (const Stack *self)
{
  const BokehTile *tile = &self->tile;
  int first = MAX (tile->columns.x, self->under ? self->rows.grid.x.count : 0),
      end = (int) bokeh_whole_blocks (tile->columns.x + tile->columns.n);

  for (int y = tile->wanted.top; first < end && y < tile->wanted.bottom; y++) {
    BokehRow row = bokeh_rows_get (tile->stack, y);

    for (int p = 0; p < self->rows.n_planes; p++)
      memset (row.plane[p] + first, 0, (end - first) * sizeof (float));
  }
}

/* Painted slices come in one run, and have narrower tiles than the others. */
static void
stack_columns (Stack *self, BokehRun columns)
{
  BokehTile *tile = &self->tile;
  const BokehSlice *slices = tile->level->slices[tile->side];
  int first = 0, end = 0, count = tile->level->n_slices;

  tile->columns = columns;
  clear_tile (self);
  do {
    gboolean paints = count == 0 || slices[first].disc;
    int width = paints ? BOKEH_PAINTED_WIDTH : columns.n;

    while (end < count && (slices[end].disc != NULL) == paints)
      end++;
    for (int x = 0; x < columns.n; x += width) {
      tile->columns = (BokehRun){ columns.x + x, MIN (width, columns.n - x) };
      stack_slices (self, first, end);
    }
  } while ((first = end) < count);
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
  }
  for (int x = 0; x < width; x += self->tile_width)
    stack_columns (self, (BokehRun){ x, MIN (self->tile_width, width - x) });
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
