/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "colour/surround.h"

#include "aperture/character.h"
#include "colour/component.h"
#include "resample/resample.h"

#include <math.h>

/* An edge lies between samples, and may have been eroded by the outermost too. */
#define OVERSHOOT 2
#define MOST_STEPS 32
#define MOST_REACH (BOKEH_MARGIN - BOKEH_VECTOR)

typedef struct {
  BokehRows rows;
  const BokehLight *light;
  BokehRows *components[3];
  float *rgb[3];
} Peaks;

typedef struct {
  BokehRows rows;
  BokehRows *source;
  int reach;
  float outer_share;
  gboolean dilates;
  float *column;
  const float *inputs[2 * MOST_REACH + 1];
} Square;

typedef struct {
  BokehRows rows;
  BokehRows *sources[2];
  float weights[2];
} Sum;

static void
produce_peaks (BokehRows *rows, int y, const BokehRow *out)
{
  const Peaks *self = (const Peaks *) rows;
  const BokehLight *light = self->light;
  int width = rows->grid.x.count;
  float *coded[3];

  for (int c = 0; c < 3; c++)
    coded[c] = bokeh_rows_get (self->components[c % light->n_colours], y).plane[0];
  if (light->has_matrix)
    bokeh_light_apply_matrix (light, rows->kernels, self->rgb, coded, width);

  float *const *rgb = light->has_matrix ? self->rgb : coded;
  bokeh_light_find_peaks (
      light, rows->kernels, out->plane[0], &(BokehRow){ { rgb[0], rgb[1], rgb[2] } }, 0, width);
  rows->kernels->ramp (out->plane[0], out->plane[0],
      (float) MIN (light->highlight_size / BOKEH_LIMIT_FADE, 1), 0, width);
}

static BokehRows *
open_peaks (BokehWorkspace *space, const BokehLight *light, const BokehPicture *picture, int step)
{
  BokehGrid grid = { bokeh_axis_of_blocks (light->format->width, step),
    bokeh_axis_of_blocks (light->format->height, step) };
  Peaks *self = bokeh_rows_new (space, sizeof *self, produce_peaks, &grid, 1);
  BokehRows *first = NULL;

  for (int c = 0; self && c < light->n_colours; c++) {
    BokehRows *component = bokeh_component_open (space, light, picture, c, first);

    first = c ? first : component;
    self->light = light;
    self->components[c] = bokeh_resample (space, component, &grid, BOKEH_RESAMPLE_LINEAR);
    if (!bokeh_rows_keep (self->components[c], space, 1)
        || !(self->rgb[c] = bokeh_row_new (&space->arena, grid.x.count)))
      return NULL;
  }
  return (BokehRows *) self;
}

static void
produce_square (BokehRows *rows, int y, const BokehRow *out)
{
  Square *self = (Square *) rows;
  const float **inputs = self->inputs;
  int width = rows->grid.x.count, count = 2 * self->reach + 1;

  for (int k = 0; k < count; k++)
    inputs[k] =
        bokeh_rows_get (self->source, CLAMP (y + k - self->reach, 0, rows->grid.y.count - 1))
            .plane[0];
  rows->kernels->erode (self->column, inputs, count, self->outer_share, self->dilates, width);
  bokeh_row_extend (self->column, width, self->reach);
  for (int k = 0; k < count; k++)
    inputs[k] = self->column + k - self->reach;
  rows->kernels->erode (out->plane[0], inputs, count, self->outer_share, self->dilates, width);
}

/* `reach` is in samples, and need not be whole. */
static BokehRows *
open_square (BokehWorkspace *space, BokehRows *source, double reach, gboolean dilates)
{
  int inner = MAX ((int) ceil (reach) - 1, 0);
  Square *self = bokeh_rows_keep (source, space, 2 * inner + 3)
      ? bokeh_rows_new (space, sizeof *self, produce_square, &source->grid, 1)
      : NULL;

  if (!self)
    return NULL;
  *self = (Square){ self->rows, source, inner + 1, (float) (reach - inner), dilates,
    bokeh_row_new (&space->arena, source->grid.x.count), { NULL } };
  return self->column ? &self->rows : NULL;
}

static void
produce_sum (BokehRows *rows, int y, const BokehRow *out)
{
  const Sum *self = (const Sum *) rows;
  /* The second reads the first further ahead. */
  const float *second = bokeh_rows_get (self->sources[1], y).plane[0];

  rows->kernels->weighted_sum (out->plane[0],
      (const float *[]){ bokeh_rows_get (self->sources[0], y).plane[0], second }, self->weights, 2,
      rows->grid.x.count);
}

/* The weighted sum of `eroded` and its openings by 1 to `n_left` samples. They are nested, and so
 * share their dilations. */
static BokehRows *
/* NOLINTNEXTLINE(misc-no-recursion): no deeper than MOST_STEPS */
open_mean (BokehWorkspace *space, BokehRows *eroded, int n_left, float own_weight, float weight)
{
  if (n_left == 0 || !bokeh_rows_keep (eroded, space, 2 * n_left + 3))
    return n_left == 0 ? eroded : NULL;

  BokehRows *rest = open_square (space,
      open_mean (space, open_square (space, eroded, 1, FALSE), n_left - 1, weight, weight), 1,
      TRUE);
  Sum *self = bokeh_rows_keep (rest, space, 1)
      ? bokeh_rows_new (space, sizeof *self, produce_sum, &eroded->grid, 1)
      : NULL;

  if (self)
    *self = (Sum){ self->rows, { eroded, rest },
      { own_weight, n_left > 1 ? 1 : weight + 1 - BOKEH_LARGE_SURROUND } };
  return (BokehRows *) self;
}

BokehRows *
bokeh_surround_open (BokehWorkspace *space, const BokehLight *light, const BokehPicture *picture)
{
  BokehGrid pixels = bokeh_pixel_grid (light->format->width, light->format->height);
  int step = 1;

  g_assert (light->curves && light->highlight_size > 0);
  while (step < BOKEH_MAX_REDUCTION && 2 * step * BOKEH_SAMPLES_IN_A_LIGHT <= light->highlight_size)
    step *= 2;

  double size = light->highlight_size / step;
  int n_steps =
      (int) MIN (lround (size * (BOKEH_LARGEST_LIGHT - BOKEH_SMALLEST_LIGHT) / 2), MOST_STEPS);
  double reach =
      CLAMP ((size * (n_steps ? BOKEH_SMALLEST_LIGHT : 1) - 1) / 2, 0, MOST_REACH - OVERSHOOT - 1);
  BokehRows *rows =
      open_mean (space, open_square (space, open_peaks (space, light, picture, step), reach, FALSE),
          n_steps, BOKEH_SMALL_SURROUND,
          (BOKEH_LARGE_SURROUND - BOKEH_SMALL_SURROUND) / (float) MAX (n_steps, 1));

  rows = bokeh_resample (
      space, open_square (space, rows, reach + OVERSHOOT, TRUE), &pixels, BOKEH_RESAMPLE_LINEAR);
  return bokeh_rows_keep (rows, space, 1) ? rows : NULL;
}
