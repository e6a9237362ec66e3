/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "depth/fill.h"

#include "aperture/aperture.h"
#include "depth/sifter.h"
#include "depth/stack.h"
#include "resample/resample.h"

/* What a foreground pixel counts for, if its blur may have a hole that leaves itself uncovered. */
#define FOREGROUND_WEIGHT 1e-3F

/* A level stands alone from this weight on, and lets the coarser one through below it. */
#define ENOUGH_WEIGHT 0.02F

BokehRows *
bokeh_fill_sift (BokehWorkspace *space, const BokehFill *fill, BokehRows *source)
{
  const BokehRows *first = fill->levels[0];
  BokehGrid sifted = { bokeh_axis_reduced (source->grid.x.count, 2), first->grid.y };

  return bokeh_resample (space,
      bokeh_sifter_rows (
          bokeh_sifter_new (space, source, &sifted, first->n_planes, fill->share, fill->least)),
      &first->grid, BOKEH_RESAMPLE_TENT);
}

/* `data` points to the finer of two levels. */
static gboolean
push_rows (gpointer data, BokehWorkspace *space, int first, int end)
{
  BokehRows **levels = data;
  BokehRows *rows = bokeh_resample (space, levels[0], &levels[1]->grid, BOKEH_RESAMPLE_TENT);

  if (rows)
    bokeh_image_fill (levels[1], rows, first, end);
  return rows != NULL;
}

gboolean
bokeh_fill_build (const BokehFill *fill, BokehWorkers *workers)
{
  for (int i = 1; i < fill->n_levels; i++) {
    BokehRows *levels[] = { fill->levels[i - 1], fill->levels[i] };

    if (!bokeh_workers_run (workers, levels[1]->grid.y.count, push_rows, levels))
      return FALSE;
  }
  return TRUE;
}

BokehRows *
bokeh_fill_open (BokehWorkspace *space, const BokehFill *fill)
{
  BokehRows *coarser = NULL;

  for (int i = fill->n_levels - 1; i >= 0; i--) {
    BokehRows *level = bokeh_make_opaque (
        space, fill->levels[i], coarser ? ENOUGH_WEIGHT : 1e-20F, fill->levels[i]->n_planes);

    coarser = coarser
        ? bokeh_stack (space, level,
            bokeh_resample (space, coarser, &fill->levels[i]->grid, BOKEH_RESAMPLE_LINEAR), FALSE)
        : level;
    if (!coarser)
      return NULL;
  }
  return coarser;
}

gboolean
bokeh_fill_init (BokehFill *fill, BokehWorkspace *space, const BokehLadder *ladder,
    const BokehSettings *settings, int n_light)
{
  const BokehGrid *pixels = &ladder->layers[BOKEH_FAR][0].grid;

  fill->share = (BokehRamp){ 0.5F, 1 + BOKEH_SHARP_RADIUS };
  fill->least = bokeh_kernel_may_have_holes (settings->kernel) ? FOREGROUND_WEIGHT : 0;
  fill->is_always_needed = fill->least > 0 || bokeh_kernel_has_negative_lobes (settings->kernel);
  fill->octave = settings->quality == BOKEH_QUALITY_EXACT ? 1 : 2;

  /* Until a sample is wider than the largest blur. */
  for (int step = 1 << fill->octave; fill->n_levels == 0
       || ((float) step <= 4 * ladder->radius && fill->n_levels < BOKEH_MAX_FILL_LEVELS);
       step *= 2) {
    BokehGrid grid = { bokeh_axis_reduced (pixels->x.count, step),
      bokeh_axis_reduced (pixels->y.count, step) };

    if (!(fill->levels[fill->n_levels++] = bokeh_image_new (space, &grid, n_light + 1)))
      return FALSE;
  }
  return TRUE;
}
