/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A rung's slice of the picture hides what is behind it by
 *
 *     blur (its weight) / blur (the weight of it and all behind it).
 *
 * Nearer pixels count in neither, as if the scene went on under them as it does around them; nor
 * does the outside of the frame. So a background keeps its full cover up to a subject's edge, and
 * the slices of a smooth slope add up without a seam.
 *
 * A slice is mostly empty, so it is blurred only around the patches that show some of it. */

#include "depth/layer.h"

#include "depth/strips.h"
#include "depth/windows.h"

#include <string.h>

/* Rows of a chunk of windows. Few keep them tight, but each starts its filter afresh. */
#define MIN_CHUNK 16
#define MAX_CHUNK 64

/* Rows of a layer past the end of a band that enlarging it reads. */
#define OVERHANG 6

typedef struct {
  BokehRows rows;
  BokehRows *under;
  BokehChunk chunk;
  BokehStrips *strips; /* one of these two */
  BokehWindows *windows;
} Layer;

static void
produce_chunk (BokehRows *rows, int y, const BokehRow *out G_GNUC_UNUSED)
{
  Layer *self = (Layer *) rows;
  BokehChunk *chunk = &self->chunk;
  const BokehGrid *grid = &rows->grid;

  chunk->rows.top = y / rows->batch * rows->batch;
  chunk->rows.bottom = MIN (chunk->rows.top + rows->batch, grid->y.count);
  chunk->wanted = (BokehRowRange){ y,
    MIN (MAX (chunk->context->end / grid->y.step, y) + OVERHANG, chunk->rows.bottom) };
  for (int i = chunk->wanted.top; i < chunk->wanted.bottom; i++) {
    BokehRow row = bokeh_rows_claim (rows, i);

    if (self->under)
      bokeh_rows_read (self->under, i, &row);
    for (int p = 0; !self->under && p < rows->n_planes; p++)
      memset (row.plane[p], 0, bokeh_whole_blocks (grid->x.count) * sizeof (float));
  }
  if (self->strips)
    bokeh_strips_paint (self->strips);
  for (int i = 0; self->windows && i < chunk->layer->n_rungs; i++)
    bokeh_windows_add (self->windows, &chunk->layer->rungs[i]);
}

BokehRows *
bokeh_layer_open (BokehLayerContext *context, BokehSide side, const BokehLayer *layer,
    const BokehLevel *level, BokehRows *under)
{
  BokehWorkspace *space = context->space;
  BokehRows *source = level->image ? level->image : context->full_size;
  int width = layer->grid.x.count,
      n_planes = context->full_size->n_planes - BOKEH_N_EXTRA_PLANES + 1;
  int height = layer->has_only_discs
      ? BOKEH_STRIP_HEIGHT
      : CLAMP (bokeh_round_up (2 * layer->reach_y, BOKEH_PATCH_HEIGHT), MIN_CHUNK, MAX_CHUNK);
  Layer *self = bokeh_rows_new (space, sizeof *self, produce_chunk, &layer->grid, n_planes);

  if (!self
      || (layer->n_rungs > 0 && !bokeh_rows_keep (source, space, height + 2 * layer->reach_y)))
    return NULL;
  self->rows.batch = height;
  self->under = under;
  self->chunk = (BokehChunk){ context, side, layer, level, source, .result = &self->rows,
    .spare = bokeh_row_new (&space->arena, width) };
  if (!self->chunk.spare)
    return NULL;
  if (layer->has_only_discs)
    self->strips = bokeh_strips_new (&space->arena, &self->chunk);
  else
    self->windows = bokeh_windows_new (&space->arena, &self->chunk);
  return self->strips || self->windows ? &self->rows : NULL;
}
