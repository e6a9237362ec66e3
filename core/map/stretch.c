/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Each pixel mixes the four values around it by nearness. When
 * refining, it also prefers those under which the picture looks as it does at that pixel, which
 * moves a soft step in the map onto the picture's own edge. */

#include "map/stretch.h"

#include "base/blocks.h"
#include "map/guide.h"

#include <math.h>
#include <string.h>

enum {
  LEFT_VALUE,
  RIGHT_VALUE,
  LEFT_GUIDE,
  RIGHT_GUIDE,
  MIXED_VALUE,
  N_WIDE_PLANES
};

/* Rows of the map, as wide as the picture. */
typedef struct {
  BokehRows rows;
  const BokehMapReader *maps;
  BokehRows *values;
  int *columns[2];  /* the map's, at or before each pixel and after it */
  float *shares[2]; /* of that column and the next */
} Widener;

typedef struct {
  BokehRows rows;
  const BokehFormat *format;
  Widener *wide;
  BokehRows *brightness; /* if refining */
  float *total;
  BokehBlocks uneven; /* between the map's row `uneven_row` and the next */
  int uneven_row;
} Stretcher;

static void
produce_wide (BokehRows *rows, int y, const BokehRow *out)
{
  const Widener *self = (const Widener *) rows;
  const BokehMapReader *maps = self->maps;
  const float *values = bokeh_rows_get (self->values, y).plane[0];
  int width = rows->grid.x.count;

  if (maps->grid.x.count == width && !maps->refines) {
    memcpy (out->plane[MIXED_VALUE], values, width * sizeof (float));
    return;
  }

  /* Only the plain kernel can skip columns. */
  const BokehKernels *picker = maps->grid.x.count <= width ? rows->kernels : bokeh_plain_kernels ();
  for (int side = 0; side < 2; side++) {
    picker->pick_row (out->plane[LEFT_VALUE + side], values, self->columns[side], width);
    if (maps->refines)
      picker->pick_row (out->plane[LEFT_GUIDE + side], bokeh_rows_get (maps->guide, y).plane[0],
          self->columns[side], width);
  }
  rows->kernels->combine (out->plane[MIXED_VALUE], out->plane[LEFT_VALUE], self->shares[0],
      out->plane[RIGHT_VALUE], self->shares[1], width);
}

/* Where pixel `index` of `n_pixels` lies among `n_values`. */
static double
position_of (double index, int n_pixels, int n_values)
{
  return CLAMP ((index + 0.5) * n_values / n_pixels - 0.5, 0, n_values - 1);
}

/* As most of a mask is. */
static gboolean
is_level (const BokehRow *above, const BokehRow *below, int x, int n)
{
  const float *value = above->plane[LEFT_VALUE] + x;
  gsize bytes = n * sizeof (float);

  return memcmp (value, below->plane[LEFT_VALUE] + x, bytes) == 0
      && memcmp (value, above->plane[RIGHT_VALUE] + x, bytes) == 0
      && memcmp (value, below->plane[RIGHT_VALUE] + x, bytes) == 0;
}

static void
refine (const Stretcher *self, const BokehRow wide[2], const float down[2], int y, float *dst)
{
  const BokehKernels *kernels = self->rows.kernels;

  for (BokehRun run = { 0 };
       bokeh_blocks_next_run (&self->uneven, &run, self->rows.grid.x.count);) {
    const float *guide = bokeh_rows_get (self->brightness, y).plane[0];
    int x = run.x, n = run.n;

    memset (dst + x, 0, n * sizeof (float));
    memset (self->total, 0, n * sizeof (float));
    for (int corner = 0; corner < 4; corner++) {
      const BokehRow *row = &wide[corner / 2];
      int side = corner % 2;
      BokehCell cell = { row->plane[LEFT_VALUE + side] + x, row->plane[LEFT_GUIDE + side] + x,
        self->wide->shares[side] + x, down[corner / 2] };

      kernels->snap (dst + x, self->total, guide + x, &cell, n);
    }
    kernels->divide (dst + x, dst + x, self->total, 1e-9F, n);
  }
}

