/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "colour/restore.h"

#include "colour/component.h"
#include "resample/resample.h"

/* The shares on one grid, and where their latest row keeps any. */
typedef struct {
  BokehRows *kept, *fine;
  int y;
  BokehBlocks blocks;
} Shares;

struct BokehRestorer {
  Shares on_pixels, on_chroma;
  BokehRows *originals[BOKEH_MAX_PLANES], *fine[BOKEH_MAX_PLANES];
  float *original;
};

static BokehRows *
open_on (BokehWorkspace *space, const BokehLight *light, BokehRows *pixels, int index)
{
  BokehRows *rows = bokeh_rows_keep (pixels, space, bokeh_light_shared_rows (light))
      ? bokeh_resample (space, pixels, &light->grids[index], BOKEH_RESAMPLE_LINEAR)
      : NULL;

  return bokeh_rows_keep (rows, space, 1) ? rows : NULL;
}

static gboolean
open_shares (
    Shares *self, BokehWorkspace *space, const BokehLight *light, const BokehKept *kept, int index)
{
  self->y = -1;
  return (self->kept = open_on (space, light, kept->rows, index))
      && (!kept->fine || (self->fine = open_on (space, light, kept->fine_shares, index)));
}

BokehRestorer *
bokeh_restorer_new (
    BokehWorkspace *space, const BokehLight *light, const BokehKept *kept, BokehRows *fine)
{
  BokehRestorer *self = bokeh_arena_new (&space->arena, BokehRestorer, 1);

  if (!self || !open_shares (&self->on_pixels, space, light, kept, 0)
      || !open_shares (&self->on_chroma, space, light, kept, light->n_colours - 1))
    return NULL;
  for (int c = 0; c < light->n_planes; c++) {
    self->originals[c] = bokeh_component_open (space, light, kept->picture, c, self->originals[0]);
    if (!self->originals[c]
        || (kept->fine
            && !(self->fine[c] = open_on (space, light, bokeh_rows_plane (space, fine, c), c))))
      return NULL;
  }
  self->original = bokeh_row_new (&space->arena, light->format->width);
  return self->original ? self : NULL;
}

static Shares *
shares_of (BokehRestorer *self, int index)
{
  const BokehGrid *grid = &self->originals[index]->grid;

  return grid->x.step * grid->y.step > 1 ? &self->on_chroma : &self->on_pixels;
}

void
bokeh_restore_fine (BokehRestorer *self, int index, int y, float *row)
{
  BokehRows *shares = shares_of (self, index)->fine;

  for (BokehRun run = { 0 }; shares && bokeh_rows_next_run (shares, y, &run);)
    shares->kernels->blend (row + run.x, bokeh_rows_get (self->fine[index], y).plane[0] + run.x,
        bokeh_rows_get (shares, y).plane[0] + run.x, run.n);
}

/* Most shares are zero. */
static void
find_kept_blocks (Shares *self, int y)
{
  BokehInterval bounds[BOKEH_MAX_BLOCKS];

  self->y = y;
  self->blocks = (BokehBlocks){ 0 };
  for (BokehRun run = { 0 }; bokeh_rows_next_run (self->kept, y, &run);) {
    self->kept->kernels->bound (bounds, bokeh_rows_get (self->kept, y).plane[0] + run.x, run.n);
    for (int x = 0; x < run.n; x += BOKEH_BLOCK) {
      if (bounds[x / BOKEH_BLOCK].most > 0)
        bokeh_blocks_add_run (&self->blocks, (BokehRun){ run.x + x, MIN (run.n - x, BOKEH_BLOCK) });
    }
  }
}

void
bokeh_restore_original (BokehRestorer *self, int index, int y, float *row)
{
  Shares *shares = shares_of (self, index);
  BokehRows *kept = shares->kept;

  if (shares->y != y)
    find_kept_blocks (shares, y);
  for (BokehRun wanted = { 0 }; bokeh_rows_next_run (kept, y, &wanted);) {
    for (BokehRun run = { wanted.x, 0 };
         bokeh_blocks_next_run (&shares->blocks, &run, wanted.x + wanted.n);) {
      bokeh_component_load (self->originals[index], y, self->original, run);
      kept->kernels->blend (
          row + run.x, self->original, bokeh_rows_get (kept, y).plane[0] + run.x, run.n);
    }
  }
}
