/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The windows are stacked into one tall picture, of varying width, for one filter to stream. */

#include "depth/windows.h"

/* Windows are made of strips this wide, and run on over this many empty ones. */
#define STRIP BOKEH_VECTOR
#define LONGEST_GAP 2

/* A window is no wider than this, unless its filter's reach is a large part of that. */
#define WIDEST_WINDOW 256

struct BokehWindows {
  const BokehChunk *chunk;
  BokehRowRange *strips; /* where the rung at hand shows */
  int n_strips;
  BokehPlane scratch;
};

/* The light times the slice's weight, that weight, and for a lens the weight behind too. */
typedef struct {
  BokehRows rows;
  const BokehWindows *windows;
  const BokehRung *rung;
  int left;      /* where the window starts, with its surround */
  int first_row; /* of this stage, for row 0 of the picture */
} Slice;

static void
produce_slice (BokehRows *rows, int row, const BokehRow *out)
{
  const Slice *slice = (const Slice *) rows;
  int y = row - slice->first_row;

  bokeh_chunk_slice (slice->windows->chunk, slice->rung, bokeh_row_planes (out, 0, rows->n_planes),
      0, (BokehRun){ slice->left, rows->grid.x.count }, (BokehRowRange){ y, y + 1 });
}

/* Without occlusion, a slice is added: as it is, or by the share that each pixel gathers of it. */
static void
add_samples (const Slice *slice, const BokehRow *blurred, const BokehRow *sum, int x, int y, int n)
{
  const BokehChunk *chunk = slice->windows->chunk;
  const BokehKernels *kernels = chunk->result->kernels;
  int n_planes = chunk->result->n_planes, at = slice->rows.surround;
  float *share = bokeh_plane_row (&slice->windows->scratch, 0),
        *spare = bokeh_plane_row (&slice->windows->scratch, 1);
  gboolean gathers = chunk->context->ladder->spread == BOKEH_SPREAD_GATHER;

  if (gathers) {
    BokehRow in = bokeh_rows_get (chunk->source, y);
    const float *radii = bokeh_source_radii (chunk->source, &in) + x;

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
add_window (Slice *slice, BokehRows *blurred, int x, int n, BokehRowRange range)
{
  const BokehChunk *chunk = slice->windows->chunk;
  int n_planes = chunk->result->n_planes, surround = slice->rows.surround;

  slice->left = x - surround;
  slice->first_row += chunk->result->batch + 2 * slice->rung->filter->reach_y + 1;
  slice->rows.grid.x.count = blurred->grid.x.count = n + 2 * surround;

  for (int y = MAX (range.top, chunk->wanted.top); y < MIN (range.bottom, chunk->wanted.bottom);
       y++) {
    BokehRow row = bokeh_rows_get (blurred, slice->first_row + y),
             stacked = bokeh_rows_get (chunk->result, y);

    if (chunk->context->ladder->spread == BOKEH_SPREAD_LENS)
      chunk->result->kernels->cover (bokeh_row_planes (&stacked, x, n_planes),
          bokeh_row_planes (&row, surround, n_planes), bokeh_row_planes (&stacked, x, n_planes),
          row.plane[n_planes] + surround, n);
    else
      add_samples (slice, &row, &stacked, x, y, n);
  }
}

static BokehRowRange
unite (BokehRowRange a, BokehRowRange b)
{
  return (BokehRowRange){ MIN (a.top, b.top), MAX (a.bottom, b.bottom) };
}

/* Finds the rows of each strip that the rung reaches. FALSE if there are none at all. */
static gboolean
find_strips (const BokehWindows *self, const BokehRung *rung)
{
  const BokehPatches *patches = &self->chunk->level->patches;
  gboolean spreads = self->chunk->context->ladder->spread != BOKEH_SPREAD_GATHER, found = FALSE;
  int across = spreads ? rung->filter->reach_x : 0, down = spreads ? rung->filter->reach_y : 0;
  int first = MAX (self->chunk->rows.top - down, 0) / BOKEH_PATCH_HEIGHT,
      last = MIN ((self->chunk->rows.bottom - 1 + down) / BOKEH_PATCH_HEIGHT, patches->n_down - 1);

  for (int i = 0; i < self->n_strips; i++)
    self->strips[i] = (BokehRowRange){ G_MAXINT, 0 };
  for (int y = first; y <= last; y++) {
    const BokehInterval *row = patches->radii + (gssize) y * patches->n_across;
    BokehRowRange range = { MAX (y * BOKEH_PATCH_HEIGHT - down, self->chunk->rows.top),
      MIN ((y + 1) * BOKEH_PATCH_HEIGHT + down, self->chunk->rows.bottom) };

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
open_slice (BokehWindows *self, const BokehRung *rung, int widest, Slice **opened)
{
  const BokehLadder *ladder = self->chunk->context->ladder;
  BokehWorkspace *brief = self->chunk->context->space->brief;
  int surround = bokeh_round_up (rung->filter->reach_x, BOKEH_VECTOR / 2);
  BokehGrid windows = bokeh_pixel_grid (widest + 2 * surround, G_MAXINT / 2);

  bokeh_arena_rewind (&brief->arena);
  Slice *slice = bokeh_rows_new (brief, sizeof *slice, produce_slice, &windows,
      self->chunk->result->n_planes + (ladder->spread == BOKEH_SPREAD_LENS));
  if (!slice)
    return NULL;
  *slice = (Slice){ slice->rows, self, rung, 0, 0 };
  slice->rows.surround = surround;
  *opened = slice;

  BokehRows *rows = rung->filter->open (rung->filter, brief, &slice->rows, ladder->range);
  return bokeh_rows_keep (rows, brief, 1) ? rows : NULL;
}

void
bokeh_windows_add (BokehWindows *self, const BokehRung *rung)
{
  int most_strips = MIN (MAX (WIDEST_WINDOW, 8 * rung->filter->reach_x) / STRIP, self->n_strips);
  Slice *slice;

  if (!find_strips (self, rung))
    return;
  BokehRows *blurred = open_slice (self, rung, most_strips * STRIP, &slice);
  if (!blurred) {
    self->chunk->context->out_of_memory = TRUE;
    return;
  }

  int longest_gap = LONGEST_GAP + slice->rows.surround / STRIP;
  for (int first = 0, last; first < self->n_strips; first = last + 1) {
    BokehRowRange range = self->strips[last = first];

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

BokehWindows *
bokeh_windows_new (BokehArena *arena, const BokehChunk *chunk)
{
  BokehWindows *self = bokeh_arena_new (arena, BokehWindows, 1);
  int width = chunk->result->grid.x.count;

  if (!self)
    return NULL;
  self->chunk = chunk;
  self->n_strips = (width + STRIP - 1) / STRIP;
  self->strips = bokeh_arena_new (arena, BokehRowRange, self->n_strips);
  self->scratch = bokeh_plane_new (arena, width, 2);
  return self->strips && self->scratch.samples ? self : NULL;
}
