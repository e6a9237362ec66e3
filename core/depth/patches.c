/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "depth/patches.h"

#include <math.h>

/* A sample with less weight than this is left out. */
#define LEAST_WEIGHT 1e-6F

static const BokehRadii no_radii = { INFINITY, -INFINITY };

gboolean
bokeh_patches_init (BokehPatches *patches, BokehArena *arena, const BokehGrid *grid)
{
  patches->n_across = (grid->x.count + BOKEH_PATCH_WIDTH - 1) / BOKEH_PATCH_WIDTH;
  patches->n_down = (grid->y.count + BOKEH_PATCH_HEIGHT - 1) / BOKEH_PATCH_HEIGHT;
  patches->radii =
      bokeh_arena_alloc (arena, (gsize) patches->n_across * patches->n_down, sizeof (BokehRadii));
  patches->rows = bokeh_arena_new (arena, BokehRadii, patches->n_down);
  return patches->radii && patches->rows;
}

static BokehRadii
unite (BokehRadii a, BokehRadii b)
{
  return (BokehRadii){ MIN (a.least, b.least), MAX (a.most, b.most) };
}

void
bokeh_patches_fill_row (const BokehPatches *patches, BokehRows *source, int index)
{
  enum {
    RUN = 64 * BOKEH_PATCH_WIDTH
  };
  int extra = source->n_planes - BOKEH_N_EXTRA_PLANES, width = source->grid.x.count;
  BokehRadii *radii = patches->radii + (gssize) index * patches->n_across, all = no_radii;

  for (int left = 0; left < width; left += RUN) {
    _Alignas(BOKEH_ALIGNMENT) float least[RUN], most[RUN];
    int n = MIN (RUN, width - left);

    for (int x = 0; x < RUN; x++) {
      least[x] = no_radii.least;
      most[x] = no_radii.most;
    }
    for (int y = index * BOKEH_PATCH_HEIGHT;
         y < MIN ((index + 1) * BOKEH_PATCH_HEIGHT, source->grid.y.count); y++) {
      BokehRow row = bokeh_rows_get (source, y);

      source->kernels->widen (least, most, row.plane[extra + BOKEH_RADIUS_PLANE] + left,
          row.plane[extra + BOKEH_WEIGHT_PLANE] + left, LEAST_WEIGHT, n);
    }
    for (int x = 0; x < n; x += BOKEH_PATCH_WIDTH) {
      BokehRadii patch = no_radii;

      for (int i = 0; i < BOKEH_PATCH_WIDTH; i++) {
        int at = MIN (x + i, n - 1);

        patch = unite (patch, (BokehRadii){ least[at], most[at] });
      }
      *radii++ = patch;
      all = unite (all, patch);
    }
  }
  patches->rows[index] = all;
}

gboolean
bokeh_patches_have (const BokehPatches *patches, BokehRadii radii)
{
  for (int y = 0; y < patches->n_down; y++) {
    if (bokeh_radii_overlap (patches->rows[y], radii))
      return TRUE;
  }
  return FALSE;
}
