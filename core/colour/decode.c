/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "colour/decode.h"

#include "colour/component.h"
#include "colour/fixed16.h"
#include "colour/surround.h"
#include "resample/resample.h"
#include "resample/taps.h"

#include <string.h>

typedef struct {
  BokehRows rows;
  const BokehLight *light;
  BokehRows *fixed16;                      /* if set, it does all the work */
  BokehRows *components[BOKEH_MAX_PLANES]; /* on the pixels; if `is_plain`, only along x */
  gboolean is_plain;                       /* as most video is: one kernel makes its light */
  float *excess, *ones; /* if the light is limited, the share of it that is gain */
  float *weight;        /* highlight gain times alpha */
  BokehRows *surround;  /* if only small lights are boosted */
} Decoder;

/* What each pixel's colour is multiplied by, or NULL. */
static const float *
weigh (const Decoder *self, int y, const BokehRow *coded, BokehRun run)
{
  const BokehLight *light = self->light;
  const float *alpha = light->has_alpha ? coded->plane[light->n_colours] : NULL;
  int last = light->n_colours - 1;
  const float *rgb[] = { coded->plane[0], coded->plane[last / 2], coded->plane[last] };

  if (!light->has_highlight)
    return alpha;
  self->rows.kernels->highlight (self->weight, rgb, &light->highlight, run.n);
  if (self->surround)
    self->rows.kernels->confine_gain (self->weight, rgb,
        bokeh_rows_get (self->surround, y).plane[0] + run.x, bokeh_smallness (), run.n);
  if (self->excess) {
    self->rows.kernels->divide (self->excess, self->ones, self->weight, 1, run.n);
    self->rows.kernels->ramp (self->excess, self->excess, -1, 1, run.n);
  }
  if (alpha)
    self->rows.kernels->multiply (self->weight, self->weight, alpha, run.n);
  return self->weight;
}

static void
decode_plain (const Decoder *self, int y, const BokehRow *out, BokehRun run)
{
  const BokehAxis *from = &self->components[1]->grid.y;
  BokehYuvRows yuv = { .y = out->plane[0] };
  BokehTaps taps;

  bokeh_taps_at (&taps, from, &self->rows.grid.y, y, BOKEH_RESAMPLE_LINEAR);
  if (self->rows.grid.x.step == 1)
    bokeh_component_load (self->components[0], y, out->plane[0], run);
  else
    yuv.y = bokeh_rows_get (self->components[0], y).plane[0] + run.x;
  for (int k = 0; k < 2; k++) {
    int row = CLAMP (taps.first + 1 + (k && taps.weights[2] > 0), 0, from->count - 1);

    yuv.u[k] = bokeh_rows_get (self->components[1], row).plane[0] + run.x;
    yuv.v[k] = bokeh_rows_get (self->components[2], row).plane[0] + run.x;
    yuv.weights[k] = taps.weights[1 + k];
  }
  self->rows.kernels->yuv_to_light (
      out->plane, &yuv, &self->light->to_rgb, &self->light->curves->to_linear.polynomial, run.n);
}

static void
decode_by_steps (const Decoder *self, int y, const BokehRow *out, BokehRun run)
{
  const BokehLight *light = self->light;
  const BokehKernels *kernels = self->rows.kernels;
  BokehRow samples = { 0 }, coded = *out;
  int width = run.n;

  for (int c = 0; c < light->n_planes; c++) {
    samples.plane[c] = bokeh_rows_get (self->components[c], y).plane[0] + run.x;
    if (!light->curves || c == light->n_colours)
      memcpy (out->plane[c], samples.plane[c], width * sizeof (float));
  }
  if (!light->curves)
    return;

  if (light->has_matrix)
    bokeh_light_apply_matrix (light, kernels, coded.plane, samples.plane, width);
  else
    coded = samples;

  const float *weight = weigh (self, y, &coded, run);
  for (int c = 0; c < light->n_colours; c++) {
    bokeh_curve_apply (&light->curves->to_linear, kernels, out->plane[c], coded.plane[c], width);
    if (weight)
      kernels->multiply (out->plane[c], out->plane[c], weight, width);
  }
  if (self->excess) {
    bokeh_light_find_peaks (light, kernels, out->plane[light->n_planes], out, 0, width);
    kernels->multiply (
        out->plane[light->n_planes], out->plane[light->n_planes], self->excess, width);
  }
}

