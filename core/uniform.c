/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "uniform.h"

#include "colour/decode.h"
#include "colour/encode.h"
#include "mask/mask.h"
#include "plan/borders.h"
#include "plan/route.h"
#include "resample/resample.h"

struct BokehUniform {
  BokehGrid decoded, grid; /* the first is the pixels, or squares of four */
  BokehRange range;
  BokehFilter *filter;
  BokehBorders borders;
  gboolean mask_needs_sharp;
  BokehRows *reduced; /* an image, unless each band makes its own rows */
  BokehRows *blurred; /* an image, if the filter works on whole ones */
};

typedef struct {
  const BokehUniform *plan;
  const BokehScene *scene;
} Job;

static gboolean
plan_borders (BokehUniform *plan, BokehWorkspace *space, BokehWorkers *workers)
{
  const BokehRange shares = { 1, 0x1p-20 };
  const BokehFilter *filter = plan->filter;
  BokehBorders *borders = &plan->borders;

  if (!bokeh_borders_init (
          borders, space, &plan->decoded, &plan->grid, filter->reach_x, filter->reach_y))
    return FALSE;

  if (filter->apply) {
    gboolean done = filter->apply (filter, workers, borders->ones, borders->shares, shares);

    bokeh_workers_rewind (workers);
    if (!done)
      return FALSE;
  } else {
    BokehRows *rows = filter->open (filter, space, borders->ones, shares);

    if (!rows)
      return FALSE;
    for (int y = 0; y < rows->grid.y.count; y++)
      bokeh_image_fill_row (borders->shares, rows, y);
  }
  bokeh_borders_find_gaps (borders);
  return TRUE;
}

static gboolean
plan_images (BokehUniform *plan, BokehWorkspace *space, int n_planes, int n_threads)
{
  /* Each band decodes the rows that its kernel reaches, unless that repeats too much work. */
  gboolean bands_overlap =
      plan->grid.y.step > 1 && 16 * plan->filter->reach_y * (n_threads - 1) > plan->grid.y.count;

  if (plan->filter->apply && !(plan->blurred = bokeh_image_new (space, &plan->grid, n_planes)))
    return FALSE;
  if (plan->filter->apply || plan->borders.has_gaps || plan->mask_needs_sharp || bands_overlap)
    return (plan->reduced = bokeh_image_new (space, &plan->grid, n_planes)) != NULL;
  return TRUE;
}

BokehUniform *
bokeh_uniform_new (BokehWorkspace *space, BokehWorkers *workers, const BokehLight *light,
    const BokehSettings *settings)
{
  BokehUniform *plan = bokeh_arena_new (&space->arena, BokehUniform, 1);
  gboolean halves = settings->quality == BOKEH_QUALITY_FAST && !settings->has_map
      && bokeh_light_can_halve (light);
  BokehGeometry geometry = bokeh_geometry_for (light->format, settings, halves);
  int step = halves && MIN (geometry.grid.x.step, geometry.grid.y.step) >= 4 ? 2 : 1;

  if (!plan)
    return NULL;
  plan->decoded = (BokehGrid){ bokeh_axis_of_blocks (light->format->width, step),
    bokeh_axis_of_blocks (light->format->height, step) };
  plan->grid = geometry.grid;
  plan->range = light->range;
  if (settings->has_map)
    plan->range.resolution *= BOKEH_WEIGHT_RESOLUTION;
  plan->mask_needs_sharp = settings->has_map && bokeh_mask_needs_sharp (settings);
  plan->filter = bokeh_route (space, &geometry, plan->range);

  return plan->filter && plan_borders (plan, space, workers)
          && plan_images (
              plan, space, light->n_planes + settings->has_map, bokeh_workers_count (workers))
      ? plan
      : NULL;
}

static BokehRows *
open_reduced (const Job *job, BokehWorkspace *space)
{
  const BokehScene *scene = job->scene;
  BokehRows *rows = scene->maps ? bokeh_mask_background (space, scene)
      : job->plan->decoded.x.step > 1
      ? bokeh_decode_halved (space, scene->light, scene->in)
      : bokeh_decode_reduced (space, scene->light, scene->in, &job->plan->grid);

  return bokeh_resample (space, rows, &job->plan->grid, BOKEH_RESAMPLE_TENT);
}

static gboolean
reduce_band (gpointer data, BokehWorkspace *space, BokehBand *band)
{
  const Job *job = data;

  return bokeh_image_fill (job->plan->reduced, open_reduced (job, space), band);
}

static gboolean
blur_band (gpointer data, BokehWorkspace *space, BokehBand *band)
{
  const Job *job = data;
  const BokehUniform *plan = job->plan;
  BokehRows *rows = plan->blurred;

  if (!rows)
    rows = plan->filter->open (plan->filter, space,
        plan->reduced ? plan->reduced : open_reduced (job, space), plan->range);
  rows = bokeh_borders_correct (space, &plan->borders, rows, plan->reduced);
  if (job->scene->maps)
    return bokeh_mask_encode (
        space, job->scene, rows, plan->mask_needs_sharp ? plan->reduced : NULL, band);
  return bokeh_encode (space, job->scene->light, rows, NULL, job->scene->out, band);
}

gboolean
bokeh_uniform_run (const BokehUniform *plan, BokehWorkers *workers, const BokehScene *scene)
{
  Job job = { plan, scene };

  return (!plan->reduced || bokeh_workers_run (workers, plan->grid.y.count, reduce_band, &job))
      && (!plan->blurred
          || plan->filter->apply (plan->filter, workers, plan->reduced, plan->blurred, plan->range))
      && bokeh_workers_run (workers, scene->light->format->height, blur_band, &job);
}

void
bokeh_uniform_describe (const BokehUniform *plan, GString *text)
{
  g_string_append_printf (text, "one blur (%s) at scale 1/%d across and 1/%d down",
      plan->filter->method, plan->grid.x.step, plan->grid.y.step);
}
