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
    rows->stride = stride_with_margins (grid->x.count);
  }
  return rows;
}

gboolean
bokeh_rows_keep (BokehRows *rows, BokehWorkspace *space, int n_rows)
{
  if (!rows)
    return FALSE;
  if (rows->whole)
    rows = rows->whole;

  n_rows = MIN (n_rows, rows->grid.y.count);
  if (n_rows <= rows->n_slots)
    return TRUE;

  rows->ring = bokeh_arena_new (&space->arena, float, rows->stride * rows->n_planes * n_rows);
  rows->held = bokeh_arena_new (&space->arena, int, n_rows);
  if (!rows->ring || !rows->held)
    return FALSE;
  for (int slot = 0; slot < n_rows; slot++)
    rows->held[slot] = -1;
  rows->n_slots = n_rows;
  return TRUE;
}

static BokehRow
get_own (BokehRows *rows, int y)
{
  int slot = y % rows->n_slots;
  BokehRow row = { 0 };

  for (int p = 0; p < rows->n_planes; p++)
    row.plane[p] = rows->ring + ((gsize) slot * rows->n_planes + p) * rows->stride + BOKEH_MARGIN;

  if (rows->produce && rows->held[slot] != y) {
    rows->produce (rows, y, &row);
    rows->held[slot] = y;
  }
  return row;
}

BokehRow
bokeh_rows_get (BokehRows *rows, int y)
{
  return rows->whole ? (BokehRow){ { get_own (rows->whole, y).plane[rows->plane] } }
                     : get_own (rows, y);
}

BokehRows *
bokeh_rows_plane (BokehWorkspace *space, BokehRows *whole, int plane)
{
  BokehRows *view = whole ? bokeh_rows_new (space, sizeof *view, NULL, &whole->grid, 1) : NULL;

  if (view) {
    view->whole = whole;
    view->plane = plane;
  }
  return view;
}

BokehRows *
bokeh_image_new (BokehWorkspace *space, const BokehGrid *grid, int n_planes)
{
  BokehRows *image = bokeh_rows_new (space, sizeof (BokehRows), NULL, grid, n_planes);

  if (!image)
    return NULL;
  image->n_slots = grid->y.count;
  image->ring =
      bokeh_arena_alloc (&space->arena, image->stride * n_planes, image->n_slots * sizeof (float));
  return image->ring ? image : NULL;
}

void
bokeh_image_fill (BokehRows *image, BokehRows *source, int first, int end)
{
  int width = image->grid.x.count;

  for (int y = first; y < end; y++) {
    BokehRow row = bokeh_rows_get (image, y);

    source->produce (source, y, &row);
    for (int p = 0; p < image->n_planes; p++)
      memset (
          row.plane[p] + width, 0, (bokeh_round_up (width, BOKEH_BLOCK) - width) * sizeof (float));
  }
}
