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

void
bokeh_code_row (const BokehLight *light, const BokehKernels *kernels, const BokehRow *out,
    BokehRow in, int width)
{
  if (!light->curves) {
    for (int p = 0; p < light->n_planes; p++)
      memmove (out->plane[p], in.plane[p], width * sizeof (float));
    return;
  }

  const BokehCurve *curve = &light->curves->to_coded;
  int alpha = light->n_colours;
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
    memmove (out->plane[alpha], in.plane[alpha], width * sizeof (float));
}

static void
produce_coded (BokehRows *rows, int y, const BokehRow *out)
{
  const Coder *self = (const Coder *) rows;

  for (BokehRun run = { 0 }; bokeh_rows_next_run (rows, y, &run);) {
    BokehRow in = bokeh_rows_get (self->source, y),
             part = bokeh_row_from (out, run.x, rows->n_planes);

    bokeh_code_row (
        self->light, rows->kernels, &part, bokeh_row_from (&in, run.x, rows->n_planes), run.n);
  }
}

static BokehAxis
no_coarser_than (const BokehAxis *axis, int n_pixels, int step)
{
  return axis->step <= step ? *axis : bokeh_axis_reduced (n_pixels, step);
}

static BokehRows *
open_coder (BokehWorkspace *space, const BokehLight *light, BokehRows *source, int step)
{
  if (!source || !light->curves)
    return source;

  BokehGrid grid = { no_coarser_than (&source->grid.x, light->format->width, step),
    no_coarser_than (&source->grid.y, light->format->height, step) };
  Coder *self = bokeh_rows_new (space, sizeof *self, produce_coded, &grid, light->n_planes);

  if (!self)
    return NULL;
  self->rows.wanted = source->wanted;
  self->light = light;
  self->source = bokeh_resample (space, source, &grid, BOKEH_RESAMPLE_CUBIC);
  return bokeh_rows_keep (self->source, space, 1) ? &self->rows : NULL;
}

BokehRows *
bokeh_coder_open (BokehWorkspace *space, const BokehLight *light, BokehRows *source)
{
  return open_coder (space, light, source, G_MAXINT);
}

static gboolean
open_components (
    BokehRows **components, BokehWorkspace *space, const BokehLight *light, BokehRows *source)
{
  /* Straight colour means nothing where alpha is zero, so it cannot be enlarged. */
  BokehRows *coded = open_coder (space, light, source, light->has_alpha ? 1 : 2);

  if (!coded
      || !bokeh_rows_keep (
          coded, space, coded->grid.y.step > 1 ? SHARED_ROWS : bokeh_light_shared_rows (light)))
    return FALSE;

  BokehResampling last_step =
      coded != source && MIN (source->grid.x.step, source->grid.y.step) >= light->smooth_step
      ? BOKEH_RESAMPLE_LINEAR
      : BOKEH_RESAMPLE_CUBIC;
  for (int c = 0; c < light->n_planes; c++) {
    components[c] =
        bokeh_resample (space, bokeh_rows_plane (space, coded, c), &light->grids[c], last_step);
    if (!bokeh_rows_keep (components[c], space, 1))
      return FALSE;
  }
  return TRUE;
}

gboolean
bokeh_encode (BokehWorkspace *space, const BokehLight *light, BokehRows *source,
    const BokehKept *kept, const BokehPicture *picture, BokehBand *band)
{
  const BokehTiles *changed = kept ? kept->changed : NULL;
  BokehRows *components[BOKEH_MAX_PLANES] = { NULL };
  BokehWriter *writer =
      bokeh_writer_new (space, light, picture, kept ? kept->picture : NULL, changed);
  BokehRestorer *restorer = kept
      ? bokeh_restorer_new (space, light, kept, open_coder (space, light, kept->fine, 1))
      : NULL;

  if (!open_components (components, space, light, source) || !writer || (kept && !restorer))
    return FALSE;

  /* Rows are changed in place below. Those of the source itself are read again for the fine light.
   */
  float *copies[BOKEH_MAX_PLANES] = { NULL };
  for (int c = 0; kept && kept->fine && c < light->n_planes; c++) {
    if (components[c] && components[c]->whole == source
        && !(copies[c] = bokeh_row_new (&space->arena, light->format->width)))
      return FALSE;
  }

  for (int y; bokeh_band_take (band, &y);) {
    int n_planes = bokeh_tiles_touch_rows (changed, y, y) ? light->n_planes : 0;
    BokehRow row = { 0 };

    for (int c = 0; c < n_planes; c++) {
      int step = light->grids[c].y.step;

      if (y % step != 0)
        continue;
      g_assert (components[c]);
      row.plane[c] = bokeh_rows_get (components[c], y / step).plane[0];
      if (copies[c])
        row.plane[c] = memcpy (copies[c], row.plane[c], light->grids[c].x.count * sizeof (float));
      if (restorer)
        bokeh_restore_fine (restorer, c, y / step, row.plane[c]);
      if (light->grain > 0 && c < light->n_colours)
        bokeh_grain_add (space->kernels, light, c, y, row.plane[c],
            kept && kept->sharpness && light->grids[c].x.step == 1
                ? bokeh_rows_get (kept->sharpness, y).plane[0]
                : NULL);
      if (restorer)
        bokeh_restore_original (restorer, c, y / step, row.plane[c]);
    }
    bokeh_writer_put (writer, y, &row);
  }
  return TRUE;
}
