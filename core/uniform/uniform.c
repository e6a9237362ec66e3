/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "uniform/uniform.h"

#include "colour/decode.h"
#include "colour/encode.h"
#include "colour/fringe.h"
#include "colour/limit.h"
#include "colour/reduce.h"
#include "methods/route.h"
#include "resample/resample.h"
#include "uniform/borders.h"
#include "uniform/mask.h"
#include "uniform/matte.h"
#include "working/doubling.h"
#include "working/downsample.h"
#include "working/scatter.h"

/* Reduced rows, besides its reach, that a blur is ahead of what is written. */
#define SUBJECT_LEAD 16

/* In working pixels. A smaller disc would be a few samples of a halved grid, and lose its shape. */
#define LEAST_HALVED_RADIUS 4.5

/* One convolution. */
typedef struct {
  BokehFilter *filter;
  BokehBorders borders;
  BokehRows *reduced; /* an image, unless each band makes its own rows */
  BokehRows *blurred; /* an image, if the filter works on whole ones */
} Pass;

struct BokehUniform {
  BokehGrid decoded; /* the pixels with their padding, or squares of four */
  BokehGrid grid, cropped;
  BokehPadding padding;
  BokehRange range;
  gboolean mask_needs_sharp;
  Pass passes[2]; /* the second is green's, with a fringe */
  int n_passes;

  BokehWorking *working; /* NULL at full size. Otherwise the grids above are in its pixels. */
  BokehMatte matte;      /* With a mask at a working size. */
};

typedef struct {
  const BokehUniform *plan;
  const BokehScene *scene;
} Job;

