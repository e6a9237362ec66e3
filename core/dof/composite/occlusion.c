/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dof/composite/occlusion.h"

#include "resample/resample.h"
#include "working/scatter.h"

typedef struct {
  BokehRows rows;
  const BokehRows *surfaces;
  BokehRamp fades;
} Stage;

static void
produce_radii (BokehRows *rows, int y, const BokehRow *out)
{
  const Stage *self = (const Stage *) rows;

  bokeh_dof_kernels (rows->kernels)
      ->find_seen_radii (out->plane[0], bokeh_surfaces_get (self->surfaces, y, 0), self->fades,
          rows->grid.x.count);
}

static BokehRows *
enlarge (const BokehSchedule *schedule, BokehRows *coarse)
{
  const BokehPrepass *prepass = schedule->prepared->prepass;
  BokehRows *rows = bokeh_resample_tiles (schedule->space, coarse, &prepass->pixels,
      BOKEH_RESAMPLE_LINEAR, &prepass->working->lights->reached[0]);

  return bokeh_rows_keep (rows, schedule->space, 1) ? rows : NULL;
}

BokehRows *
bokeh_occlusion_open (
    const BokehSchedule *schedule, const BokehComposite *composite, BokehRows *blurred)
{
  BokehWorkspace *space = schedule->space;
  const BokehDofPlan *plan = schedule->plan;
  const BokehLights *lights = schedule->prepared->prepass->working->lights;
  const BokehRows *surfaces = schedule->prepared->layer_images->image;
  BokehRows *radii, *near_cover = NULL;

  if (!lights)
    return blurred;

  Stage *self = bokeh_rows_new (space, sizeof *self, produce_radii, &surfaces->grid, 1);
  if (!self)
    return NULL;
  self->surfaces = surfaces;
  self->fades = plan->fades;
  if (!(radii = enlarge (schedule, bokeh_crop (space, &self->rows, plan->padding, &plan->cropped))))
    return NULL;
  if (composite->near
      && !(near_cover =
               enlarge (schedule, bokeh_rows_plane (space, composite->near, plan->n_light))))
    return NULL;
  return bokeh_scatter_open (
      space, lights, blurred, radii, near_cover, plan->n_light + BOKEH_SHARE_SHARP);
}
