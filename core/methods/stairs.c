/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "methods/stairs.h"

#include <math.h>
#include <string.h>

/* Weights count as equal within this share of the centre's. */
#define TOLERANCE 1e-6

/* The columns of a tile should stay in the first-level cache until they are added up. */
#define TILE_FLOATS 2048

/* A ring of more bytes than this falls out of the cache between rows, so several are made at once.
 */
#define CACHED_RING (128 << 10)
#define BATCH 8
/* A window may end after any row, and the rest of a batch is then wasted. */
#define WINDOW_BATCH 4

typedef struct {
  BokehFilter filter;
  BokehStairs stairs;
  float scale;
} StairsFilter;

typedef struct {
  BokehRows rows;
  const StairsFilter *filter;
  BokehRows *source;

  float *ring; /* of source rows between zeros */
  gssize plane_stride;
  int n_slots, lead;
  int newest;
  const float **window; /* the slots twice over, so that any run of them is contiguous */

  int batch, top; /* rows that are made together, and the first of the latest */
  float *later;   /* the others, laid out like slots */

  int tile;
  float *columns;
  gssize column_stride;
} Climber;

static float *
slot_at (const Climber *self, int slot)
{
  return self->ring + slot * self->plane_stride * self->rows.n_planes + self->lead;
}

static void
take_row (Climber *self, int y)
{
  int width = self->rows.grid.x.count, reach = self->filter->filter.reach_x;
  BokehRow row;

  row.plane[0] = slot_at (self, (y + self->n_slots) % self->n_slots);
  if (y < 0 || y >= self->rows.grid.y.count) {
    memset (
        row.plane[0] - self->lead, 0, self->plane_stride * self->rows.n_planes * sizeof (float));
    return;
  }
  for (int p = 1; p < self->rows.n_planes; p++)
    row.plane[p] = row.plane[p - 1] + self->plane_stride;
  bokeh_rows_read (self->source, y, &row);
  for (int p = 0; self->rows.surround < reach && p < self->rows.n_planes; p++) {
    memset (row.plane[p] - reach, 0, reach * sizeof (float));
    memset (row.plane[p] + width, 0, reach * sizeof (float));
  }
}

static float *
later_row (const Climber *self, int y, int plane)
{
  return self->later + ((y - self->top - 1) * self->rows.n_planes + plane) * self->plane_stride;
}

static void
make_batch (Climber *self, int top, const BokehRow *out)
{
  const BokehRows *rows = &self->rows;
  const StairsFilter *filter = self->filter;
  int reach = filter->filter.reach_y, end = rows->grid.x.count - rows->surround;

  self->top = top;
  if (self->newest > top + reach || self->newest < top - reach)
    self->newest = top - reach - 1;
  while (self->newest < top + self->batch - 1 + reach)
    take_row (self, ++self->newest);

  const float *const *centre = self->window + (top - reach + self->n_slots) % self->n_slots + reach;
  for (int p = 0; p < rows->n_planes; p++) {
    for (int x = rows->surround; x < end; x += self->tile) {
      int n = MIN (self->tile, end - x);

      for (int i = 0; i < self->batch; i++) {
        rows->kernels->climb (self->columns, self->column_stride, centre + i,
            p * self->plane_stride + x - self->lead, &filter->stairs,
            self->lead + n + filter->filter.reach_x);
        rows->kernels->fold ((i ? later_row (self, top + i, p) : out->plane[p]) + x,
            self->columns + self->lead, self->column_stride, filter->filter.reach_x, filter->scale,
            n);
      }
    }
  }
}

static void
produce (BokehRows *rows, int y, const BokehRow *out)
{
  Climber *self = (Climber *) rows;

  if (y <= self->top || y - self->top >= self->batch) {
    make_batch (self, y, out);
    return;
  }
  for (int p = 0; p < rows->n_planes; p++)
    memcpy (out->plane[p], later_row (self, y, p), rows->grid.x.count * sizeof (float));
}

