/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Light from a reduced copy is enlarged only to half size before it is coded. The last doubling is
 * done on the components, so the curve and the matrix run on a quarter of the pixels, and
 * subsampled chroma is never enlarged at all. */

#include "colour/encode.h"

#include "colour/grain.h"
#include "colour/writer.h"
#include "resample/resample.h"

#include <string.h>

/* Rows of coded values that the components of one pixel row can span between them. */
#define SHARED_ROWS 6

typedef struct {
  BokehRows rows;
  const BokehLight *light;
  BokehRows *source;
} Coder;

static void
produce_coded (BokehRows *rows, int y, const BokehRow *out)
{
  Coder *self = (Coder *) rows;
  const BokehLight *light = self->light;
  const BokehKernels *kernels = rows->kernels;
  const BokehCurve *curve = &light->curves->to_coded;
  BokehRow in = bokeh_rows_get (self->source, y);
  int width = rows->grid.x.count, alpha = light->n_colours;
  gboolean is_fused =
      light->has_matrix && curve->evaluate == kernels->root_polynomial && !curve->table;

  for (int c = 0; c < light->n_colours; c++) {
    /* Colour fades to black well before alpha is lost in rounding. */
    if (light->has_alpha) {
      kernels->divide (
          out->plane[c], in.plane[c], in.plane[alpha], light->loads[alpha].scale / 16, width);
      in.plane[c] = out->plane[c];
    }
    if (!is_fused)
      bokeh_curve_apply (curve, kernels, out->plane[c], in.plane[c], width);
  }
  /* The identity leaves only the kernel's matrix. */
  if (light->has_matrix)
    kernels->light_to_yuv (out->plane, is_fused ? in.plane : out->plane, &light->to_yuv,
        is_fused ? &curve->polynomial : &(BokehPolynomial){ .knee = 1, .slope = 1 }, width);
  if (light->has_alpha)
    memcpy (out->plane[alpha], in.plane[alpha], width * sizeof (float));
}

static BokehRows *
open_coder (BokehWorkspace *space, const BokehLight *light, BokehRows *source, int step)
{
  if (!source || !light->curves)
    return source;

  const BokehFormat *format = light->format;
  BokehGrid grid = { bokeh_axis_reduced (format->width, MIN (step, source->grid.x.step)),
    bokeh_axis_reduced (format->height, MIN (step, source->grid.y.step)) };
  Coder *self = bokeh_rows_new (space, sizeof *self, produce_coded, &grid, light->n_planes);

  if (!self)
    return NULL;
  self->light = light;
  self->source = bokeh_resample (space, source, &grid, BOKEH_RESAMPLE_CUBIC);
  return bokeh_rows_keep (self->source, space, 1) ? &self->rows : NULL;
}

gboolean
bokeh_encode (BokehWorkspace *space, const BokehLight *light, BokehRows *source,
    const BokehKept *kept, const BokehPicture *picture, BokehBand *band)
{
  /* Straight colour means nothing where alpha is zero, so it cannot be enlarged. */
  BokehRows *coded = open_coder (space, light, source, light->has_alpha ? 1 : 2),
            *components[BOKEH_MAX_PLANES] = { NULL };
  const int n_planes = light->n_planes;
  BokehWriter *writer = bokeh_writer_new (space, light, picture);
  BokehRows *halved =
      kept && kept->outlined && light->has_alpha ? open_coder (space, light, source, 2) : coded;
  BokehRestorer *restorer = kept ? bokeh_restorer_new (space, light, kept, halved) : NULL;

  if (!coded || !writer || (kept && !restorer)
      || !bokeh_rows_keep (
          coded, space, coded->grid.y.step > 1 ? SHARED_ROWS : bokeh_light_shared_rows (light)))
    return FALSE;

  BokehResampling last_step =
      coded != source && MIN (source->grid.x.step, source->grid.y.step) >= light->smooth_step
      ? BOKEH_RESAMPLE_LINEAR
      : BOKEH_RESAMPLE_CUBIC;
  for (int c = 0; c < n_planes; c++) {
    components[c] =
        bokeh_resample (space, bokeh_rows_plane (space, coded, c), &light->grids[c], last_step);
    if (!bokeh_rows_keep (components[c], space, 1))
      return FALSE;
  }

  for (int y; bokeh_band_take (band, &y);) {
    BokehRow row = { 0 };

    for (int c = 0; c < n_planes; c++) {
      int step = light->grids[c].y.step;

      if (y % step != 0)
        continue;
      row.plane[c] = bokeh_rows_get (components[c], y / step).plane[0];
      if (light->grain > 0 && c < light->n_colours)
        bokeh_grain_add (space->kernels, light, c, y, row.plane[c],
            kept && kept->sharpness ? bokeh_rows_get (kept->sharpness, y).plane[0] : NULL);
      if (restorer)
        bokeh_restore (restorer, c, y / step, row.plane[c]);
    }
    bokeh_writer_put (writer, y, &row);
  }
  return TRUE;
}
