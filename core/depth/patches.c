/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "depth/patches.h"

#include <math.h>

/* A sample with less weight than this is left out. */
#define LEAST_WEIGHT 1e-6F

/* Samples that are summarised together. */
#define PIECE (8 * BOKEH_BLOCK)

static const BokehInterval no_radii = { INFINITY, -INFINITY };

gboolean
bokeh_patches_init (BokehPatches *patches, BokehArena *arena, const BokehGrid *grid)
{
  patches->n_across = (grid->x.count + BOKEH_PATCH_WIDTH - 1) / BOKEH_PATCH_WIDTH;
  patches->n_down = (grid->y.count + BOKEH_PATCH_HEIGHT - 1) / BOKEH_PATCH_HEIGHT;
  patches->radii = bokeh_arena_alloc (
      arena, (gsize) patches->n_across * patches->n_down, sizeof (BokehInterval));
  patches->rows = bokeh_arena_new (arena, BokehInterval, patches->n_down);
  return patches->radii && patches->rows;
}

static BokehInterval
unite (BokehInterval a, BokehInterval b)
{
  return (BokehInterval){ MIN (a.least, b.least), MAX (a.most, b.most) };
}

/* Returns the range of them all. */
static BokehInterval
summarise (BokehInterval *radii, BokehRows *source, int top, BokehRun piece)
{
  _Alignas(BOKEH_ALIGNMENT) float least[PIECE], most[PIECE];
  int extra = source->n_planes - BOKEH_N_EXTRA_PLANES;
  BokehInterval all = no_radii;

  for (int x = 0; x < PIECE; x++) {
    least[x] = no_radii.least;
    most[x] = no_radii.most;
  }
  for (int y = top; y < MIN (top + BOKEH_PATCH_HEIGHT, source->grid.y.count); y++) {
    BokehRow row = bokeh_rows_get (source, y);

    source->kernels->widen (least, most, row.plane[extra + BOKEH_RADIUS_PLANE] + piece.x,
        row.plane[extra + BOKEH_WEIGHT_PLANE] + piece.x, LEAST_WEIGHT, piece.n);
  }
  for (int x = piece.n; x % BOKEH_PATCH_WIDTH != 0; x++) {
    least[x] = no_radii.least;
    most[x] = no_radii.most;
  }
  for (int x = 0; x < piece.n; x += BOKEH_PATCH_WIDTH) {
    BokehInterval patch = { least[x], most[x] };

    for (int i = 1; i < BOKEH_PATCH_WIDTH; i++)
      patch = unite (patch, (BokehInterval){ least[x + i], most[x + i] });
    radii[(piece.x + x) / BOKEH_PATCH_WIDTH] = patch;
    all = unite (all, patch);
  }
  return all;
}

void
bokeh_patches_fill_row (
    const BokehPatches *patches, BokehRows *source, int index, const BokehBlocks *blocks)
{
  BokehInterval *radii = patches->radii + (gssize) index * patches->n_across, all = no_radii;

  for (int x = 0; x < patches->n_across; x++)
    radii[x] = no_radii;
  for (BokehRun run = { 0 }; bokeh_blocks_next_run (blocks, &run, source->grid.x.count);) {
    run.n = MIN (run.n, PIECE);
    all = unite (all, summarise (radii, source, index * BOKEH_PATCH_HEIGHT, run));
  }
  patches->rows[index] = all;
}

gboolean
bokeh_patches_have (const BokehPatches *patches, BokehInterval radii)
{
  for (int y = 0; y < patches->n_down; y++) {
    if (bokeh_intervals_overlap (patches->rows[y], radii))
      return TRUE;
  }
  return FALSE;
}
