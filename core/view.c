/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "view.h"

#include "colour/decode.h"
#include "colour/encode.h"
#include "dof/model.h"
#include "map/defocus.h"
#include "map/stretch.h"
#include "uniform/mask.h"

/* A blur of this radius is tinted in full. */
#define TINTED_RADIUS 1.5F

/* The share of the picture under the tints. */
#define PICTURE_SHARE 0.55F

/* Near, sharp and far: for red, green and blue, then for grey. */
static const float tints[4][3] = { { 1, 0, 0 }, { 0.4F, 1, 0.2F }, { 0, 0, 1 }, { 1, 0.5F, 0 } };

typedef struct {
  BokehView view;
  float radius;
  const BokehScene *scene;
} Job;

typedef struct {
  BokehRows rows;
  const Job *job;
  BokehRows *values, *radii, *source;
  float *near, *far, *ones;
} Viewer;

static void
produce_depth (BokehRows *rows, int y, const BokehRow *out)
{
  const Viewer *self = (const Viewer *) rows;
  const BokehMapReader *maps = self->job->scene->maps;
  const float *values = bokeh_rows_get (self->values, y).plane[0];
  int width = rows->grid.x.count;

  /* Distances have no white, so mid grey is what is in focus. */
  if (maps->mode == BOKEH_DEPTH_DISTANCE) {
    rows->kernels->weighted_sum (self->far, (const float *[]){ values, self->ones },
        (float[]){ 1, (float) maps->focused_value }, 2, width);
    rows->kernels->divide (self->far, values, self->far, 1e-20F, width);
    values = self->far;
  }
  for (int p = 0; p < rows->n_planes; p++)
    rows->kernels->ramp (out->plane[p], values, 1, 0, width);
}

static void
produce_focus (BokehRows *rows, int y, const BokehRow *out)
{
  const Viewer *self = (const Viewer *) rows;
  const float slope = 1 / (TINTED_RADIUS - BOKEH_SHARP_RADIUS), share = 1 - PICTURE_SHARE;
  BokehRow in = bokeh_rows_get (self->source, y);
  const float *radii = bokeh_rows_get (self->radii, y).plane[0];
  int width = rows->grid.x.count;

  if (self->job->scene->maps->mode == BOKEH_DEPTH_MASK) {
    rows->kernels->ramp (
        self->far, bokeh_rows_get (self->values, y).plane[0], -1 / BOKEH_MASK_WHITE, 1, width);
  } else {
    rows->kernels->ramp (self->far, radii, slope, -slope * BOKEH_SHARP_RADIUS, width);
    rows->kernels->ramp (self->near, radii, -slope, -slope * BOKEH_SHARP_RADIUS, width);
  }
  for (int p = 0; p < rows->n_planes; p++) {
    const float *tint = tints[rows->n_planes == 1 ? 3 : p];

    rows->kernels->weighted_sum (out->plane[p],
        (const float *[]){ in.plane[p], self->near, self->ones, self->far },
        (float[]){ PICTURE_SHARE, share * (tint[0] - tint[1]), share * tint[1],
            share * (tint[2] - tint[1]) },
        4, width);
  }
}

static gboolean
draw_band (gpointer data, BokehWorkspace *space, BokehBand *band)
{
  const Job *job = data;
  const BokehScene *scene = job->scene;
  BokehRows *source = bokeh_decode (space, scene->light, scene->in, NULL);
  Viewer *self = bokeh_rows_keep (source, space, 1) ? bokeh_rows_new (space, sizeof *self,
                     job->view == BOKEH_VIEW_DEPTH ? produce_depth : produce_focus, &source->grid,
                     scene->light->n_planes)
                                                    : NULL;

  if (!self)
    return FALSE;
  self->job = job;
  self->source = source;
  self->values = bokeh_map_stretch (space, scene, NULL);
  self->radii = bokeh_defocus_open (
      space, bokeh_map_stretch (space, scene, NULL), bokeh_defocus_for (scene, job->radius));
  self->near = bokeh_row_new (&space->arena, source->grid.x.count);
  self->far = bokeh_row_new (&space->arena, source->grid.x.count);
  self->ones = bokeh_ones_new (&space->arena, source->grid.x.count);
  return bokeh_rows_keep (self->values, space, 1) && bokeh_rows_keep (self->radii, space, 1)
      && self->near && self->far && self->ones
      && bokeh_encode (space, scene->light, &self->rows, NULL, scene->out, band);
}

gboolean
bokeh_view_run (BokehView view, float radius, BokehWorkers *workers, const BokehScene *scene)
{
  return bokeh_workers_run (
      workers, scene->light->format->height, draw_band, &(Job){ view, radius, scene });
}