static BokehRows *
open_filter (const BokehFilter *filter, BokehWorkspace *space, BokehRows *source, BokehRange range)
{
  if (filter->reach_x == 0 && filter->reach_y == 0)
    return source;

  Climber *self = source
      ? bokeh_rows_new (space, sizeof *self, produce, &source->grid, source->n_planes)
      : NULL;

  if (!self)
    return NULL;
  self->rows.surround = source->surround;
  self->filter = (const StairsFilter *) filter;
  self->source = source;
  self->newest = self->top = G_MAXINT;
  self->lead = bokeh_round_up (MAX (filter->reach_x, 1), BOKEH_VECTOR / 2);
  self->tile = (int) bokeh_whole_blocks (
      MAX (TILE_FLOATS / (filter->reach_x + 1) - 2 * self->lead, 6 * filter->reach_x));
  self->tile = MIN (self->tile, (int) bokeh_whole_blocks (source->grid.x.count));

  int margins = 2 * self->lead + 2 * BOKEH_BLOCK;
  self->plane_stride = (gssize) bokeh_row_stride (source->grid.x.count + margins);
  self->column_stride = (gssize) bokeh_row_stride (self->tile + margins);

  gsize slot_bytes = self->plane_stride * source->n_planes * sizeof (float);
  self->batch = slot_bytes * 2 * filter->reach_y <= CACHED_RING ? 1
      : source->surround                                        ? WINDOW_BATCH
                                                                : BATCH;
  self->n_slots = 2 * filter->reach_y + self->batch;
  self->ring = bokeh_arena_alloc (&space->arena, self->n_slots, slot_bytes);
  self->later = bokeh_arena_alloc (&space->arena, self->batch - 1, slot_bytes);
  self->columns =
      bokeh_arena_alloc (&space->arena, filter->reach_x + 1, self->column_stride * sizeof (float));
  self->window = bokeh_arena_new (&space->arena, const float *, 2 * self->n_slots);
  if (!self->ring || !self->later || !self->columns || !self->window)
    return NULL;
  for (int i = 0; i < 2 * self->n_slots; i++)
    self->window[i] = slot_at (self, i % self->n_slots);
  return &self->rows;
}

static double
level_at (const BokehRaster *raster, int dx, int dy)
{
  return *bokeh_raster_at (raster, dx, dy) / *bokeh_raster_at (raster, 0, 0);
}

/* The last row of a column that has any weight, but not above `row`. */
static int
top_of (const BokehRaster *raster, int dx, int row)
{
  int top = raster->reach_y;

  while (top > row && fabs (level_at (raster, dx, top)) <= TOLERANCE)
    top--;
  return top;
}

gboolean
bokeh_stairs_can_make (const BokehRaster *raster)
{
  gboolean can = *bokeh_raster_at (raster, 0, 0) > TOLERANCE / (double) bokeh_raster_size (raster);

  for (int dx = raster->reach_x, row = 0; can && dx >= 0; row = top_of (raster, dx--, row)) {
    for (int dy = 0; dy <= raster->reach_y; dy++) {
      double level = dy < row ? 1 : level_at (raster, dx, dy);

      for (int mirror = 0; mirror < 4; mirror++)
        can &= fabs (level_at (raster, mirror & 1 ? -dx : dx, mirror & 2 ? -dy : dy) - level)
            <= TOLERANCE;
    }
  }
  return can;
}

BokehFilter *
bokeh_stairs_filter_new (BokehArena *arena, const BokehRaster *raster)
{
  StairsFilter *self = bokeh_arena_new (arena, StairsFilter, 1);
  BokehStair *stairs = bokeh_arena_new (arena, BokehStair, raster->reach_x + raster->reach_y + 1);
  double total = 0;
  int count = 0;

  if (!self || !stairs)
    return NULL;
  for (int dx = raster->reach_x, row = 0; dx >= 0; row = top_of (raster, dx--, row)) {
    double level = level_at (raster, dx, row), column = row ? 2 * (row + level) - 1 : level;

    if (count > 0 && stairs[count - 1].kind == BOKEH_STAIR_UP) {
      stairs[count - 1].kind = BOKEH_STAIR_UP_AND_IN;
      stairs[count - 1].lack = (float) (1 - level);
    } else if (dx < raster->reach_x) {
      /* The middle row is read twice. */
      double rise = (level - level_at (raster, dx + 1, row)) / (row ? 1 : 2);

      stairs[count++] = (BokehStair){ BOKEH_STAIR_IN, -row, row, (float) rise, 0 };
    }
    for (int dy = row + 1, top = top_of (raster, dx, row); dy <= top; dy++) {
      stairs[count++] =
          (BokehStair){ BOKEH_STAIR_UP, -dy, dy, (float) level_at (raster, dx, dy), 0 };
      column += 2 * level_at (raster, dx, dy);
    }
    total += dx ? 2 * column : column;
  }
  *self = (StairsFilter){ { raster->reach_x, raster->reach_y, open_filter, NULL, "stairs", FALSE },
    { (float) level_at (raster, raster->reach_x, 0), stairs, count }, (float) (1 / total) };
  return &self->filter;
}
