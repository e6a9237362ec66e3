/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "depth/source.h"

typedef struct {
  BokehRows rows;
  const BokehMapReader *maps;
  float radius;
  BokehSourceParts parts;
  BokehRows *values, *light;
  float *gain_shares; /* NULL without highlight gain */
} Source;

/* The sum of the planes of light, and a little more so that black has a radius too. */
static void
find_brightness (const BokehRows *source, const BokehRow *row, float *brightness)
{
  static const float shares[] = { 1e-3F, 1, 1, 1 };
  int n_light = source->n_planes - BOKEH_N_EXTRA_PLANES, n_colours = n_light > 2 ? 3 : 1;
  const float *addends[G_N_ELEMENTS (shares)] = { row->plane[n_light + BOKEH_WEIGHT_PLANE] };

  for (int c = 0; c < n_colours; c++)
    addends[c + 1] = row->plane[c];
  source->kernels->weighted_sum (brightness, addends, shares, n_colours + 1, source->grid.x.count);
}

void
bokeh_source_find_radii (const BokehRows *source, const BokehRow *row)
{
  float *const *extra = row->plane + source->n_planes - BOKEH_N_EXTRA_PLANES;

  find_brightness (source, row, extra[BOKEH_RADIUS_PLANE]);
  source->kernels->divide (extra[BOKEH_RADIUS_PLANE], extra[BOKEH_MOMENT_PLANE],
      extra[BOKEH_RADIUS_PLANE], 1e-20F, source->grid.x.count);
  source->kernels->bound (
      bokeh_source_bounds (source, row), extra[BOKEH_RADIUS_PLANE], source->grid.x.count);
}

static void
find_radii (const Source *self, int y, float *radii, float *spare)
{
  const BokehKernels *kernels = self->rows.kernels;
  const BokehMapReader *maps = self->maps;
  float span = MAX (1 - maps->sharp_range, 1e-6F), radius = self->radius * span;
  int width = self->rows.grid.x.count;

  bokeh_rows_read (self->values, y, &(BokehRow){ { radii } });
  kernels->ramp (
      spare, radii, -maps->slope / span, (-maps->offset - maps->sharp_range) / span, width);
  kernels->ramp (
      radii, radii, maps->slope / span, (maps->offset - maps->sharp_range) / span, width);
  kernels->weighted_sum (
      radii, (const float *[]){ radii, spare }, (float[]){ radius, -radius }, 2, width);
}

static void
decode (const Source *self, int y, const BokehRow *row, int x, int n)
{
  const BokehKernels *kernels = self->rows.kernels;

  /* A sharp pixel gets no highlight gain. */
  if (self->gain_shares) {
    const float *radii = bokeh_source_radii (&self->rows, row) + x;
    float *far = self->gain_shares + x, *near = row->plane[0] + x;

    kernels->ramp (far, radii, 0.5F, -0.5F * BOKEH_SHARP_RADIUS, n);
    kernels->ramp (near, radii, -0.5F, -0.5F * BOKEH_SHARP_RADIUS, n);
    kernels->weighted_sum (far, (const float *[]){ far, near }, (float[]){ 1, 1 }, 2, n);
  }
  bokeh_decode_run (self->light, y, row, x, n);
}

void
bokeh_source_decode (BokehRows *source, int y, int x, int n)
{
  const Source *self = (const Source *) source;
  BokehRow row = bokeh_rows_get (source, y);

  if (self->parts == BOKEH_PARTS_RADII)
    decode (self, y, &row, x, n);
}

static void
produce (BokehRows *rows, int y, const BokehRow *out)
{
  const Source *self = (const Source *) rows;
  float *const *extra = out->plane + self->light->n_planes;
  float *radii = extra[BOKEH_RADIUS_PLANE], *moments = extra[BOKEH_MOMENT_PLANE];
  int width = rows->grid.x.count;

  /* A slot of the ring keeps its ones. */
  for (int x = extra[BOKEH_WEIGHT_PLANE][0] == 1 ? width : 0; x < width; x++)
    extra[BOKEH_WEIGHT_PLANE][x] = 1;
  find_radii (self, y, radii, moments);
  rows->kernels->bound (bokeh_source_bounds (rows, out), radii, width);

  if (self->parts >= BOKEH_PARTS_LIGHT)
    decode (self, y, out, 0, width);
  if (self->parts >= BOKEH_PARTS_MOMENTS) {
    find_brightness (rows, out, moments);
    rows->kernels->multiply (moments, moments, radii, width);
  }
}

BokehRows *
bokeh_source_open (
    BokehWorkspace *space, const BokehScene *scene, float radius, BokehSourceParts parts)
{
  const BokehLight *light = scene->light;
  BokehGrid grid = bokeh_pixel_grid (light->format->width, light->format->height);
  Source *self =
      bokeh_rows_new (space, sizeof *self, produce, &grid, light->n_planes + BOKEH_N_EXTRA_PLANES);

  if (!self
      || (light->has_highlight
          && !(self->gain_shares = bokeh_row_new (&space->arena, grid.x.count))))
    return NULL;
  self->maps = scene->maps;
  self->radius = radius;
  self->parts = parts;
  self->values = bokeh_map_stretch (space, scene);
  self->light = bokeh_decode (space, light, scene->in, self->gain_shares);
  return self->values && self->light ? &self->rows : NULL;
}
