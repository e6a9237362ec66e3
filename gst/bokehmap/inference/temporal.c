/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "bokehmap/inference/temporal.h"

#include "map/flicker.h"

#include <math.h>

/* Of a depth map, this share may lie beyond either bound. */
#define OUTLIERS 0.02
#define GLIDE_SECONDS 0.5
#define N_PROBES 2048

/* One colour has more noise than the brightness that stillness is meant for. */
#define COLOUR_SCALE 0.8F
#define CELL 4

static int
compare_floats (const void *a, const void *b)
{
  return (*(const float *) a > *(const float *) b) - (*(const float *) a < *(const float *) b);
}

static void
follow_bounds (GstBokehTemporalFilter *self, const float *values, gsize n, double seconds)
{
  const double golden = (sqrt (5) - 1) / 2; /* spreads the probes evenly, at any width */
  double share = self->remembers ? 1 - exp (-seconds / GLIDE_SECONDS) : 1;
  float probes[N_PROBES];
  gsize n_probes = 0;

  for (int i = 0; i < N_PROBES; i++) {
    probes[n_probes] = values[(gsize) (fmod (i * golden, 1) * (double) n)];
    n_probes += isfinite (probes[n_probes]) != 0;
  }
  if (n_probes == 0)
    return;
  qsort (probes, n_probes, sizeof *probes, compare_floats);

  gsize n_outliers = (gsize) (OUTLIERS * (double) n_probes);
  self->black += share * (probes[n_outliers] - self->black);
  self->white += share * (probes[n_probes - 1 - n_outliers] - self->white);
}

static void
bring_into_range (GstBokehTemporalFilter *self, float *values, gsize n)
{
  double gain = 1 / MAX (self->white - self->black, 1e-30);

  self->n_faults = 0;
  for (gsize i = 0; i < n; i++) {
    double value = (values[i] - self->black) * gain;

    self->n_faults += !isfinite (value);
    values[i] = isfinite (value) ? (float) CLAMP (value, 0, 1) : 0;
  }
}

static void
measure_cells (GstBokehRaster *cells, const GstBokehRaster *rgb)
{
  memset (cells->values, 0, 3 * sizeof (float) * cells->size.width * cells->size.height);
  for (int y = 0; y < rgb->size.height; y++) {
    const float *row = rgb->values + (gsize) 3 * y * rgb->size.width;
    float *sums = cells->values + (gsize) 3 * (y / CELL) * cells->size.width;

    for (int x = 0; x < rgb->size.width; x++) {
      for (int c = 0; c < 3; c++)
        sums[3 * (x / CELL) + c] += row[3 * x + c] * (COLOUR_SCALE / (CELL * CELL));
    }
  }
}

static void
smooth (GstBokehTemporalFilter *self, const GstBokehNetworkOutput *result)
{
  BokehPlane now = gst_bokeh_raster_as_plane (&self->cells[0], 3),
             before = gst_bokeh_raster_as_plane (&self->cells[1], 3);
  BokehCalming calming = { gst_bokeh_raster_as_plane (&self->map, 1),
    gst_bokeh_raster_as_plane (&result->output, 1), gst_bokeh_raster_as_plane (&self->stillness, 1),
    (float) result->smoothing, FALSE };

  bokeh_flicker_find_stillness (&calming.still, &now, &before);
  for (int y = 0; y < calming.values.height; y++)
    bokeh_flicker_calm_row (&calming, y);
}

gboolean
gst_bokeh_temporal_filter_take (
    GstBokehTemporalFilter *self, const GstBokehNetworkOutput *result, GError **error)
{
  const GstBokehRaster *output = &result->output;
  GstBokehSize cells = { (result->rgb->size.width + CELL - 1) / CELL,
    (result->rgb->size.height + CELL - 1) / CELL };
  GstBokehRaster spare = self->cells[1];
  gsize n = (gsize) output->size.width * output->size.height;

  self->cells[1] = self->cells[0];
  self->cells[0] = spare;
  self->remembers &= gst_bokeh_size_is_equal (self->map.size, output->size)
      && gst_bokeh_size_is_equal (self->cells[1].size, cells);
  if (!gst_bokeh_raster_resize (&self->map, output->size, 1, error)
      || !gst_bokeh_raster_resize (&self->cells[0], cells, 3, error)
      || !gst_bokeh_raster_resize (&self->stillness, cells, 1, error))
    return self->remembers = FALSE;

  /* No distance is as good as no reading, and counts as far. */
  for (gsize i = 0; result->kind == GST_BOKEH_KIND_DISTANCE && i < n; i++)
    output->values[i] = output->values[i] <= 0 ? 0 : 1 / output->values[i];
  if (result->kind != GST_BOKEH_KIND_PERSON) {
    follow_bounds (self, output->values, n, result->seconds);
  } else {
    self->black = result->doubt.least;
    self->white = result->doubt.most;
  }
  bring_into_range (self, output->values, n);
  measure_cells (&self->cells[0], result->rgb);
  if (self->remembers && result->smoothing > 0)
    smooth (self, result);
  else
    memcpy (self->map.values, output->values, n * sizeof (float));
  return self->remembers = TRUE;
}

void
gst_bokeh_temporal_filter_clear (GstBokehTemporalFilter *self)
{
  gst_bokeh_raster_clear (&self->map);
  gst_bokeh_raster_clear (&self->cells[0]);
  gst_bokeh_raster_clear (&self->cells[1]);
  gst_bokeh_raster_clear (&self->stillness);
  *self = (GstBokehTemporalFilter){ 0 };
}
