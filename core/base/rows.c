/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "base/rows.h"

#include <string.h>

#define WORDS_IN_A_CACHE_LINE 16

gsize
bokeh_row_stride (int width)
{
  /* An odd number of cache lines spreads a column over all the cache's sets. */
  return (gsize) (bokeh_round_up (width, WORDS_IN_A_CACHE_LINE) | WORDS_IN_A_CACHE_LINE);
}

static gsize
stride_with_margins (int width)
{
  return bokeh_row_stride (BOKEH_MARGIN + bokeh_round_up (width, BOKEH_BLOCK) + BOKEH_MARGIN);
}

float *
bokeh_row_new (BokehArena *arena, int width)
{
  float *memory = bokeh_arena_new (arena, float, stride_with_margins (width));

  return memory ? memory + BOKEH_MARGIN : NULL;
}

float *
bokeh_ones_new (BokehArena *arena, int width)
{
  float *ones = bokeh_row_new (arena, width);

  for (int x = 0; ones && x < bokeh_whole_blocks (width); x++)
    ones[x] = 1;
  return ones;
}

gpointer
bokeh_rows_new (BokehWorkspace *space, gsize size, BokehProduceFunc produce, const BokehGrid *grid,
    int n_planes)
{
  BokehRows *rows = bokeh_arena_alloc0 (&space->arena, 1, size);

  if (rows) {
    rows->grid = *grid;
    rows->n_planes = n_planes;
    rows->kernels = space->kernels;
    rows->produce = produce;
  }
  return rows;
}

static gboolean
allocate_slots (BokehRows *rows, BokehArena *arena, int n_slots)
{
  gsize stride = stride_with_margins (rows->grid.x.count),
        bytes = stride * rows->n_planes * sizeof (float);
  float *memory = (rows->produce && !rows->batch ? bokeh_arena_alloc0 : bokeh_arena_alloc) (
      arena, n_slots, bytes);

  rows->slots = bokeh_arena_new (arena, BokehSlot, n_slots);
  if (!memory || !rows->slots)
    return FALSE;
  for (int slot = 0; slot < n_slots; slot++) {
    rows->slots[slot].y = rows->produce ? -1 : slot;
    for (int p = 0; p < rows->n_planes; p++, memory += stride)
      rows->slots[slot].row.plane[p] = memory + BOKEH_MARGIN;
  }
  rows->n_slots = n_slots;
  rows->stride = (gssize) stride;
  return TRUE;
}

gboolean
bokeh_rows_keep (BokehRows *rows, BokehWorkspace *space, int n_rows)
{
  if (!rows)
    return FALSE;
  if (rows->whole)
    rows = rows->whole;

  if (rows->batch)
    n_rows = bokeh_round_up (n_rows - 1 + rows->batch, rows->batch);
  n_rows = MIN (n_rows, rows->grid.y.count);
  return n_rows <= rows->n_slots || allocate_slots (rows, &space->arena, n_rows);
}

BokehRow
bokeh_rows_claim (BokehRows *rows, int y)
{
  BokehSlot *slot = &rows->slots[y % rows->n_slots];

  slot->y = y;
  return slot->row;
}

void
bokeh_rows_read (BokehRows *rows, int y, const BokehRow *out)
{
  if (rows->produce)
    rows->produce (rows, y, out);
  for (int p = 0; !rows->produce && p < rows->n_planes; p++)
    memcpy (out->plane[p], rows->slots[y].row.plane[p], rows->grid.x.count * sizeof (float));
}

BokehRows *
bokeh_rows_plane (BokehWorkspace *space, BokehRows *whole, int plane)
{
  BokehRows *view = whole ? bokeh_rows_new (space, sizeof *view, NULL, &whole->grid, 1) : NULL;

  if (view) {
    view->whole = whole;
    view->plane = plane;
    view->wanted = whole->wanted;
  }
  return view;
}

void
bokeh_row_extend (float *row, int width, int reach)
{
  const float first = row[0], last = row[width - 1];

  g_assert (reach <= BOKEH_MARGIN);
  for (gssize x = -reach; x < 0; x++)
    row[x] = first;
  for (gssize x = width, end = bokeh_whole_blocks (width) + reach; x < end; x++)
    row[x] = last;
}

typedef struct {
  BokehRows rows;
  BokehRows *source;
  int reach;
} Extender;

static void
produce_extended (BokehRows *rows, int y, const BokehRow *out)
{
  const Extender *self = (const Extender *) rows;

  bokeh_rows_read (self->source, y, out);
  for (int p = 0; p < rows->n_planes; p++)
    bokeh_row_extend (out->plane[p], rows->grid.x.count, self->reach);
}

BokehRows *
bokeh_rows_extend (BokehWorkspace *space, BokehRows *source, int reach)
{
  Extender *self = source
      ? bokeh_rows_new (space, sizeof *self, produce_extended, &source->grid, source->n_planes)
      : NULL;

  if (self)
    *self = (Extender){ self->rows, source, reach };
  return (BokehRows *) self;
}

BokehRows *
bokeh_image_new (BokehWorkspace *space, const BokehGrid *grid, int n_planes)
{
  BokehRows *image = bokeh_rows_new (space, sizeof (BokehRows), NULL, grid, n_planes);

  return image && allocate_slots (image, &space->arena, grid->y.count) ? image : NULL;
}

void
bokeh_image_fill_row (BokehRows *image, BokehRows *source, int y)
{
  int width = image->grid.x.count;
  BokehRow row = image->slots[y].row;

  bokeh_rows_read (source, y, &row);
  for (int p = 0; p < image->n_planes; p++)
    memset (row.plane[p] + width, 0, (bokeh_whole_blocks (width) - width) * sizeof (float));
}

gboolean
bokeh_image_fill (BokehRows *image, BokehRows *source, BokehBand *band)
{
  for (int y; source && bokeh_band_take (band, &y);)
    bokeh_image_fill_row (image, source, y);
  return source != NULL;
}

BokehPlane
bokeh_image_plane (const BokehRows *image, int plane)
{
  return (BokehPlane){ image->slots[0].row.plane[plane], bokeh_rows_spacing (image),
    image->grid.x.count, image->grid.y.count };
}

BokehPlane
bokeh_plane_new (BokehArena *arena, int width, int height)
{
  gsize stride = stride_with_margins (width);
  float *memory = bokeh_arena_new (arena, float, stride *height);

  return (BokehPlane){ memory ? memory + BOKEH_MARGIN : NULL, (gssize) stride, width, height };
}
