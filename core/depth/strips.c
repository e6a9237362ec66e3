/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A tile of strips takes all its rungs while its source is in the cache. */

#include "depth/strips.h"

#define TILE_PATCHES 16
#define TILE_WIDTH (TILE_PATCHES * BOKEH_PATCH_WIDTH)

/* Rows of patches that a disc reaches, above the chunk and below it. Sideways it reaches one. */
#define MARGIN (BOKEH_MOST_DISC_REACH / BOKEH_PATCH_HEIGHT)
#define MARGIN_ROWS (MARGIN * BOKEH_PATCH_HEIGHT)

G_STATIC_ASSERT (BOKEH_MOST_DISC_REACH <= BOKEH_PATCH_WIDTH);

/* A bit for each patch of a column, from the margin above the chunk on. */
typedef guint32 Column;

struct BokehStrips {
  const BokehChunk *chunk;
  BokehPlanes slice; /* of a tile with its margins */
  gssize row_stride;
  int width; /* of a strip: a whole number of patches */
};

typedef struct {
  const BokehRung *rung;
  int reach;
  int first, count;         /* strips of the picture */
  Column lit[TILE_PATCHES]; /* where the slice may have any weight within reach sideways */
} Tile;

static Column
spread_by_rows (Column column, int n_rows)
{
  for (; n_rows > 0; n_rows -= BOKEH_PATCH_HEIGHT)
    column |= column << 1 | column >> 1;
  return column;
}

/* FALSE if the tile shows nothing of its rung. */
static gboolean
find_lit (const BokehStrips *self, Tile *tile)
{
  const BokehChunk *chunk = self->chunk;
  const BokehPatches *patches = &chunk->level->patches;
  const BokehInterval wanted = tile->rung->radii;
  int origin = chunk->rows.top / BOKEH_PATCH_HEIGHT - MARGIN,
      top = MAX (chunk->rows.top - tile->reach, 0) / BOKEH_PATCH_HEIGHT,
      last = MIN ((chunk->rows.bottom - 1 + tile->reach) / BOKEH_PATCH_HEIGHT, patches->n_down - 1);
  int in_strip = self->width / BOKEH_PATCH_WIDTH, left = MAX (tile->first * in_strip - 1, 0),
      count = MIN ((tile->first + tile->count) * in_strip + 1, patches->n_across) - left;
  Column shown[TILE_PATCHES + 2] = { 0 }, *from_left = shown + (tile->first == 0), any = 0;

  for (int y = top; y <= last; y++) {
    const BokehInterval *radii = patches->radii + (gssize) y * patches->n_across + left;

    if (!bokeh_intervals_overlap (patches->rows[y], wanted))
      continue;
    for (int i = 0; i < count; i++)
      from_left[i] |= (Column) bokeh_intervals_overlap (radii[i], wanted) << (y - origin);
  }
  for (int i = 0, beside = tile->reach > 0; i < tile->count; i++) {
    for (int x = i * in_strip - beside; x < (i + 1) * in_strip + beside; x++)
      tile->lit[i] |= shown[x + 1];
    any |= tile->lit[i];
  }
  return any != 0;
}

/* From a strip of the tile and a row of the picture on. */
static BokehPlanes
slice_at (const BokehStrips *self, int strip, int y)
{
  BokehPlanes planes = self->slice;

  planes.first += (y - self->chunk->rows.top + MARGIN_ROWS) * self->row_stride
      + (gssize) (strip + 1) * self->width;
  return planes;
}

/* The rows of the bits from `first` up to `end` that are within `reach` of those wanted. */
static BokehRowRange
rows_of (const BokehChunk *chunk, int first, int end, int reach)
{
  int origin = chunk->rows.top - MARGIN_ROWS;

  return (BokehRowRange){ MAX (origin + first * BOKEH_PATCH_HEIGHT, chunk->wanted.top - reach),
    MIN (origin + end * BOKEH_PATCH_HEIGHT, chunk->wanted.bottom + reach) };
}

