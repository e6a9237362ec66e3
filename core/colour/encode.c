/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* From light to a picture's samples.
 *
 * Light from a reduced copy is enlarged only to half size before it is coded. The last doubling is
 * done on the components, so the curve and the matrix run on a quarter of the pixels, and
 * subsampled chroma is never enlarged at all. */

#include "colour/light.h"
#include "resample/resample.h"

#include <string.h>

/* Rows of coded values that the components of one pixel row can span between them. */
#define SHARED_ROWS 6

/* The same, of rows at full size: from a row of luma to the last that its chroma mixes. */
static int
count_shared_pixel_rows (const BokehLight *light)
{
  return light->grids[light->n_colours - 1].y.step / 2 + 1;
}

typedef struct {
  BokehRows rows;
  const BokehLight *light;
  BokehRows *source;
  BokehRow rgb;
} Coder;

static void
produce_coded (BokehRows *rows, int y, const BokehRow *out)
{
  Coder *self = (Coder *) rows;
  const BokehLight *light = self->light;
  const BokehKernels *kernels = rows->kernels;
  const BokehRow *rgb = light->has_matrix ? &self->rgb : out;
  BokehRow in = bokeh_rows_get (self->source, y);
  int width = rows->grid.x.count, alpha = light->n_colours;

  for (int c = 0; c < light->n_colours; c++) {
    const float *straight = in.plane[c];

    if (light->has_alpha) {
      /* Colour fades to black well before alpha is lost in rounding. */
      kernels->divide (
          rgb->plane[c], straight, in.plane[alpha], light->loads[alpha].scale / 16, width);
      straight = rgb->plane[c];
    }
    bokeh_curve_apply (&light->curves->to_coded, kernels, rgb->plane[c], straight, width);
  }
  for (int c = 0; light->has_matrix && c < 3; c++)
    bokeh_mix_apply (&light->from_rgb[c], kernels, out->plane[c], rgb, width);
  if (light->has_alpha)
    memcpy (out->plane[alpha], in.plane[alpha], width * sizeof (float));
}

static BokehRows *
open_coder (BokehWorkspace *space, const BokehLight *light, BokehRows *source)
{
  if (!source || !light->curves)
    return source;

  /* Straight colour means nothing where alpha is zero, so it cannot be enlarged. */
  const BokehFormat *format = light->format;
  int step = light->has_alpha ? 1 : 2;
  BokehGrid grid = { bokeh_axis_reduced (format->width, MIN (step, source->grid.x.step)),
    bokeh_axis_reduced (format->height, MIN (step, source->grid.y.step)) };
  Coder *self = bokeh_rows_new (space, sizeof *self, produce_coded, &grid, light->n_planes);

  if (!self)
    return NULL;
  self->light = light;
  self->source = bokeh_resample (space, source, &grid, BOKEH_RESAMPLE_CUBIC);
  for (int c = 0; light->has_matrix && c < 3; c++) {
    if (!(self->rgb.plane[c] = bokeh_row_new (&space->arena, grid.x.count)))
      return NULL;
  }
  return bokeh_rows_keep (self->source, space, 1) ? &self->rows : NULL;
}

typedef struct {
  BokehRows rows;
  BokehRows *blurred, *original, *kept;
  float *changes;
} Restorer;

static void
produce_restored (BokehRows *rows, int y, const BokehRow *out)
{
  Restorer *self = (Restorer *) rows;
  const float *blurred = bokeh_rows_get (self->blurred, y).plane[0];
  int width = rows->grid.x.count;

  const float *keeps = bokeh_rows_get (self->kept, y).plane[0];
  rows->kernels->ramp (self->changes, keeps, -1, 1, width);
  rows->kernels->combine (out->plane[0], bokeh_rows_get (self->original, y).plane[0], keeps,
      blurred, self->changes, width);
}

static BokehRows *
open_restorer (BokehWorkspace *space, const BokehLight *light, int index, BokehRows *blurred,
    const BokehKept *kept)
{
  const BokehGrid *grid = &light->grids[index];
  Restorer *self = bokeh_rows_new (space, sizeof *self, produce_restored, grid, 1);

  if (!self || !bokeh_rows_keep (blurred, space, 1)
      || !bokeh_rows_keep (kept->rows, space, count_shared_pixel_rows (light)))
    return NULL;
  self->blurred = blurred;
  self->original = bokeh_decode_component (space, light, kept->picture, index);
  self->kept = bokeh_resample (space, kept->rows, grid, BOKEH_RESAMPLE_LINEAR);

  self->changes = bokeh_row_new (&space->arena, grid->x.count);
  return self->changes && bokeh_rows_keep (self->original, space, 1)
          && bokeh_rows_keep (self->kept, space, 1)
      ? &self->rows
      : NULL;
}

gboolean
bokeh_encode (BokehWorkspace *space, const BokehLight *light, BokehRows *source,
    const BokehKept *kept, const BokehPicture *picture, int first, int end)
{
  BokehRows *coded = open_coder (space, light, source), *components[BOKEH_MAX_PLANES] = { NULL };
  guint8 *line = bokeh_line_new (&space->arena, light->format);
  float *ones = bokeh_ones_new (&space->arena, light->format->width);

  if (!line || !ones
      || !bokeh_rows_keep (coded, space,
          coded && coded->grid.y.step > 1 ? SHARED_ROWS : count_shared_pixel_rows (light)))
    return FALSE;

  BokehResampling last_step =
      coded != source && MIN (source->grid.x.step, source->grid.y.step) >= light->smooth_step
      ? BOKEH_RESAMPLE_LINEAR
      : BOKEH_RESAMPLE_CUBIC;
  for (int c = 0; c < light->n_planes; c++) {
    components[c] =
        bokeh_resample (space, bokeh_rows_plane (space, coded, c), &light->grids[c], last_step);
    if (kept)
      components[c] = open_restorer (space, light, c, components[c], kept);
    if (!bokeh_rows_keep (components[c], space, 1))
      return FALSE;
  }

  for (int y = first; y < end; y++) {
    for (int c = 0; c < light->n_colours + !!light->format->has_alpha; c++) {
      const BokehGrid *grid = &light->grids[c];
      int plane = light->format->components[c].plane, row = y / grid->y.step;

      if (y % grid->y.step != 0)
        continue;
      guint8 *bytes =
          picture->convert_line ? line : picture->planes[plane] + row * picture->strides[plane];
      space->kernels->store (bytes + light->offsets[c],
          components[c] ? bokeh_rows_get (components[c], row).plane[0] : ones, &light->stores[c],
          grid->x.count);
    }
    if (picture->convert_line)
      picture->convert_line (picture->user_data, y, line);
  }
  return TRUE;
}
