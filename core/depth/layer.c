/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A rung's slice of the picture hides what is behind it by
 *
 *     blur (its weight) / blur (the weight of it and all behind it).
 *
 * Nearer pixels count in neither, as if the scene went on under them as it does around them; nor
 * does the outside of the frame. So a background keeps its full cover up to a subject's edge, and
 * the slices of a smooth slope add up without a seam.
 *
 * A slice is mostly empty, so it is blurred only in windows around the patches that show some of
 * it. The windows are stacked into one tall picture, of varying width, for one filter to stream. */

#include "depth/layer.h"

#include <string.h>

/* Windows are made of strips this wide, and run on over this many empty ones. */
#define STRIP BOKEH_VECTOR
#define LONGEST_GAP 2

/* Rows that are made together. Few keep the windows tight, but each starts its filter afresh. */
#define MIN_CHUNK 16
#define MAX_CHUNK 64

/* A window is no wider than this, unless its filter's reach is a large part of that. */
#define WIDEST_WINDOW 256

typedef struct {
  int top, bottom; /* the bottom is not included */
} RowRange;

typedef struct {
  BokehRows rows;
  BokehLayerContext *context;
  BokehSide side;
  const BokehLayer *layer;
  const BokehLevel *level;
  BokehRows *source, *under;

  BokehRows *chunk; /* an image of the rows in `made` */
  RowRange made;
  RowRange *strips; /* where the rung at hand shows */
  int n_strips;
  BokehPlane scratch;
} Layer;

/* The light times the slice's weight, that weight, and for a lens the weight behind too. */
typedef struct {
  BokehRows rows;
  const Layer *layer;
  const BokehRung *rung;
  int left;      /* where the window starts, with its surround */
  int first_row; /* of this stage, for row 0 of the picture */
} Slice;

static void
slice_samples (const Slice *slice, const BokehRow *out, int at, int x, int y, int n)
{
  const Layer *layer = slice->layer;
  BokehSpread spread = layer->context->ladder->spread;
  BokehRow in = bokeh_rows_get (layer->source, y);
  int n_planes = layer->rows.n_planes;
  gboolean is_near = layer->side == BOKEH_NEAR;

  /* What did not come as far as a near source is behind it; for a far one, it is in front. */
  BokehSlice cut = { .source = bokeh_row_planes (&in, x, n_planes),
    .radii = bokeh_source_radii (layer->source, &in) + x,
    .present = (is_near ? layer->level->across : in.plane[n_planes - 1]) + x,
    .present_scale = is_near ? layer->level->down[y] : 1,
    .behind = slice->rung->behind,
    .here_or_behind = slice->rung->here_or_behind };

  if (spread == BOKEH_SPREAD_GATHER) {
    cut.behind = (BokehRamp){ 0, 0 };
    cut.here_or_behind = (BokehRamp){ 0, 1 };
  }
  layer->rows.kernels->slice (bokeh_row_planes (out, at, n_planes),
      spread == BOKEH_SPREAD_LENS ? out->plane[n_planes] + at : layer->scratch.samples, &cut, n);
}

static void
produce_slice (BokehRows *rows, int row, const BokehRow *out)
{
  const Slice *slice = (const Slice *) rows;
  const BokehGrid *grid = &slice->layer->rows.grid;
  int y = row - slice->first_row, width = rows->grid.x.count;
  int first = MAX (-slice->left, 0), end = MIN (width, grid->x.count - slice->left);

  if (y < 0 || y >= grid->y.count)
    first = end = 0;
  else
    slice_samples (slice, out, first, slice->left + first, y, end - first);

  for (int p = 0; (first > 0 || end < width) && p < rows->n_planes; p++) {
    memset (out->plane[p], 0, first * sizeof (float));
    memset (out->plane[p] + end, 0, (width - end) * sizeof (float));
  }
}