static void
cut_slice (const BokehStrips *self, const Tile *tile)
{
  const BokehChunk *chunk = self->chunk;
  Column read[TILE_PATCHES] = { 0 }, any = 0;

  /* The weight behind is read within reach of all that is within reach. */
  for (int i = 0; i < tile->count; i++)
    any |= read[i] = spread_by_rows (tile->lit[i], 2 * tile->reach);

  for (int bit = 0; any >> bit; bit++) {
    BokehRowRange rows = rows_of (chunk, bit, bit + 1, tile->reach);
    int first = 0, last = tile->count - 1;

    if (!(any >> bit & 1) || rows.top >= rows.bottom)
      continue;
    while (!(read[first] >> bit & 1))
      first++;
    while (!(read[last] >> bit & 1))
      last--;
    first -= tile->reach > 0;
    last += tile->reach > 0;
    bokeh_chunk_slice (chunk, tile->rung, slice_at (self, first, rows.top), self->row_stride,
        (BokehRun){ (tile->first + first) * self->width, (last - first + 1) * self->width }, rows);
  }
}

static void
paint_rows (const BokehStrips *self, const Tile *tile, int index, BokehRowRange lit)
{
  const BokehChunk *chunk = self->chunk;
  int top = MAX (lit.top - tile->reach, chunk->wanted.top),
      bottom = MIN (lit.bottom + tile->reach, chunk->wanted.bottom);
  BokehStrip strip = { slice_at (self, index, top), self->row_stride, bottom - top,
    { lit.top - top, lit.bottom - top } };
  BokehRow row = bokeh_rows_get (chunk->result, top);

  chunk->result->kernels->paint (
      bokeh_row_planes (&row, (tile->first + index) * self->width, chunk->result->n_planes),
      bokeh_rows_spacing (chunk->result), &strip, tile->rung->disc);
}

/* Patches whose blurs meet are painted together. */
static void
paint_strip (const BokehStrips *self, const Tile *tile, int index)
{
  for (Column lit = tile->lit[index], later; lit; lit &= later) {
    Column blurs = spread_by_rows (lit, tile->reach);

    /* Adding the lowest bit carries through the lowest run of them. */
    later = blurs & (blurs + (blurs & -blurs));

    BokehRowRange rows = rows_of (
        self->chunk, g_bit_nth_lsf (lit, -1), (int) g_bit_storage (lit & ~later), tile->reach);
    if (rows.top < rows.bottom)
      paint_rows (self, tile, index, rows);
  }
}

void
bokeh_strips_paint (const BokehStrips *self)
{
  const BokehChunk *chunk = self->chunk;
  int n_strips = (chunk->layer->grid.x.count + self->width - 1) / self->width,
      in_tile = TILE_WIDTH / self->width;

  for (int first = 0; first < n_strips; first += in_tile) {
    for (int r = 0; r < chunk->layer->n_rungs; r++) {
      const BokehRung *rung = &chunk->layer->rungs[r];
      Tile tile = { rung, BOKEH_DISC_REACH (rung->disc->size), first,
        MIN (in_tile, n_strips - first), { 0 } };

      if (!find_lit (self, &tile))
        continue;
      cut_slice (self, &tile);
      for (int i = 0; i < tile.count; i++)
        paint_strip (self, &tile, i);
    }
  }
}

BokehStrips *
bokeh_strips_new (BokehArena *arena, const BokehChunk *chunk)
{
  BokehStrips *self = bokeh_arena_new (arena, BokehStrips, 1);
  int n_planes = chunk->result->n_planes + 1, width = chunk->result->kernels->strip_width;
  gssize row_stride = (gssize) bokeh_row_stride (TILE_WIDTH + 2 * width + BOKEH_BLOCK),
         stride = row_stride * (BOKEH_STRIP_HEIGHT + 2 * MARGIN_ROWS + 1);
  float *slice = bokeh_arena_alloc (arena, n_planes, stride * sizeof (float));

  if (!self || !slice)
    return NULL;
  *self = (BokehStrips){ chunk, { slice, stride, n_planes }, row_stride, width };
  return self;
}