static void
widen (const Decoder *self, int y, const BokehRow *out, BokehRun run)
{
  BokehRow row = bokeh_rows_get (self->fixed16, y);

  for (int c = 0; c < self->rows.n_planes; c++)
    self->rows.kernels->fixed16_sum (out->plane[c],
        (const gint16 *[]){ bokeh_fixed16_plane (&row, c) + run.x }, (gint16[]){ 1 }, 1,
        1.0F / BOKEH_FIXED16_WHITE, run.n);
}

static void
produce_light (BokehRows *rows, int y, const BokehRow *out)
{
  const Decoder *self = (const Decoder *) rows;

  for (BokehRun run = { 0 }; bokeh_rows_next_run (rows, y, &run);) {
    BokehRow part = bokeh_row_from (out, run.x, rows->n_planes);

    (self->fixed16 ? widen : self->is_plain ? decode_plain : decode_by_steps) (self, y, &part, run);
  }
}

static BokehRows *
open_decoder (BokehWorkspace *space, const BokehLight *light, const BokehPicture *picture, int step,
    const BokehTiles *wanted)
{
  const BokehFormat *format = light->format;
  BokehGrid grid = bokeh_grid_of_blocks (format->width, format->height, step);
  Decoder *self = bokeh_rows_new (
      space, sizeof *self, produce_light, &grid, light->n_planes + bokeh_light_is_limited (light));

  if (!self)
    return NULL;
  self->rows.wanted = wanted;
  if (step == 1 && !light->has_highlight && bokeh_fixed16_suits (light, picture))
    return bokeh_rows_keep (
               self->fixed16 = bokeh_fixed16_open (space, light, picture, wanted), space, 1)
        ? &self->rows
        : NULL;

  self->light = light;
  self->is_plain = light->has_matrix && !light->curves->to_linear.table && !light->has_highlight
      && !light->has_alpha;
  self->weight = bokeh_row_new (&space->arena, format->width);
  if (bokeh_light_is_limited (light)
      && !((self->excess = bokeh_row_new (&space->arena, format->width))
          && (self->ones = bokeh_ones_new (&space->arena, format->width))))
    return NULL;
  if (!self->weight
      || (light->has_highlight && light->highlight_size > 0
          && !(self->surround = bokeh_surround_open (space, light, picture))))
    return NULL;

  BokehRows *first = NULL;
  for (int c = 0; c < light->n_planes; c++) {
    BokehRows *component = bokeh_component_open (space, light, picture, c, first);
    BokehGrid to = { grid.x, self->is_plain ? light->grids[c].y : grid.y };

    first = c ? first : component;
    self->components[c] = step > 1 && (c == 0 || !light->has_matrix)
        ? bokeh_component_halve (space, component, &grid)
        : bokeh_resample (space, component, &to, BOKEH_RESAMPLE_LINEAR);
    if (!bokeh_rows_keep (self->components[c], space, 1 + self->is_plain))
      return NULL;
  }
  return &self->rows;
}

BokehRows *
bokeh_decode (BokehWorkspace *space, const BokehLight *light, const BokehPicture *picture,
    const BokehTiles *wanted)
{
  return open_decoder (space, light, picture, 1, wanted);
}

gboolean
bokeh_light_can_halve (const BokehLight *light)
{
  return light->curves && light->curves->is_near_square && !light->has_highlight
      && !light->has_alpha;
}

BokehRows *
bokeh_decode_halved (BokehWorkspace *space, const BokehLight *light, const BokehPicture *picture)
{
  return open_decoder (space, light, picture, 2, NULL);
}
