/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "colour/surround.h"

#include "aperture/character.h"
#include "colour/component.h"
#include "resample/resample.h"

/* An edge lies between samples, and may have been eroded by the outermost too. */
#define OVERSHOOT 2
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
  rows->kernels->erode (
      out->plane[0], (const float *[]){ rgb[0], rgb[1], rgb[2] }, 3, 1, TRUE, width);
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
  int inner = (int) reach;
  Square *self = bokeh_rows_keep (source, space, 2 * inner + 3)
      ? bokeh_rows_new (space, sizeof *self, produce_square, &source->grid, 1)
      : NULL;

  if (!self)
    return NULL;
  *self = (Square){ self->rows, source, inner + 1, (float) (reach - inner), dilates,
    bokeh_row_new (&space->arena, source->grid.x.count), { NULL } };
  return self->column ? &self->rows : NULL;
}

BokehRows *
bokeh_surround_open (BokehWorkspace *space, const BokehLight *light, const BokehPicture *picture)
{
  BokehGrid pixels = bokeh_pixel_grid (light->format->width, light->format->height);
  int step = 1;

  g_assert (light->curves && light->highlight_size > 0);
  while (step < BOKEH_MAX_REDUCTION && 2 * step * BOKEH_SAMPLES_IN_A_LIGHT <= light->highlight_size)
    step *= 2;

  double reach = CLAMP ((light->highlight_size / step - 1) / 2, 0, MOST_REACH - OVERSHOOT - 1);
  BokehRows *rows = open_square (space, open_peaks (space, light, picture, step), reach, FALSE);

  rows = bokeh_resample (
      space, open_square (space, rows, reach + OVERSHOOT, TRUE), &pixels, BOKEH_RESAMPLE_LINEAR);
  return bokeh_rows_keep (rows, space, 1) ? rows : NULL;
}
