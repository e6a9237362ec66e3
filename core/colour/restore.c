/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "colour/restore.h"

#include "colour/component.h"
#include "colour/outline.h"
#include "resample/resample.h"

/* The kept shares on one grid, and where their latest row has any. */
typedef struct {
  BokehRows *rows;
  int y;
  BokehBlocks blocks;
} Shares;

struct BokehRestorer {
  Shares on_pixels, on_chroma;
  BokehRows *originals[BOKEH_MAX_PLANES];
  BokehOutline *outline;
  float *original;
};

BokehRestorer *
bokeh_restorer_new (
    BokehWorkspace *space, const BokehLight *light, const BokehKept *kept, BokehRows *coded)
{
  BokehRestorer *self = bokeh_arena_new (&space->arena, BokehRestorer, 1);

  if (!self || !bokeh_rows_keep (kept->rows, space, bokeh_light_shared_rows (light)))
    return NULL;
  self->on_pixels = (Shares){ .rows = kept->rows, .y = -1 };
  self->on_chroma = (Shares){ .y = -1,
    .rows = bokeh_resample (
        space, kept->rows, &light->grids[light->n_colours - 1], BOKEH_RESAMPLE_LINEAR) };
  for (int c = 0; c < light->n_planes; c++) {
    if (!(self->originals[c] =
                bokeh_component_open (space, light, kept->picture, c, self->originals[0])))
      return NULL;
  }
  if (kept->outlined
      && !(self->outline = bokeh_outline_new (space, kept->outlined, kept->outline_step, coded)))
    return NULL;
  self->original = bokeh_row_new (&space->arena, light->format->width);
  return self->original && bokeh_rows_keep (self->on_chroma.rows, space, 1) ? self : NULL;
}

void
bokeh_restore (BokehRestorer *self, int index, int y, float *row)
{
  BokehRows *original = self->originals[index];
  const BokehGrid *grid = &original->grid;
  Shares *shares = grid->x.step * grid->y.step > 1 ? &self->on_chroma : &self->on_pixels;
  const float *kept = bokeh_rows_get (shares->rows, y).plane[0];

  if (self->outline && shares == &self->on_pixels)
    bokeh_outline_trim (self->outline, original, index, y, row);
  if (shares->y != y) {
    BokehInterval bounds[BOKEH_MAX_BLOCKS];

    *shares = (Shares){ .rows = shares->rows, .y = y };
    original->kernels->bound (bounds, kept, grid->x.count);
    bokeh_blocks_add_overlapping (
        &shares->blocks, bounds, (BokehInterval){ 0, G_MAXFLOAT }, grid->x.count);
  }
  for (BokehRun run = { 0 }; bokeh_blocks_next_run (&shares->blocks, &run, grid->x.count);) {
    bokeh_component_load (original, y, self->original, run);
    original->kernels->blend (row + run.x, self->original, kept + run.x, run.n);
  }
}
