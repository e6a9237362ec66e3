/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A stream's blur: plans it, and runs it as decode, reduce, blur, enlarge, encode. */

#include "base/workers.h"
#include "colour/light.h"
#include "plan/borders.h"
#include "plan/geometry.h"
#include "plan/route.h"
#include "resample/resample.h"

/* A thread is not worth waking for fewer rows. */
#define MIN_BAND_HEIGHT 16

typedef struct {
  BokehLight light;
  BokehGrid grid;
  BokehFilter *filter;
  BokehBorders borders;
  BokehRows *reduced; /* an image, unless each band makes its own rows */
  BokehRows *blurred; /* an image, if the filter works on whole ones */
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
plan_borders (BokehBlur *blur)
{
  const BokehRange shares = { 1, 0x1p-20 };
  const BokehFilter *filter = blur->plan.filter;
  BokehBorders *borders = &blur->plan.borders;

  if (!bokeh_borders_init (borders, &blur->plan_space, &blur->format, &blur->plan.grid,
          filter->reach_x, filter->reach_y))
    return FALSE;

  if (filter->apply) {
    gboolean done = filter->apply (filter, blur->workers, borders->ones, borders->shares, shares);

    bokeh_workers_rewind (blur->workers);
    if (!done)
      return FALSE;
  } else {
    BokehRows *rows = filter->open (filter, &blur->plan_space, borders->ones, shares);

    if (!rows)
      return FALSE;
    bokeh_image_fill (borders->shares, rows, 0, rows->grid.y.count);
  }
  bokeh_borders_find_gaps (borders);
  return TRUE;
}

static gboolean
plan_images (Plan *plan, BokehWorkspace *space, int n_threads)
{
  /* Each band decodes the rows that its kernel reaches, unless that repeats too much work. */
  gboolean bands_overlap =
      plan->grid.y.step > 1 && 16 * plan->filter->reach_y * (n_threads - 1) > plan->grid.y.count;

  plan->reduced = plan->blurred = NULL;
  if (plan->filter->apply
      && !(plan->blurred = bokeh_image_new (space, &plan->grid, plan->light.n_planes)))
    return FALSE;
  if (plan->filter->apply || plan->borders.has_gaps || bands_overlap)
    return (plan->reduced = bokeh_image_new (space, &plan->grid, plan->light.n_planes)) != NULL;
  return TRUE;
}

gboolean
bokeh_blur_configure (BokehBlur *blur, const BokehSettings *settings, GError **error)
{
  const BokehFormat *format = &blur->format;
  guint wanted = settings->n_threads ? settings->n_threads : g_get_num_processors ();
  BokehSettings resolved = *settings;
  Plan *plan = &blur->plan;

  if (!bokeh_aperture_check (settings, error)
      || !bokeh_workers_resize (
          blur->workers, (int) MIN (wanted, (guint) format->height / MIN_BAND_HEIGHT), error))
    return FALSE;

  /* The gain comes in over the first pixel of radius, so that leaving passthrough is no jump. */
  resolved.highlight_gain *= MIN (bokeh_frame_radius (format, settings), 1);
  bokeh_light_init (&plan->light, format,
      settings->linear_light ? &blur->linear_curves : &blur->coded_curves, &resolved);
  if (!bokeh_method_can_make (settings->method, settings->kernel))
    resolved.method = BOKEH_METHOD_AUTO;
  BokehGeometry geometry = bokeh_geometry_for (format, &resolved);

  bokeh_arena_rewind (&blur->plan_space.arena);
  plan->grid = geometry.grid;
  plan->filter = bokeh_route (&blur->plan_space, &geometry, plan->light.range);
  return (plan->filter && plan_borders (blur)
             && plan_images (plan, &blur->plan_space, bokeh_workers_count (blur->workers)))
      || bokeh_fail_no_memory (error);
}

static BokehRows *
open_reduced (const Job *job, BokehWorkspace *space)
{
  const Plan *plan = job->plan;

  return bokeh_resample (
      space, bokeh_decode (space, &plan->light, job->in), &plan->grid, BOKEH_RESAMPLE_TENT);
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
  BokehRows *rows = plan->blurred;

  if (!rows)
    rows = plan->filter->open (plan->filter, space,
        plan->reduced ? plan->reduced : open_reduced (job, space), plan->light.range);
  rows = bokeh_borders_correct (space, &plan->borders, rows, plan->reduced);
  return bokeh_encode (space, &plan->light, rows, job->out, first, end);
}

gboolean
bokeh_blur_process (
    BokehBlur *blur, const BokehPicture *in, const BokehPicture *out, GError **error)
{
  const Plan *plan = &blur->plan;
  Job job = { plan, in, out };
  gboolean done =
      (!plan->reduced || bokeh_workers_run (blur->workers, plan->grid.y.count, reduce_band, &job))
      && (!plan->blurred
          || plan->filter->apply (
              plan->filter, blur->workers, plan->reduced, plan->blurred, plan->light.range))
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