static BokehBlocks
find_uneven (const BokehRow wide[2], int width)
{
  BokehBlocks uneven = { 0 };

  for (int x = 0; x < width; x += BOKEH_BLOCK) {
    BokehRun block = { x, MIN (BOKEH_BLOCK, width - x) };

    if (!is_level (&wide[0], &wide[1], block.x, block.n))
      bokeh_blocks_add_run (&uneven, block);
  }
  return uneven;
}

static void
produce (BokehRows *rows, int y, const BokehRow *out)
{
  Stretcher *self = (Stretcher *) rows;
  const BokehFormat *format = self->format;
  int n_rows = self->wide->rows.grid.y.count;
  double position =
      position_of (format->first_row + y * format->row_height, format->frame_height, n_rows);
  int top = (int) position;
  const float down[] = { (float) (top + 1 - position), (float) (position - top) };
  const BokehRow wide[] = { bokeh_rows_get (&self->wide->rows, top),
    bokeh_rows_get (
        &self->wide->rows, MIN (top + (position > top || self->brightness), n_rows - 1)) };

  rows->kernels->weighted_sum (out->plane[0],
      (const float *[]){ wide[0].plane[MIXED_VALUE], wide[1].plane[MIXED_VALUE] }, down, 2,
      rows->grid.x.count);
  if (!self->brightness)
    return;

  if (self->uneven_row != top) {
    self->uneven = find_uneven (wide, rows->grid.x.count);
    self->uneven_row = top;
  }
  refine (self, wide, down, y, out->plane[0]);
}

static Widener *
open_widener (BokehWorkspace *space, const BokehMapReader *maps, int width)
{
  BokehGrid grid = bokeh_pixel_grid (width, maps->grid.y.count);
  Widener *self = bokeh_rows_new (space, sizeof *self, produce_wide, &grid, N_WIDE_PLANES);

  if (!self)
    return NULL;
  self->maps = maps;
  self->values = bokeh_map_open (space, maps);
  for (int side = 0; side < 2; side++) {
    self->columns[side] = bokeh_arena_new (&space->arena, int, bokeh_whole_blocks (width));
    self->shares[side] = bokeh_row_new (&space->arena, width);
    if (!self->columns[side] || !self->shares[side])
      return NULL;
  }
  if (!bokeh_rows_keep (self->values, space, 1) || !bokeh_rows_keep (&self->rows, space, 2))
    return NULL;

  for (int x = 0; x < width; x++) {
    double position = position_of (x, width, maps->grid.x.count);

    self->columns[0][x] = (int) position;
    self->columns[1][x] = MIN ((int) position + 1, maps->grid.x.count - 1);
    self->shares[1][x] = (float) (position - self->columns[0][x]);
    self->shares[0][x] = 1 - self->shares[1][x];
  }
  return self;
}

BokehRows *
bokeh_map_stretch (BokehWorkspace *space, const BokehScene *scene)
{
  if (scene->maps->is_on_pixels)
    return bokeh_map_open (space, scene->maps);

  const BokehFormat *format = scene->light->format;
  BokehGrid grid = bokeh_pixel_grid (format->width, format->height);
  Stretcher *self = bokeh_rows_new (space, sizeof *self, produce, &grid, 1);

  if (!self)
    return NULL;
  self->format = format;
  self->wide = open_widener (space, scene->maps, format->width);
  self->total = bokeh_row_new (&space->arena, format->width);
  self->uneven_row = -1;
  if (scene->maps->refines
      && !bokeh_rows_keep (
          self->brightness = bokeh_brightness_open (space, scene->light, scene->in), space, 1))
    return NULL;
  return self->wide && self->total ? &self->rows : NULL;
}
