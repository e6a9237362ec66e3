/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A rung's slice of the picture hides what is behind it by
 *
 *     blur (its weight) / blur (the weight of it and all behind it).
 *
 * Nearer pixels count in neither, as if the scene went on under them as it does around them; nor
 * does the outside of the frame. So a background keeps its full cover up to a subject's edge, and
 * the slices of a smooth slope add up without a seam.
 *
 * A slice is mostly empty, so it is blurred only in the windows where the patches show some of it.
 * The windows of all the columns are stacked into one tall picture, for one filter to stream. */

#include "depth/layer.h"

#include <string.h>

#define MIN_WINDOW (2 * BOKEH_BLOCK)

/* Rows that are blurred or skipped together. */
#define ROWS_A_LOOK 8

typedef struct {
  BokehRows rows;
  const BokehLadder *ladder;
  const BokehLayer *layer;
  const BokehSource *source;
  BokehWorkspace *brief;
  gboolean *out_of_memory;

  BokehRows *chunk; /* an image of the rows from `top` on, which are made together */
  int top;
  BokehPlane scratch;
  float *ones;
} Layer;

enum {
  RADII_ROW,
  BEHIND_ROW,
  SHARE_ROW,
  SCALE_ROW,
  THROUGH_ROW,
  N_SCRATCH_ROWS
};

/* The planes of light times the slice's weight, that weight, and for a lens the weight behind too.
 */
typedef struct {
  BokehRows rows;
  const Layer *layer;
  const BokehRung *rung;
  int reach_x, reach_y;
  int step;   /* results across a window */
  int height; /* of a window, with room for the reach */
} Slice;

/* The rung's share of `n` samples, and with `all` also that of it and all behind it. */
static const float *
find_shares (const Slice *slice, const BokehRow *in, int x, int n, float *all)
{
  const Layer *layer = slice->layer;
  const BokehKernels *kernels = layer->rows.kernels;
  const float *radii =
      bokeh_source_radii (layer->source, in, x, n, bokeh_plane_row (&layer->scratch, RADII_ROW));
  float *behind = bokeh_plane_row (&layer->scratch, BEHIND_ROW),
        *share = bokeh_plane_row (&layer->scratch, SHARE_ROW);

  all = all ? all : share;
  bokeh_ramp_apply (kernels, slice->rung->behind, behind, radii, n);
  bokeh_ramp_apply (kernels, slice->rung->here_or_behind, all, radii, n);
  kernels->weighted_sum (share, (const float *[]){ all, behind }, (float[]){ 1, -1 }, 2, n);
  return share;
}

static void
slice_samples (const Slice *slice, const BokehRow *out, int at, int x, int y, int n)
{
  const Layer *layer = slice->layer;
  const BokehKernels *kernels = layer->rows.kernels;
  BokehRow in = bokeh_rows_get (layer->source->image, y);
  int n_light = layer->source->n_light;
  const float *weight = in.plane[n_light + BOKEH_WEIGHT_PLANE],
              *behind = in.plane[n_light + BOKEH_BEHIND_PLANE];
  float *all = layer->ladder->spread == BOKEH_SPREAD_LENS ? out->plane[n_light + 1] + at : NULL;
  const float *share = layer->ladder->spread == BOKEH_SPREAD_GATHER
      ? layer->ones
      : find_shares (slice, &in, x, n, all);

  for (int p = 0; p < n_light; p++)
    kernels->multiply (out->plane[p] + at, in.plane[p] + x, share, n);
  kernels->multiply (out->plane[n_light] + at, weight ? weight + x : layer->ones, share, n);
  if (all && behind)
    kernels->combine (all, all, weight + x, behind + x, layer->ones, n);
  else if (all && weight)
    kernels->multiply (all, all, weight + x, n);
}

static void
produce_slice (BokehRows *rows, int row, const BokehRow *out)
{
  const Slice *slice = (const Slice *) rows;
  const BokehGrid *grid = &slice->layer->rows.grid;
  int left = row / slice->height * slice->step - slice->reach_x,
      y = row % slice->height - slice->reach_y;
  int first = MAX (-left, 0), end = MIN (rows->grid.x.count, grid->x.count - left);

  if (y < 0 || y >= grid->y.count)
    first = end = 0;
  else
    slice_samples (slice, out, first, left + first, y, end - first);

  for (int p = 0; (first > 0 || end < rows->grid.x.count) && p < rows->n_planes; p++) {
    memset (out->plane[p], 0, first * sizeof (float));
    memset (out->plane[p] + end, 0, (rows->grid.x.count - end) * sizeof (float));
  }
}

/* Puts `n` blurred samples onto the chunk. Windows are whole blocks, so none spills on the next. */
static void
stack (const Slice *slice, const BokehRow *blurred, int x, int y, int n)
{
  const Layer *layer = slice->layer;
  const BokehKernels *kernels = layer->rows.kernels;
  BokehRow stacked = bokeh_rows_get (layer->chunk, y - layer->top);
  int n_light = layer->source->n_light, at = slice->reach_x;
  float *scale = bokeh_plane_row (&layer->scratch, SCALE_ROW),
        *through = bokeh_plane_row (&layer->scratch, THROUGH_ROW);
  const float *weight = blurred->plane[n_light] + at, *kept = layer->ones, *added = layer->ones;

  if (layer->ladder->spread == BOKEH_SPREAD_LENS) {
    kernels->occlude (scale, through, weight, blurred->plane[n_light + 1] + at, n);
    added = scale;
    kept = through;
  } else if (layer->ladder->spread == BOKEH_SPREAD_GATHER) {
    BokehRow in = bokeh_rows_get (layer->source->image, y);

    kernels->occlude (scale, through, weight, weight, n);
    kernels->multiply (scale, scale, find_shares (slice, &in, x, n, NULL), n);
    added = scale;
  }
  for (int p = 0; p <= n_light; p++)
    kernels->combine (
        stacked.plane[p] + x, blurred->plane[p] + at, added, stacked.plane[p] + x, kept, n);
}

