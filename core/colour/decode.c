/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* From a picture's samples to light. */

#include "colour/light.h"
#include "resample/resample.h"

#include <string.h>

/* The latest line from a picture's callback, which its components share. */
typedef struct {
  guint8 *bytes;
  int y;
} Line;

typedef struct {
  BokehRows rows;
  const BokehLight *light;
  const BokehPicture *picture;
  Line *line, own_line;
  int index;
} Component;

typedef struct {
  BokehRows rows;
  const BokehLight *light;
  BokehRows *components[BOKEH_MAX_PLANES];
  BokehRows *gain_shares;
  float *ones;
  float *weight; /* highlight gain times alpha */
} Decoder;

static void
produce_component (BokehRows *rows, int y, const BokehRow *out)
{
  Component *self = (Component *) rows;
  const BokehPicture *picture = self->picture;
  int plane = self->light->format->components[self->index].plane;
  const guint8 *bytes = self->line->bytes;

  if (!picture->convert_line) {
    bytes = picture->planes[plane] + y * picture->strides[plane];
  } else if (self->line->y != y * rows->grid.y.step) {
    self->line->y = y * rows->grid.y.step;
    picture->convert_line (picture->user_data, self->line->y, self->line->bytes);
  }
  rows->kernels->load (out->plane[0], bytes + self->light->offsets[self->index],
      &self->light->loads[self->index], rows->grid.x.count);
}

static Component *
open_component (
    BokehWorkspace *space, const BokehLight *light, const BokehPicture *picture, int index)
{
  Component *self =
      bokeh_rows_new (space, sizeof *self, produce_component, &light->grids[index], 1);

  if (!self || !(self->own_line.bytes = bokeh_line_new (&space->arena, light->format)))
    return NULL;
  self->light = light;
  self->picture = picture;
  self->own_line.y = -1;
  self->line = &self->own_line;
  self->index = index;
  return self;
}

BokehRows *
bokeh_decode_component (
    BokehWorkspace *space, const BokehLight *light, const BokehPicture *picture, int index)
{
  return (BokehRows *) open_component (space, light, picture, index);
}

/* What each pixel's colour is multiplied by, or NULL. */
static const float *
weigh (const Decoder *self, const BokehRow *coded, int y)
{
  const BokehLight *light = self->light;
  const float *alpha = light->format->has_alpha ? coded->plane[light->n_colours] : NULL;
  int last = light->n_colours - 1, width = self->rows.grid.x.count;
  const float *rgb[] = { coded->plane[0], coded->plane[last / 2], coded->plane[last] };

  if (!light->has_highlight)
    return alpha;
  self->rows.kernels->highlight (self->weight, rgb, &light->highlight, width);
  if (self->gain_shares) {
    const float *share = bokeh_rows_get (self->gain_shares, y).plane[0];

    self->rows.kernels->weighted_sum (
        self->weight, (const float *[]){ self->weight, self->ones }, (float[]){ 1, -1 }, 2, width);
    self->rows.kernels->combine (self->weight, self->weight, share, self->ones, self->ones, width);
  }
  if (alpha)
    self->rows.kernels->multiply (self->weight, self->weight, alpha, width);
  return self->weight;
}

static void
produce_light (BokehRows *rows, int y, const BokehRow *out)
{
  Decoder *self = (Decoder *) rows;
  const BokehLight *light = self->light;
  const BokehKernels *kernels = rows->kernels;
  int width = rows->grid.x.count;
  BokehRow samples = { 0 }, coded = *out;

  for (int c = 0; c < light->n_planes; c++) {
    samples.plane[c] = bokeh_rows_get (self->components[c], y).plane[0];
    if (!light->curves || c == light->n_colours)
      memcpy (out->plane[c], samples.plane[c], width * sizeof (float));
  }
  if (!light->curves)
    return;

  /* Most video takes this way, in one pass. */
  if (light->has_matrix && !light->curves->to_linear.table && !light->has_highlight
      && !light->format->has_alpha) {
    kernels->yuv_to_light (out->plane, (const float *const *) samples.plane, &light->yuv_matrix,
        &light->curves->to_linear.polynomial, width);
    return;
  }

  if (light->has_matrix) {
    for (int c = 0; c < 3; c++)
      bokeh_mix_apply (&light->to_rgb[c], kernels, coded.plane[c], &samples, width);
  } else {
    coded = samples;
  }

  const float *weight = weigh (self, &coded, y);
  for (int c = 0; c < light->n_colours; c++) {
    bokeh_curve_apply (&light->curves->to_linear, kernels, out->plane[c], coded.plane[c], width);
    if (weight)
      kernels->multiply (out->plane[c], out->plane[c], weight, width);
  }
}

BokehRows *
bokeh_decode (BokehWorkspace *space, const BokehLight *light, const BokehPicture *picture,
    BokehRows *gain_shares)
{
  const BokehFormat *format = light->format;
  BokehGrid grid = bokeh_pixel_grid (format->width, format->height);
  Decoder *self = bokeh_rows_new (space, sizeof *self, produce_light, &grid, light->n_planes);

  if (!self)
    return NULL;
  self->light = light;
  self->gain_shares = gain_shares;
  self->ones = bokeh_ones_new (&space->arena, format->width);
  self->weight = bokeh_row_new (&space->arena, format->width);
  if (!self->ones || !self->weight || (gain_shares && !bokeh_rows_keep (gain_shares, space, 1)))
    return NULL;

  Line *line = NULL;
  for (int c = 0; c < light->n_planes; c++) {
    Component *component = open_component (space, light, picture, c);

    if (!component)
      return NULL;
    line = component->line = line ? line : component->line;
    self->components[c] = bokeh_resample (space, &component->rows, &grid, BOKEH_RESAMPLE_LINEAR);
    if (!bokeh_rows_keep (self->components[c], space, 1))
      return NULL;
  }
  return &self->rows;
}