/* Without occlusion, a slice is added: as it is, or by the share that each pixel gathers of it. */
static void
add_samples (const Slice *slice, const BokehRow *blurred, const BokehRow *sum, int x, int y, int n)
{
  const Layer *layer = slice->layer;
  const BokehKernels *kernels = layer->rows.kernels;
  int n_planes = layer->rows.n_planes, at = slice->rows.surround;
  float *share = bokeh_plane_row (&layer->scratch, 0),
        *spare = bokeh_plane_row (&layer->scratch, 1);
  gboolean gathers = layer->context->ladder->spread == BOKEH_SPREAD_GATHER;

  if (gathers) {
    BokehRow in = bokeh_rows_get (layer->source, y);
    const float *radii = bokeh_source_radii (layer->source, &in) + x;

    bokeh_ramp_apply (kernels, slice->rung->here_or_behind, share, radii, n);
    bokeh_ramp_apply (kernels, slice->rung->behind, spare, radii, n);
    kernels->weighted_sum (share, (const float *[]){ share, spare }, (float[]){ 1, -1 }, 2, n);
    kernels->divide (share, share, blurred->plane[n_planes - 1] + at, BOKEH_LEAST_COVER, n);
  }
  for (int p = 0; p < n_planes; p++) {
    if (gathers)
      kernels->multiply (spare, blurred->plane[p] + at, share, n);
    kernels->weighted_sum (sum->plane[p] + x,
        (const float *[]){ sum->plane[p] + x, gathers ? spare : blurred->plane[p] + at },
        (float[]){ 1, 1 }, 2, n);
  }
}

static void
add_window (Slice *slice, BokehRows *blurred, int x, int n, RowRange range)
{
  const Layer *layer = slice->layer;
  int n_planes = layer->rows.n_planes, surround = slice->rows.surround;

  slice->left = x - surround;
  slice->first_row += layer->chunk->grid.y.count + 2 * slice->rung->filter->reach_y + 1;
  slice->rows.grid.x.count = blurred->grid.x.count = n + 2 * surround;

  for (int y = range.top; y < range.bottom; y++) {
    BokehRow row = bokeh_rows_get (blurred, slice->first_row + y),
             stacked = bokeh_rows_get (layer->chunk, y - layer->made.top);

    if (layer->context->ladder->spread == BOKEH_SPREAD_LENS)
      layer->rows.kernels->cover (bokeh_row_planes (&stacked, x, n_planes),
          bokeh_row_planes (&row, surround, n_planes), row.plane[n_planes] + surround, n);
    else
      add_samples (slice, &row, &stacked, x, y, n);
  }
}

static RowRange
unite (RowRange a, RowRange b)
{
  return (RowRange){ MIN (a.top, b.top), MAX (a.bottom, b.bottom) };
}

/* Finds the rows of each strip that the rung reaches. FALSE if there are none at all. */
static gboolean
find_strips (const Layer *self, const BokehRung *rung)
{
  const BokehPatches *patches = &self->level->patches;
  gboolean spreads = self->context->ladder->spread != BOKEH_SPREAD_GATHER, found = FALSE;
  int across = spreads ? rung->filter->reach_x : 0, down = spreads ? rung->filter->reach_y : 0;
  int first = MAX (self->made.top - down, 0) / BOKEH_PATCH_HEIGHT,
      last = MIN ((self->made.bottom - 1 + down) / BOKEH_PATCH_HEIGHT, patches->n_down - 1);

  for (int i = 0; i < self->n_strips; i++)
    self->strips[i] = (RowRange){ G_MAXINT, 0 };
  for (int y = first; y <= last; y++) {
    const BokehInterval *row = patches->radii + (gssize) y * patches->n_across;
    RowRange range = { MAX (y * BOKEH_PATCH_HEIGHT - down, self->made.top),
      MIN ((y + 1) * BOKEH_PATCH_HEIGHT + down, self->made.bottom) };

    if (!bokeh_intervals_overlap (patches->rows[y], rung->radii))
      continue;
    for (int x = 0, strip = 0; x < patches->n_across; x++) {
      if (!bokeh_intervals_overlap (row[x], rung->radii))
        continue;

      int end = MIN (((x + 1) * BOKEH_PATCH_WIDTH - 1 + across) / STRIP + 1, self->n_strips);
      for (strip = MAX (strip, (x * BOKEH_PATCH_WIDTH - across) / STRIP); strip < end; strip++)
        self->strips[strip] = unite (self->strips[strip], range);
      found = TRUE;
    }
  }
  return found;
}

