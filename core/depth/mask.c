/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "depth/mask.h"

#include "resample/resample.h"

/* Video codecs and converters leave a mask's white a few codes short. */
#define NEARLY_WHITE (252.5F / 255)

typedef struct {
  BokehRows rows;
  BokehRows *light, *mask, *background;
  float *subject, *behind;
} MaskStage;

static MaskStage *
stage_new (BokehWorkspace *space, BokehProduceFunc produce, int n_planes, BokehRows *light,
    BokehRows *mask)
{
  if (!bokeh_rows_keep (light, space, 1) || !bokeh_rows_keep (mask, space, 1))
    return NULL;

  MaskStage *self = bokeh_rows_new (space, sizeof *self, produce, &light->grid, n_planes);
  if (!self)
    return NULL;
  self->light = light;
  self->mask = mask;
  self->subject = bokeh_row_new (&space->arena, light->grid.x.count);
  self->behind = bokeh_row_new (&space->arena, light->grid.x.count);
  return self->subject && self->behind ? self : NULL;
}

static void
find_behind (const MaskStage *self, int y)
{
  self->rows.kernels->ramp (self->behind, bokeh_rows_get (self->mask, y).plane[0],
      -1 / NEARLY_WHITE, 1, self->rows.grid.x.count);
}

/* A pixel that is partly subject has the subject's colour in it, so it counts for the cube of its
 * share. Plain shares would spread that colour as a halo. */
static void
produce_background (BokehRows *rows, int y, const BokehRow *out)
{
  const MaskStage *self = (const MaskStage *) rows;
  int width = rows->grid.x.count, n_planes = self->light->n_planes;
  float *weight = out->plane[n_planes];
  BokehRow light = bokeh_rows_get (self->light, y);

  find_behind (self, y);
  rows->kernels->multiply (weight, self->behind, self->behind, width);
  rows->kernels->multiply (weight, weight, self->behind, width);
  for (int p = 0; p < n_planes; p++)
    rows->kernels->multiply (out->plane[p], light.plane[p], weight, width);
}

BokehRows *
bokeh_mask_background (BokehWorkspace *space, const BokehScene *scene)
{
  BokehRows *light = bokeh_decode (space, scene->light, scene->in, NULL);

  return (BokehRows *) stage_new (space, produce_background, scene->light->n_planes + 1, light,
      bokeh_map_stretch (space, scene));
}

/* The last plane says which pixels are wholly subject. */
static void
produce_result (BokehRows *rows, int y, const BokehRow *out)
{
  const MaskStage *self = (const MaskStage *) rows;
  const BokehKernels *kernels = rows->kernels;
  int width = rows->grid.x.count, n_planes = self->light->n_planes;
  BokehRow light = bokeh_rows_get (self->light, y),
           background = bokeh_rows_get (self->background, y);
  float *spare = out->plane[n_planes];

  /* Where next to no background arrives, the pixel itself stands in for it. */
  find_behind (self, y);
  kernels->occlude (
      spare, self->subject, background.plane[n_planes], background.plane[n_planes], width);
  kernels->multiply (spare, spare, self->behind, width);
  kernels->multiply (self->subject, spare, background.plane[n_planes], width);
  kernels->ramp (self->subject, self->subject, -1, 1, width);
  for (int p = 0; p < n_planes; p++)
    kernels->combine (
        out->plane[p], light.plane[p], self->subject, background.plane[p], spare, width);
  kernels->ramp (out->plane[n_planes], self->behind, -1e6F, 1, width);
}

gboolean
bokeh_mask_encode (
    BokehWorkspace *space, const BokehScene *scene, BokehRows *blurred, int first, int end)
{
  BokehLight ungained = *scene->light;
  int n_planes = ungained.n_planes;

  ungained.has_highlight = FALSE;
  BokehRows *light = bokeh_decode (space, &ungained, scene->in, NULL);
  MaskStage *self =
      stage_new (space, produce_result, n_planes + 1, light, bokeh_map_stretch (space, scene));

  if (!self)
    return FALSE;
  self->background = bokeh_resample (space, blurred, &light->grid, BOKEH_RESAMPLE_CUBIC);
  if (!bokeh_rows_keep (self->background, space, 1))
    return FALSE;

  BokehKept kept = { bokeh_rows_plane (space, &self->rows, n_planes), scene->in };
  return bokeh_encode (space, scene->light, &self->rows, &kept, scene->out, first, end);
}
