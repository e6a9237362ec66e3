/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dof/dof.h"

#include "colour/encode.h"
#include "dof/composite/composite.h"
#include "dof/prepare/prepare.h"
#include "dof/prepare/surfaces.h"
#include "plan/geometry.h"
#include "prefix/varying.h"

struct BokehDof {
  BokehVarying *varying; /* if each pixel gets its own recipe, and the rest is not used */
  float radius;

  BokehDofPlan plan;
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

  if (!dof)
    return NULL;
  dof->radius = (float) bokeh_frame_radius (light->format, settings);
  if (settings->spread != BOKEH_SPREAD_LENS && settings->quality == BOKEH_QUALITY_EXACT
      && bokeh_varying_can_make (settings))
    return (dof->varying = bokeh_varying_new (&space->arena, light->format, settings)) ? dof : NULL;
  return bokeh_dof_plan_init (&dof->plan, space, light, settings)
          && bokeh_preparer_init (&dof->preparer, space, &dof->plan)
      ? dof
      : NULL;
}

static gboolean
encode (BokehWorkspace *space, const BokehScene *scene, BokehRows *result, BokehBand *band)
{
  BokehKept kept = { bokeh_rows_plane (space, result, scene->light->n_planes), scene->in };

  return bokeh_encode (space, scene->light, result, &kept, scene->out, band);
}

static gboolean
composite_band (gpointer data, BokehWorkspace *space, BokehBand *band)
{
  const Job *job = data;
  BokehSchedule schedule = { space, &job->dof->plan, &job->dof->preparer.prepared,
    .end = band->first + bokeh_band_count_left (band) };

  return bokeh_canvas_init (&schedule.canvas, &space->arena, schedule.plan->n_light)
      && encode (space, job->scene, bokeh_composite_open (&schedule), band)
      && !schedule.out_of_memory;
}

static gboolean
convolve_band (gpointer data, BokehWorkspace *space, BokehBand *band)
{
  const Job *job = data;
  BokehRows *surfaces = bokeh_surfaces_open (space, job->scene, job->dof->radius, FALSE);

  return encode (space, job->scene,
      bokeh_varying_open (space, job->dof->varying, surfaces, job->scene->light->n_planes), band);
}

gboolean
bokeh_dof_run (BokehDof *dof, BokehWorkers *workers, const BokehScene *scene)
{
  return (dof->varying || bokeh_prepare (&dof->preparer, workers, scene))
      && bokeh_workers_run (workers, scene->light->format->height,
          dof->varying ? convolve_band : composite_band, &(Job){ dof, scene });
}

void
bokeh_dof_describe (const BokehDof *dof, GString *text)
{
  if (dof->varying) {
    g_string_append (text, "a recipe for each pixel's own radius, at scale 1/1");
    return;
  }
  bokeh_dof_plan_describe (&dof->plan, text);
  if (dof->plan.spread != BOKEH_SPREAD_LENS)
    g_string_append (text,
        "; slices are cross-faded, since only a disc at exact quality has a recipe for each pixel");
}
