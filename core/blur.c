/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A stream's blur: plans it, and runs it as decode, reduce, blur, enlarge, encode. */

#include "base/workers.h"
#include "colour/light.h"
#include "plan/borders.h"
#include "plan/geometry.h"
#include "prefix/builders.h"
#include "prefix/gather.h"
#include "resample/resample.h"

/* A thread is not worth waking for fewer rows. */
#define MIN_BAND_HEIGHT 16

typedef struct {
  BokehLight light;
  BokehGeometry geometry;
  BokehRecipe recipe;
  BokehBorders borders;
  BokehRows *reduced; /* an image, where threads share the reduced copy */
} Plan;

struct BokehBlur {
  BokehFormat format;
  BokehKernels kernels;
  BokehWorkers *workers;

  BokehWorkspace stream_space;
  BokehCurves linear_curves, coded_curves;

  BokehWorkspace plan_space;
  Plan plan;
};

typedef struct {
  const Plan *plan;
  const BokehPicture *in, *out;
} Job;

BokehBlur *
bokeh_blur_new (const BokehFormat *format, BokehSimd level, GError **error)
{
  BokehBlur *blur = g_try_new0 (BokehBlur, 1);
  int depth = MAX (format->components[0].depth, 8);

  if (blur) {
    blur->format = *format;
    bokeh_kernels_init (&blur->kernels, level);
    blur->stream_space.kernels = blur->plan_space.kernels = &blur->kernels;
    blur->workers = bokeh_workers_new (&blur->kernels);
  }
  if (!blur || !blur->workers
      || !bokeh_curves_init (&blur->linear_curves, &blur->stream_space, &format->transfer, depth)
      || !bokeh_curves_init (&blur->coded_curves, &blur->stream_space, NULL, depth)) {
    bokeh_fail_no_memory (error);
    g_clear_pointer (&blur, bokeh_blur_free);
  }
  return blur;
}

void
bokeh_blur_free (BokehBlur *blur)
{
  g_clear_pointer (&blur->workers, bokeh_workers_free);
  bokeh_arena_clear (&blur->plan_space.arena);
  bokeh_arena_clear (&blur->stream_space.arena);
  g_free (blur);
}

static gboolean
plan_blur (Plan *plan, BokehWorkspace *space, const BokehFormat *format, int n_threads)
{
  const BokehGrid *grid = &plan->geometry.grid;
  const BokehRange shares = { 1, 0x1p-20 };
  BokehRaster raster;

  if (!bokeh_aperture_draw (&plan->geometry.aperture, &space->arena, &raster))
    return FALSE;
  bokeh_recipe_init (&plan->recipe, &space->arena);
  bokeh_build_columns (&plan->recipe, &raster);
  if (plan->recipe.out_of_memory
      || !bokeh_borders_init (
          &plan->borders, space, format, grid, plan->recipe.reach_x, plan->recipe.reach_y))
    return FALSE;

  BokehRows *blurred = bokeh_gather (space, &plan->recipe, plan->borders.ones, shares);
  if (!blurred)
    return FALSE;
  bokeh_image_fill (plan->borders.shares, blurred, 0, blurred->grid.y.count);

  /* Each band decodes the rows that its kernel reaches, unless that repeats too much work. */
  plan->reduced = NULL;
  if (grid->y.step > 1 && 16 * plan->recipe.reach_y * (n_threads - 1) > grid->y.count)
    return (plan->reduced = bokeh_image_new (space, grid, plan->light.n_planes)) != NULL;
  return TRUE;
}

gboolean
bokeh_blur_configure (BokehBlur *blur, const BokehSettings *settings, GError **error)
{
  const BokehFormat *format = &blur->format;
  guint wanted = settings->n_threads ? settings->n_threads : g_get_num_processors ();
  BokehSettings eased = *settings;

  if (!bokeh_workers_resize (
          blur->workers, (int) MIN (wanted, (guint) format->height / MIN_BAND_HEIGHT), error))
    return FALSE;

  /* The gain comes in over the first pixel of radius, so that leaving passthrough is no jump. */
  eased.highlight_gain *= MIN (bokeh_frame_radius (format, settings), 1);
  bokeh_light_init (&blur->plan.light, format,
      settings->linear_light ? &blur->linear_curves : &blur->coded_curves, &eased);
  blur->plan.geometry = bokeh_geometry_for (format, settings);

  bokeh_arena_rewind (&blur->plan_space.arena);
  return plan_blur (&blur->plan, &blur->plan_space, format, bokeh_workers_count (blur->workers))
      || bokeh_fail_no_memory (error);
}

static BokehRows *
open_reduced (const Job *job, BokehWorkspace *space)
{
  const Plan *plan = job->plan;

  return bokeh_resample (space, bokeh_decode (space, &plan->light, job->in), &plan->geometry.grid,
      BOKEH_RESAMPLE_TENT);
}

static gboolean
reduce_band (gpointer data, BokehWorkspace *space, int first, int end)
{
  const Job *job = data;
  BokehRows *rows = open_reduced (job, space);

  if (rows)
    bokeh_image_fill (job->plan->reduced, rows, first, end);
  return rows != NULL;
}

static gboolean
blur_band (gpointer data, BokehWorkspace *space, int first, int end)
{
  const Job *job = data;
  const Plan *plan = job->plan;
  BokehRows *rows = plan->reduced ? plan->reduced : open_reduced (job, space);

  rows = bokeh_gather (space, &plan->recipe, rows, plan->light.range);
  rows = bokeh_borders_correct (space, &plan->borders, rows);
  return bokeh_encode (space, &plan->light, rows, job->out, first, end);
}

gboolean
bokeh_blur_process (
    BokehBlur *blur, const BokehPicture *in, const BokehPicture *out, GError **error)
{
  Job job = { &blur->plan, in, out };
  BokehRows *reduced = blur->plan.reduced;
  gboolean done =
      (!reduced || bokeh_workers_run (blur->workers, reduced->grid.y.count, reduce_band, &job))
      && bokeh_workers_run (blur->workers, blur->format.height, blur_band, &job);

  bokeh_workers_rewind (blur->workers);
  return done || bokeh_fail_no_memory (error);
}

BokehUsage
bokeh_blur_get_usage (const BokehBlur *blur)
{
  BokehUsage usage = { 0 };

  bokeh_arena_add_usage (&blur->stream_space.arena, &usage);
  bokeh_arena_add_usage (&blur->plan_space.arena, &usage);
  bokeh_workers_add_usage (blur->workers, &usage);
  return usage;
}