static gboolean
plan_borders (const BokehUniform *plan, Pass *pass, BokehWorkspace *space, BokehWorkers *workers)
{
  const BokehRange shares = { 1, 0x1p-20 };
  const BokehFilter *filter = pass->filter;
  BokehBorders *borders = &pass->borders;

  if (!bokeh_borders_init (borders, space, &plan->decoded, &plan->grid,
          filter->varies ? BOKEH_ENDLESS_REACH : filter->reach_x,
          filter->varies ? BOKEH_ENDLESS_REACH : filter->reach_y))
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
plan_images (
    const BokehUniform *plan, Pass *pass, BokehWorkspace *space, int n_planes, int n_threads)
{
  /* Each band decodes the rows that its filter reaches, unless that repeats too much work. */
  gboolean bands_overlap =
      plan->grid.y.step > 1 && 16 * pass->filter->reach_y * (n_threads - 1) > plan->grid.y.count;

  if (pass->filter->apply && !(pass->blurred = bokeh_image_new (space, &plan->grid, n_planes)))
    return FALSE;
  if (pass->filter->apply || pass->borders.has_gaps || plan->mask_needs_sharp || bands_overlap
      || plan->n_passes > 1 || plan->working)
    return (pass->reduced = bokeh_image_new (space, &plan->grid, n_planes)) != NULL;
  return TRUE;
}

/* At a working size, the grid is about as coarse in the frame as it would be otherwise. With its
 * lights scattered, it is halved at least, once the radius spans enough of its samples. */
static BokehAxis
choose_working_axis (const BokehWorking *working, int n_pixels, int frame_step, double radius)
{
  int step = MAX (frame_step / working->size.step, radius >= LEAST_HALVED_RADIUS ? 2 : 1);

  return bokeh_axis_reduced (n_pixels, step);
}

static BokehGrid
choose_working_grid (const BokehWorking *working)
{
  const BokehFormat *format = &working->format;
  BokehSettings in_frame = working->settings;
  BokehAperture aperture = bokeh_aperture_for (format, &in_frame, in_frame.radius, 1, 1);

  in_frame.radius = working->frame->radius;

  BokehGrid grid = bokeh_grid_for (working->frame->format, &in_frame, FALSE);
  return (BokehGrid){ choose_working_axis (working, format->width, grid.x.step, aperture.radius_x),
    choose_working_axis (working, format->height, grid.y.step, aperture.radius_y) };
}

static void
plan_grids (BokehUniform *plan, const BokehLight *light, const BokehSettings *settings)
{
  gboolean halves = settings->quality == BOKEH_QUALITY_FAST && !settings->has_map
      && settings->border == BOKEH_BORDER_INSIDE && bokeh_light_can_halve (light);
  BokehGrid grid = plan->cropped = plan->working ? choose_working_grid (plan->working)
                                                 : bokeh_grid_for (light->format, settings, halves);
  int step = halves && MIN (grid.x.step, grid.y.step) >= 4 ? 2 : 1;

  plan->padding = bokeh_padding_for (light->format, settings, grid.x.step, grid.y.step);

  BokehGrid pixels = bokeh_padded_pixels (light->format, plan->padding);
  plan->decoded = (BokehGrid){ bokeh_axis_of_blocks (pixels.x.count, step),
    bokeh_axis_of_blocks (pixels.y.count, step) };
  plan->grid = (BokehGrid){ bokeh_axis_reduced (pixels.x.count, grid.x.step),
    bokeh_axis_reduced (pixels.y.count, grid.y.step) };
}

BokehUniform *
bokeh_uniform_new (BokehWorkspace *space, BokehWorkers *workers, const BokehLight *light,
    const BokehSettings *settings, BokehWorking *working)
{
  BokehUniform *plan = bokeh_arena_new (&space->arena, BokehUniform, 1);
  double radius = bokeh_frame_radius (light->format, settings);

  if (!plan)
    return NULL;
  plan->working = working;
  if (working && settings->has_map && !bokeh_matte_init (&plan->matte, space, working))
    return NULL;
  plan_grids (plan, light, settings);
  plan->range = light->range;
  if (settings->has_map)
    plan->range.resolution *= BOKEH_WEIGHT_RESOLUTION;
  plan->mask_needs_sharp = settings->has_map && bokeh_mask_needs_sharp (settings);
  plan->n_passes = settings->fringe != 0 ? 2 : 1;

  for (int i = 0; i < plan->n_passes; i++) {
    BokehGeometry geometry = bokeh_geometry_for (light->format, settings,
        i ? radius * bokeh_fringe_scale (settings, FALSE) : radius, &plan->grid, plan->padding);
    Pass *pass = &plan->passes[i];

    if (!(pass->filter = bokeh_route (space, &geometry, plan->range))
        || !plan_borders (plan, pass, space, workers)
        || !plan_images (plan, pass, space,
            (i ? 1 : light->n_colours) + light->has_alpha + settings->has_map,
            bokeh_workers_count (workers)))
      return NULL;
  }
  return plan;
}

/* `subject` is NULL without a mask. */
static BokehRows *
open_reduced (const Job *job, BokehWorkspace *space, BokehRows *subject)
{
  const BokehUniform *plan = job->plan;
  const BokehScene *scene = job->scene;
  BokehReduction reduction = {
    .grid = plan->grid, .resampling = BOKEH_RESAMPLE_TENT, .padding = plan->padding
  };

  if (plan->decoded.x.step > 1)
    return bokeh_resample (space, bokeh_decode_halved (space, scene->light, scene->in), &plan->grid,
        BOKEH_RESAMPLE_TENT);
  if (scene->maps && !(reduction.weights = bokeh_mask_weights (space, scene->light, subject)))
    return NULL;
  return bokeh_decode_reduced (space, scene->light, scene->in, &reduction);
}

static BokehRows *
open_subject (const Job *job, BokehWorkspace *space)
{
  return job->scene->maps
      ? bokeh_mask_subject (space, job->scene, job->plan->working ? &job->plan->matte.mixed : NULL)
      : NULL;
}

static gboolean
reduce_band (gpointer data, BokehWorkspace *space, BokehBand *band)
{
  const Job *job = data;
  const Pass *passes = job->plan->passes;
  BokehRows *sources[] = {
    job->plan->working ? passes->reduced : open_reduced (job, space, open_subject (job, space)),
    job->plan->n_passes > 1 ? bokeh_fringe_split (space, passes->reduced) : NULL
  };

  if (!sources[0] || (job->plan->n_passes > 1 && !sources[1]))
    return FALSE;
  for (int y; bokeh_band_take (band, &y);) {
    if (sources[0] != passes[0].reduced)
      bokeh_image_fill_row (passes[0].reduced, sources[0], y);
    if (sources[1])
      bokeh_image_fill_row (passes[1].reduced, sources[1], y);
  }
  return TRUE;
}

static BokehRows *
open_blurred (const Job *job, const Pass *pass, BokehWorkspace *space, BokehRows *subject)
{
  BokehRows *rows = pass->blurred;

  if (!rows)
    rows = pass->filter->open (pass->filter, space,
        pass->reduced ? pass->reduced : open_reduced (job, space, subject), job->plan->range);
  rows = bokeh_borders_correct (space, &pass->borders, rows, pass->reduced);
  return job->scene->maps
      ? bokeh_mask_normalise (space, rows, job->plan->mask_needs_sharp ? pass->reduced : NULL)
      : rows;
}

/* Enlarges the blur to the working pixels, and scatters the lights onto it. */
static BokehRows *
add_lights (
    const BokehUniform *plan, BokehWorkspace *space, BokehRows *blurred, const BokehMatte *matte)
{
  const BokehWorking *working = plan->working;

  blurred = bokeh_resample_tiles (
      space, blurred, &working->pixels, BOKEH_RESAMPLE_CUBIC, matte ? &matte->around : NULL);
  return bokeh_working_place (space, working,
      bokeh_scatter_open (space, working->lights, blurred, NULL, NULL, 0),
      matte ? &matte->frame_around : NULL);
}

static gboolean
blur_band (gpointer data, BokehWorkspace *space, BokehBand *band)
{
  const Job *job = data;
  const BokehUniform *plan = job->plan;
  BokehKept kept = { .rows = open_subject (job, space), .picture = job->scene->in };

  /* The blur reads the subject this far ahead, and it is dearer to make than to keep. */
  if (kept.rows && !plan->passes->reduced && !plan->working
      && !bokeh_rows_keep (kept.rows, space,
          (plan->passes->filter->reach_y + SUBJECT_LEAD) * plan->grid.y.step
              + bokeh_limit_measure_lead (job->scene->light)))
    return FALSE;

  BokehRows *rows = open_blurred (job, &plan->passes[0], space, kept.rows);

  if (plan->n_passes > 1)
    rows = bokeh_fringe_join (
        space, job->scene->light, rows, open_blurred (job, &plan->passes[1], space, NULL));
  rows = bokeh_crop (space, rows, plan->padding, &plan->cropped);
  if (plan->working) {
    kept.changed = job->scene->maps ? &plan->matte.changed : NULL;
    rows = add_lights (plan, space, rows, job->scene->maps ? &plan->matte : NULL);
    if (bokeh_doubling_suits (job->scene))
      return (kept.rows || !job->scene->maps)
          && bokeh_doubling_run (space,
              &(BokehDoubling){ .coded = bokeh_coder_open (space, job->scene->light, rows),
                  .coded_tiles = kept.rows ? &plan->matte.around : NULL,
                  .changed = kept.changed,
                  .matte = kept.rows,
                  .grain = &plan->working->grain },
              job->scene, band);
  }

  /* A matte says how coded values were mixed, so the subject goes back on as coded values. */
  return bokeh_encode (
      space, job->scene->light, rows, job->scene->maps ? &kept : NULL, job->scene->out, band);
}

static BokehBlockBlur
describe_block (gconstpointer data, int x, int y)
{
  const BokehUniform *plan = data;

  return (BokehBlockBlur){ .radius = (float) plan->working->settings.radius,
    .share = plan->matte.weights ? bokeh_matte_measure_block (&plan->matte, x, y) : 1 };
}

static gboolean
downsample (BokehUniform *plan, BokehWorkers *workers, const BokehScene *scene)
{
  return (!scene->maps || bokeh_matte_run (&plan->matte, workers, scene))
      && bokeh_downsample (plan->working, workers, scene->in,
          &(BokehDownsampling){ .boosted = plan->passes->reduced,
              .resampling = BOKEH_RESAMPLE_TENT,
              .padding = plan->padding,
              .weights = plan->matte.weights,
              .search = { .describe = describe_block, .data = plan } });
}

gboolean
bokeh_uniform_run (BokehUniform *plan, BokehWorkers *workers, const BokehScene *scene)
{
  Job job = { plan, scene };

  if (plan->working && !downsample (plan, workers, scene))
    return FALSE;
  if (plan->passes->reduced && !bokeh_workers_run (workers, plan->grid.y.count, reduce_band, &job))
    return FALSE;
  for (const Pass *pass = plan->passes; pass < plan->passes + plan->n_passes; pass++) {
    if (pass->blurred
        && !pass->filter->apply (pass->filter, workers, pass->reduced, pass->blurred, plan->range))
      return FALSE;
  }
  return bokeh_workers_run (workers, scene->light->format->height, blur_band, &job);
}

void
bokeh_uniform_describe (const BokehUniform *plan, GString *text)
{
  g_string_append_printf (text, "one blur (%s) at scale 1/%d across and 1/%d down",
      plan->passes->filter->method, plan->grid.x.step, plan->grid.y.step);
  if (plan->n_passes > 1)
    g_string_append_printf (text, ", and one for green (%s)", plan->passes[1].filter->method);
}
