/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Each pixel mixes the four values around it by nearness. When
 * refining, it also prefers those under which the picture looks as it does at that pixel, which
 * moves a soft step in the map onto the picture's own edge. */

#include "map/stretch.h"

#include "base/blocks.h"
#include "colour/component.h"
#include "map/guide.h"
#include "resample/resample.h"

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
  gboolean refines;
  gboolean is_aligned; /* The map has a column for each sample, in the same place. */
} Widener;

typedef struct {
  BokehRows rows;
  const BokehFormat *format;
  Widener *wide;
  BokehRows *brightness; /* if refining */
  float *guide, *total;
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

  if (self->is_aligned && !self->refines) {
    memcpy (out->plane[MIXED_VALUE], values, width * sizeof (float));
    return;
  }

  /* Only the plain kernel can skip columns. */
  const BokehKernels *picker = maps->grid.x.count * rows->grid.x.step <= maps->frame->width
      ? rows->kernels
      : bokeh_plain_kernels ();
  for (int side = 0; side < 2; side++) {
    picker->pick_row (out->plane[LEFT_VALUE + side], values, self->columns[side], width);
    if (self->refines)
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
    int x = run.x, n = run.n;

    bokeh_component_load (self->brightness, y, self->guide, run);
    memset (dst + x, 0, n * sizeof (float));
    memset (self->total, 0, n * sizeof (float));
    for (int corner = 0; corner < 4; corner++) {
      const BokehRow *row = &wide[corner / 2];
      int side = corner % 2;
      BokehCell cell = { row->plane[LEFT_VALUE + side] + x, row->plane[LEFT_GUIDE + side] + x,
        self->wide->shares[side] + x, down[corner / 2] };

      kernels->snap (dst + x, self->total, self->guide, &cell, n);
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
  double position = position_of (
      format->first_row + (rows->grid.y.origin + y * rows->grid.y.step) * format->row_height,
      format->frame_height, n_rows);
  int top = (int) position;
  const float down[] = { (float) (top + 1 - position), (float) (position - top) };
  const BokehRow wide[] = { bokeh_rows_get (&self->wide->rows, top),
    bokeh_rows_get (
        &self->wide->rows, MIN (top + (position > top || self->brightness), n_rows - 1)) };

  for (BokehRun run = { 0 }; bokeh_rows_next_run (rows, y, &run);)
    rows->kernels->weighted_sum (out->plane[0] + run.x,
        (const float *[]){ wide[0].plane[MIXED_VALUE] + run.x, wide[1].plane[MIXED_VALUE] + run.x },
        down, 2, run.n);
  if (!self->brightness)
    return;

  if (self->uneven_row != top) {
    self->uneven = find_uneven (wide, rows->grid.x.count);
    self->uneven_row = top;
  }
  refine (self, wide, down, y, out->plane[0]);
}

static Widener *
open_widener (BokehWorkspace *space, const BokehMapReader *maps, const BokehAxis *to)
{
  int width = to->count;
  BokehGrid grid = { *to, { maps->grid.y.count, 1, 0 } };
  Widener *self = bokeh_rows_new (space, sizeof *self, produce_wide, &grid, N_WIDE_PLANES);

  if (!self)
    return NULL;
  self->maps = maps;
  self->is_aligned = maps->grid.x.count * to->step == maps->frame->width;
  self->refines = maps->refines && to->step == 1;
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
    double position =
        position_of (to->origin + x * to->step, maps->frame->width, maps->grid.x.count);

    self->columns[0][x] = (int) position;
    self->columns[1][x] = MIN ((int) position + 1, maps->grid.x.count - 1);
    self->shares[1][x] = (float) (position - self->columns[0][x]);
    self->shares[0][x] = 1 - self->shares[1][x];
  }
  return self;
}

static BokehRows *
open_stretcher (BokehWorkspace *space, const BokehScene *scene, int step, const BokehTiles *wanted)
{
  const BokehFormat *format = scene->light->format;
  BokehGrid grid = bokeh_grid_of_blocks (format->width, format->height, step);
  Stretcher *self = bokeh_rows_new (space, sizeof *self, produce, &grid, 1);

  if (!self || !(self->wide = open_widener (space, scene->maps, &grid.x)))
    return NULL;
  self->rows.wanted = wanted;
  self->format = format;
  self->total = bokeh_row_new (&space->arena, grid.x.count);
  self->uneven_row = -1;
  if (self->wide->refines
      && !((self->brightness = bokeh_brightness_open (space, scene->light, scene->in))
          && (self->guide = bokeh_row_new (&space->arena, grid.x.count))))
    return NULL;
  return self->total ? &self->rows : NULL;
}

BokehRows *
bokeh_map_stretch (BokehWorkspace *space, const BokehScene *scene, const BokehTiles *wanted)
{
  g_assert (!scene->maps->is_gradient || scene->step == 1);
  return scene->maps->is_on_pixels ? bokeh_map_open (space, scene->maps)
                                   : open_stretcher (space, scene, 1, wanted);
}

BokehRows *
bokeh_map_stretch_working (BokehWorkspace *space, const BokehScene *scene)
{
  const BokehFormat *format = scene->light->format;
  int step = scene->step;

  if (scene->maps->is_gradient)
    return bokeh_map_open (space, scene->maps);

  /* Stretching is quick only when it enlarges, so a fine map is stretched to a finer grid. */
  while (step > 1
      && (scene->maps->grid.x.count * step > format->width
          || scene->maps->grid.y.count * step > format->frame_height))
    step /= 2;

  BokehRows *rows = step == 1 ? bokeh_map_stretch (space, scene, NULL)
                              : open_stretcher (space, scene, step, NULL);
  /* Read between its middle samples, each square of four gives its mean. */
  for (step *= 2; step <= scene->step; step *= 2) {
    BokehGrid halved = bokeh_grid_of_blocks (format->width, format->height, step);

    rows = bokeh_resample (space, rows, &halved, BOKEH_RESAMPLE_LINEAR);
  }
  return rows;
}
