/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "depth/fill.h"

#include "aperture/aperture.h"
#include "depth/sifter.h"
#include "depth/stack.h"
#include "plan/geometry.h"
#include "resample/resample.h"

/* A level is opaque from this weight on, and lets the coarser one through below it. */
#define ENOUGH_WEIGHT 0.02F

/* Less than any sample of the last level has. */
#define ANY_WEIGHT 1e-35F

typedef struct {
  const BokehFill *fill;
  int index;
} Job;

/* In pixels: a level that holds only wider blurs has a gap. If this were less, distant things would
 * shine through a foreground; if it were more, the foreground would stand in for what it hides. */
static float
widest_blur (const BokehRows *level)
{
  return 0.75F * (float) (level->grid.x.step - 2);
}

static float
enough_weight (const BokehFill *fill, int index)
{
  return MIN (
      bokeh_background_share (-widest_blur (fill->levels[index]) / fill->stretch), ENOUGH_WEIGHT);
}

/* The weights of the level before are in units of what was enough for that one. */
static BokehRows *
open_level (BokehWorkspace *space, const BokehFill *fill, int index, BokehRows *finer)
{
  const BokehRows *level = fill->levels[index];
  float enough = enough_weight (fill, index) / (index > 0 ? enough_weight (fill, index - 1) : 1);

  return bokeh_make_opaque (space, bokeh_resample (space, finer, &level->grid, BOKEH_RESAMPLE_TENT),
      index + 1 < fill->n_levels ? enough : ANY_WEIGHT, level->n_planes);
}

BokehRows *
bokeh_fill_sift (BokehWorkspace *space, const BokehFill *fill, BokehRows *source)
{
  BokehGrid sifted = { bokeh_axis_reduced (source->grid.x.count, 2), fill->levels[0]->grid.y };

  return open_level (space, fill, 0,
      bokeh_sifter_rows (
          bokeh_sifter_new (space, source, &sifted, BOKEH_SIFT_BACKGROUND, (BokehRamp){ 0 })));
}

static gboolean
push_rows (gpointer data, BokehWorkspace *space, BokehBand *band)
{
  const Job *job = data;
  BokehRows *rows = open_level (space, job->fill, job->index, job->fill->levels[job->index - 1]);

  return bokeh_image_fill (job->fill->levels[job->index], rows, band);
}

gboolean
bokeh_fill_build (const BokehFill *fill, BokehWorkers *workers)
{
  for (int i = 1; i < fill->n_levels; i++) {
    if (!bokeh_workers_run (workers, fill->levels[i]->grid.y.count, push_rows, &(Job){ fill, i }))
      return FALSE;
  }
  return TRUE;
}

BokehRows *
bokeh_fill_open (BokehWorkspace *space, const BokehFill *fill)
{
  BokehRows *rows = fill->levels[fill->n_levels - 1];

  for (int i = fill->n_levels - 2; i >= 0; i--)
    rows = bokeh_stack (space, fill->levels[i],
        bokeh_resample (space, rows, &fill->levels[i]->grid, BOKEH_RESAMPLE_LINEAR), FALSE);
  return rows;
}

gboolean
bokeh_fill_init (BokehFill *fill, BokehWorkspace *space, const BokehLadder *ladder,
    const BokehLight *light, const BokehSettings *settings)
{
  const BokehGrid *pixels = &ladder->layers[BOKEH_FAR][0].grid;
  float radius = MAX (ladder->radius, 1);
  BokehAperture widest = bokeh_aperture_for (light->format, settings, radius, 1, 1);
  float reach = (float) MAX (widest.radius_x, widest.radius_y);

  fill->stretch = reach / radius;
  fill->is_always_needed = bokeh_kernel_may_have_holes (settings->kernel)
      || bokeh_kernel_has_negative_lobes (settings->kernel);
  fill->octave = settings->quality == BOKEH_QUALITY_EXACT ? 1 : 2;

  for (int step = 1 << fill->octave; fill->n_levels < BOKEH_MAX_FILL_LEVELS; step *= 2) {
    BokehGrid grid = { bokeh_axis_reduced (pixels->x.count, step),
      bokeh_axis_reduced (pixels->y.count, step) };

    if (!(fill->levels[fill->n_levels++] = bokeh_image_new (space, &grid, light->n_planes + 1)))
      return FALSE;
    if (widest_blur (fill->levels[fill->n_levels - 1]) >= reach)
      break;
  }
  return TRUE;
}