static BokehRows *
open_slice (Layer *self, const BokehRung *rung, int widest, Slice **opened)
{
  const BokehLadder *ladder = self->context->ladder;
  BokehWorkspace *brief = self->context->space->brief;
  int surround = bokeh_round_up (rung->filter->reach_x, BOKEH_VECTOR / 2);
  BokehGrid windows = bokeh_pixel_grid (widest + 2 * surround, G_MAXINT / 2);

  bokeh_arena_rewind (&brief->arena);
  Slice *slice = bokeh_rows_new (brief, sizeof *slice, produce_slice, &windows,
      self->rows.n_planes + (ladder->spread == BOKEH_SPREAD_LENS));
  if (!slice)
    return NULL;
  *slice = (Slice){ slice->rows, self, rung, 0, 0 };
  slice->rows.surround = surround;
  *opened = slice;

  BokehRows *rows = rung->filter->open (rung->filter, brief, &slice->rows, ladder->range);
  return bokeh_rows_keep (rows, brief, 1) ? rows : NULL;
}

static void
add_rung (Layer *self, const BokehRung *rung)
{
  int most_strips = MIN (MAX (WIDEST_WINDOW, 8 * rung->filter->reach_x) / STRIP, self->n_strips);
  Slice *slice;

  if (!find_strips (self, rung))
    return;
  BokehRows *blurred = open_slice (self, rung, most_strips * STRIP, &slice);
  if (!blurred) {
    self->context->out_of_memory = TRUE;
    return;
  }

  int longest_gap = LONGEST_GAP + slice->rows.surround / STRIP;
  for (int first = 0, last; first < self->n_strips; first = last + 1) {
    RowRange range = self->strips[last = first];

    if (range.bottom == 0)
      continue;
    for (int i = first; i < MIN (MIN (first + most_strips, last + longest_gap + 2), self->n_strips);
         i++) {
      range = unite (range, self->strips[i]);
      last = self->strips[i].bottom > 0 ? i : last;
    }
    add_window (slice, blurred, first * STRIP, (last + 1 - first) * STRIP, range);
  }
}

static void
produce (BokehRows *rows, int y, const BokehRow *out)
{
  Layer *self = (Layer *) rows;
  int height = self->chunk->grid.y.count;

  /* Chunks start on fixed rows, so that the windows do not depend on the bands. */
  if (y < self->made.top || y >= self->made.bottom) {
    self->made.top = y / height * height;
    self->made.bottom = MIN (self->made.top + height, rows->grid.y.count);
    for (int i = self->made.top; i < self->made.bottom; i++) {
      BokehRow row = bokeh_rows_get (self->chunk, i - self->made.top);

      if (self->under)
        bokeh_rows_read (self->under, i, &row);
      for (int p = 0; !self->under && p < rows->n_planes; p++)
        memset (row.plane[p], 0, bokeh_whole_blocks (rows->grid.x.count) * sizeof (float));
    }
    for (int i = 0; i < self->layer->n_rungs; i++)
      add_rung (self, &self->layer->rungs[i]);
  }
  bokeh_rows_read (self->chunk, y - self->made.top, out);
}

BokehRows *
bokeh_layer_open (BokehLayerContext *context, BokehSide side, const BokehLayer *layer,
    const BokehLevel *level, BokehRows *under)
{
  BokehWorkspace *space = context->space;
  BokehRows *source = level->image ? level->image : context->full_size;
  int width = layer->grid.x.count,
      n_planes = context->full_size->n_planes - BOKEH_N_EXTRA_PLANES + 1;
  BokehGrid chunk = bokeh_pixel_grid (
      width, CLAMP (bokeh_round_up (2 * layer->reach_y, BOKEH_PATCH_HEIGHT), MIN_CHUNK, MAX_CHUNK));
  Layer *self = bokeh_rows_new (space, sizeof *self, produce, &layer->grid, n_planes);

  if (!self
      || (layer->n_rungs > 0
          && !bokeh_rows_keep (source, space, chunk.y.count + 2 * layer->reach_y)))
    return NULL;
  *self = (Layer){ .rows = self->rows,
    .context = context,
    .side = side,
    .layer = layer,
    .level = level,
    .source = source,
    .under = under,
    .n_strips = (width + STRIP - 1) / STRIP };
  self->chunk = bokeh_image_new (space, &chunk, n_planes);
  self->strips = bokeh_arena_new (&space->arena, RowRange, self->n_strips);
  self->scratch = bokeh_plane_new (&space->arena, width, 2);
  return self->chunk && self->strips && self->scratch.samples ? &self->rows : NULL;
}
