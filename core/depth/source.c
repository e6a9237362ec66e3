/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "depth/source.h"

#include "colour/decode.h"
#include "depth/stretch.h"

typedef struct {
  BokehRows rows;
  BokehDefocus defocus;
  gboolean is_lazy;
  BokehRows *values, *light;
  float *gain_shares; /* NULL without highlight gain */
} Source;

static void
decode (const Source *self, int y, const BokehRow *row, BokehRun run)
{
  const BokehKernels *kernels = self->rows.kernels;
  int x = run.x, n = run.n;

  /* A sharp pixel gets no highlight gain. */
  if (self->gain_shares) {
    const float *radii = bokeh_source_radii (&self->rows, row) + x;
    float *far = self->gain_shares + x, *near = row->plane[0] + x;

    kernels->ramp (far, radii, 0.5F, -0.5F * BOKEH_SHARP_RADIUS, n);
    kernels->ramp (near, radii, -0.5F, -0.5F * BOKEH_SHARP_RADIUS, n);
    kernels->weighted_sum (far, (const float *[]){ far, near }, (float[]){ 1, 1 }, 2, n);
  }
  bokeh_decode_run (self->light, y, row, run);
}

void
bokeh_source_decode (BokehRows *source, int y, BokehRun run)
{
  const Source *self = (const Source *) source;
  BokehRow row = bokeh_rows_get (source, y);

  if (self->is_lazy)
    decode (self, y, &row, run);
}

static void
produce (BokehRows *rows, int y, const BokehRow *out)
{
  const Source *self = (const Source *) rows;
  float *const *extra = out->plane + self->light->n_planes;
  float *radii = extra[BOKEH_RADIUS_PLANE];
  int width = rows->grid.x.count;

  /* A slot of the ring keeps its ones. */
  for (int x = extra[BOKEH_WEIGHT_PLANE][0] == 1 ? width : 0; x < width; x++)
    extra[BOKEH_WEIGHT_PLANE][x] = 1;
  bokeh_rows_read (self->values, y, &(BokehRow){ { radii } });
  rows->kernels->defocus (radii, radii, &self->defocus, width);
  radii[-1] = radii[0];
  radii[width] = radii[width - 1];
  rows->kernels->bound (bokeh_source_bounds (rows, out), radii, width);

  if (!self->is_lazy)
    decode (self, y, out, (BokehRun){ 0, width });
}

BokehRows *
bokeh_source_open (BokehWorkspace *space, const BokehScene *scene, float radius, gboolean is_lazy)
{
  const BokehLight *light = scene->light;
  const BokehMapReader *maps = scene->maps;
  BokehGrid grid = bokeh_pixel_grid (light->format->width, light->format->height);
  Source *self =
      bokeh_rows_new (space, sizeof *self, produce, &grid, light->n_planes + BOKEH_N_EXTRA_PLANES);

  if (!self
      || (light->has_highlight
          && !(self->gain_shares = bokeh_row_new (&space->arena, grid.x.count))))
    return NULL;
  self->defocus = (BokehDefocus){ radius * maps->slope, radius * maps->offset, radius,
    radius * maps->sharp_range };
  self->is_lazy = is_lazy;
  self->values = bokeh_map_stretch (space, scene);
  self->light = bokeh_decode (space, light, scene->in, self->gain_shares);
  return self->values && self->light ? &self->rows : NULL;
}