static BokehRows *
open_slice (Layer *self, const BokehRung *rung, Slice **opened)
{
  const BokehGrid *grid = &self->rows.grid;
  int reach_x = rung->filter ? bokeh_round_up (rung->filter->reach_x, BOKEH_BLOCK / 4) : 0,
      reach_y = rung->filter ? rung->filter->reach_y : 0;
  int step = (int) bokeh_whole_blocks (MIN (MAX (MIN_WINDOW, 4 * reach_x), grid->x.count));
  int height = grid->y.count + 2 * reach_y, n_windows = (grid->x.count + step - 1) / step;
  BokehGrid windows = bokeh_pixel_grid (step + 2 * reach_x, n_windows * height);

  bokeh_arena_rewind (&self->brief->arena);
  Slice *slice = bokeh_rows_new (self->brief, sizeof *slice, produce_slice, &windows,
      self->rows.n_planes + (self->ladder->spread == BOKEH_SPREAD_LENS));
  if (!slice)
    return NULL;
  *slice = (Slice){ slice->rows, self, rung, reach_x, reach_y, step, height };
  slice->rows.surround = reach_x;
  *opened = slice;

  BokehRows *rows = rung->filter
      ? rung->filter->open (rung->filter, self->brief, &slice->rows, self->ladder->range)
      : &slice->rows;
  return bokeh_rows_keep (rows, self->brief, 1) ? rows : NULL;
}

static gboolean
shows_in (const Layer *self, const BokehRung *rung, int left, int top, int width, int height)
{
  gboolean spreads = rung->filter && self->ladder->spread != BOKEH_SPREAD_GATHER;
  int across = spreads ? rung->filter->reach_x : 0, down = spreads ? rung->filter->reach_y : 0;

  return bokeh_source_has (self->source, rung->least, rung->most, left - across, top - down,
      left + width - 1 + across, top + height - 1 + down);
}

static void
add_rung (Layer *self, const BokehRung *rung, int bottom)
{
  int width = self->rows.grid.x.count;
  Slice *slice;

  if (!shows_in (self, rung, 0, self->top, width, bottom - self->top))
    return;
  BokehRows *blurred = open_slice (self, rung, &slice);
  if (!blurred) {
    *self->out_of_memory = TRUE;
    return;
  }

  for (int x = 0; x < width; x += slice->step) {
    for (int y = self->top, shows = FALSE; y < bottom; y++) {
      if (y % ROWS_A_LOOK == 0)
        shows = shows_in (self, rung, x, y, slice->step, ROWS_A_LOOK);
      if (shows) {
        BokehRow row =
            bokeh_rows_get (blurred, x / slice->step * slice->height + slice->reach_y + y);
        stack (slice, &row, x, y, MIN (slice->step, width - x));
      }
    }
  }
}

static void
produce (BokehRows *rows, int y, const BokehRow *out)
{
  Layer *self = (Layer *) rows;
  int height = self->chunk->grid.y.count;

  if (self->top < 0 || y < self->top || y >= self->top + height) {
    self->top = y / ROWS_A_LOOK * ROWS_A_LOOK;
    for (int i = 0; i < height * rows->n_planes; i++)
      memset (bokeh_rows_get (self->chunk, i / rows->n_planes).plane[i % rows->n_planes], 0,
          bokeh_whole_blocks (rows->grid.x.count) * sizeof (float));
    for (int i = 0; i < self->layer->n_rungs; i++)
      add_rung (self, &self->layer->rungs[i], MIN (self->top + height, rows->grid.y.count));
  }
  bokeh_rows_read (self->chunk, y - self->top, out);
}

BokehRows *
bokeh_layer_open (BokehWorkspace *space, const BokehLadder *ladder, const BokehLayer *layer,
    const BokehSource *source, gboolean *out_of_memory)
{
  Layer *self = bokeh_rows_new (space, sizeof *self, produce, &layer->grid, source->n_light + 1);
  int widest = (int) bokeh_whole_blocks (layer->grid.x.count) + 2 * layer->reach_x + BOKEH_BLOCK;

  /* Tall enough that starting the filters afresh is a small part of the work. */
  BokehGrid chunk = bokeh_pixel_grid (layer->grid.x.count,
      bokeh_round_up (
          MIN (MAX (8 * layer->reach_y, ROWS_A_LOOK), layer->grid.y.count), ROWS_A_LOOK));

  if (!self)
    return NULL;
  *self = (Layer){ self->rows, ladder, layer, source, space->brief, out_of_memory,
    bokeh_image_new (space, &chunk, self->rows.n_planes), -1,
    bokeh_plane_new (&space->arena, widest, N_SCRATCH_ROWS),
    bokeh_ones_new (&space->arena, widest) };
  return self->chunk && self->scratch.samples && self->ones ? &self->rows : NULL;
}
