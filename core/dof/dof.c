/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dof/dof.h"

#include "colour/encode.h"
#include "colour/fringe.h"
#include "dof/composite/composite.h"
#include "dof/composite/detail.h"
#include "dof/prepare/prepare.h"
#include "dof/prepare/surfaces.h"
#include "methods/geometry.h"
#include "methods/prefix/varying.h"
#include "resample/resample.h"

/* Rows of a halved result between those that are coded and those that say what is kept. */
#define HALVED_ROWS 8

/* With a fringe, the second of each pair is green's. */
struct BokehDof {
  int n_passes;
  BokehPadding padding;

  BokehVarying *varyings[2]; /* if each pixel gets its own formula, and the rest is not used */
  float radius;

  BokehDofPlan plans[2];
  BokehPreparer preparer;
};

typedef struct {
  const BokehDof *dof;
  const BokehScene *scene;
} Job;

BokehDof *
bokeh_dof_new (BokehWorkspace *space, const BokehLight *light, const BokehSettings *settings)
{
  BokehDof *dof = bokeh_arena_new (&space->arena, BokehDof, 1);
  gboolean varies = settings->spread != BOKEH_SPREAD_LENS
      && settings->quality == BOKEH_QUALITY_EXACT && bokeh_varying_can_make (settings);

  if (!dof)
    return NULL;
  dof->radius = (float) bokeh_frame_radius (light->format, settings);
  dof->n_passes = settings->fringe != 0 ? 2 : 1;
  for (int i = 0; i < dof->n_passes; i++) {
    if (varies ? !(
            dof->varyings[i] = bokeh_varying_new (&space->arena, light->format, settings, i > 0))
               : !bokeh_dof_plan_init (&dof->plans[i], space, light, settings, i > 0))
      return NULL;
  }
  dof->padding = varies ? bokeh_padding_for (light->format, settings, 1, 1) : dof->plans->padding;
  return varies || bokeh_preparer_init (&dof->preparer, space, dof->plans) ? dof : NULL;
}

/* After its light, a result has a plane of kept shares, or if it is halved of how clear it is. One
 * of sharpness may follow. */
static gboolean
encode (BokehWorkspace *space, const Job *job, BokehRows *const results[2], BokehBand *band)
{
  const BokehDof *dof = job->dof;
  const BokehLight *light = job->scene->light;
  int step = dof->plans->is_halved ? 2 : 1;
  BokehGrid grid = { bokeh_axis_of_blocks (light->format->width, step),
    bokeh_axis_of_blocks (light->format->height, step) };
  BokehGrid pixels = bokeh_pixel_grid (grid.x.count, grid.y.count);
  BokehRows *result = dof->n_passes > 1
      ? bokeh_fringe_join (space, light, results[0], bokeh_fringe_split (space, results[1]))
      : results[0];

  result = bokeh_crop (space, result, dof->padding, &pixels);
  if (step > 1
      && !bokeh_rows_keep (result = bokeh_rows_regrid (space, result, &grid), space, HALVED_ROWS))
    return FALSE;

  BokehRows *sharpness = bokeh_rows_plane (space, result, light->n_planes + 1);
  BokehKept kept = { .rows = bokeh_rows_plane (space, result, light->n_planes),
    .picture = job->scene->in };

  if (!sharpness)
    return FALSE;
  if (step > 1) {
    kept.rows = bokeh_detail_open (space, job->scene, kept.rows, dof->radius);
    kept.outlined = sharpness;
    kept.outline_step = BOKEH_OUTLINE_STEP;
  } else if (light->grain > 0) {
    kept.sharpness = sharpness;
  }
  return bokeh_encode (space, light, result, &kept, job->scene->out, band);
}

static gboolean
composite_band (gpointer data, BokehWorkspace *space, BokehBand *band)
{
  const Job *job = data;
  const BokehDof *dof = job->dof;
  BokehSchedule schedules[2] = { { space, dof->plans, &dof->preparer.prepared,
      .end = dof->padding.y
          + (band->first + bokeh_band_count_left (band)) / (dof->plans->is_halved ? 2 : 1) } };
  BokehRows *results[2] = { NULL };

  if (!bokeh_canvas_init (&schedules->canvas, &space->arena, dof->plans->n_light))
    return FALSE;
  schedules[1] = schedules[0];
  schedules[1].plan++;
  for (int i = 0; i < (dof->n_passes > 1 ? 2 : 1); i++)
    results[i] = bokeh_composite_open (&schedules[i]);
  return encode (space, job, results, band) && !schedules[0].out_of_memory
      && !schedules[1].out_of_memory;
}

static gboolean
convolve_band (gpointer data, BokehWorkspace *space, BokehBand *band)
{
  const Job *job = data;
  BokehRows *results[2] = { NULL };

  for (int i = 0; i < (job->dof->n_passes > 1 ? 2 : 1); i++) {
    BokehRows *surfaces =
        bokeh_surfaces_open (space, job->scene, (BokehSurfacing){ .radius = job->dof->radius });

    results[i] = bokeh_varying_open (space, job->dof->varyings[i],
        bokeh_pad (space, bokeh_field_front (space, surfaces), job->dof->padding),
        job->scene->light->n_planes);
  }
  return encode (space, job, results, band);
}

gboolean
bokeh_dof_run (BokehDof *dof, BokehWorkers *workers, const BokehScene *scene)
{
  return (dof->varyings[0] || bokeh_prepare (&dof->preparer, workers, scene))
      && bokeh_workers_run (workers, scene->light->format->height,
          dof->varyings[0] ? convolve_band : composite_band, &(Job){ dof, scene });
}

void
bokeh_dof_describe (const BokehDof *dof, GString *text)
{
  if (dof->n_passes > 1)
    g_string_append (text, "for green and for the rest, ");
  if (dof->varyings[0]) {
    g_string_append (text, "a formula for each pixel's own radius, at scale 1/1");
    return;
  }
  bokeh_dof_plan_describe (dof->plans, text);
  if (dof->plans->spread != BOKEH_SPREAD_LENS)
    g_string_append (text,
        "; slices are cross-faded, since only a round disc at exact quality has a formula for each "
        "pixel");
}
