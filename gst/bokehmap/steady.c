/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "bokehmap/steady.h"

#include <math.h>

/* A person network is this unsure of plain background and plain person, which would show as haze.
 */
#define HAZE 0.2

/* Of a depth map, this share may lie beyond either bound. */
#define OUTLIERS 0.02
#define GLIDE_SECONDS 0.5
#define N_PROBES 2048

/* A change of the map is flicker up to the first of these, and motion from the second. */
#define FLICKER 0.08F
#define MOTION 0.16F

/* The same for a cell of the picture, whose mean has little of the sensor's noise. */
#define NOISE 0.02F
#define MOVEMENT 0.05F
#define CELL 4

static int
compare_floats (const void *a, const void *b)
{
  return (*(const float *) a > *(const float *) b) - (*(const float *) a < *(const float *) b);
}

static void
follow_bounds (GstBokehSteady *self, const float *values, gsize n, double seconds)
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
bring_into_range (GstBokehSteady *self, float *values, gsize n)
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
        sums[3 * (x / CELL) + c] += row[3 * x + c] * (1.0F / (CELL * CELL));
    }
  }
}

/* A map's edge may lie a little beside the picture's, so a cell moves if a neighbour does. */
static void
measure_stillness (GstBokehSteady *self)
{
  int width = self->stillness.size.width, height = self->stillness.size.height;
  float *still = self->stillness.values;

  for (int i = 0; i < width * height; i++)
    still[i] = 1;
  for (int i = 0; i < 3 * width * height; i++) {
    float change = fabsf (self->cells[0].values[i] - self->cells[1].values[i]);

    if (change <= NOISE)
      continue;

    float calm = MAX ((MOVEMENT - change) / (MOVEMENT - NOISE), 0);
    int x = i / 3 % width, y = i / 3 / width;
    for (int v = MAX (y - 1, 0); v <= MIN (y + 1, height - 1); v++) {
      for (int u = MAX (x - 1, 0); u <= MIN (x + 1, width - 1); u++)
        still[v * width + u] = MIN (still[v * width + u], calm);
    }
  }
}

/* `x` and `y` are in cells. */
static float
stillness_at (const GstBokehRaster *cells, float x, float y)
{
  x = CLAMP (x - 0.5F, 0, (float) cells->size.width - 1);
  y = CLAMP (y - 0.5F, 0, (float) cells->size.height - 1);

  float across = x - (float) (int) x, down = y - (float) (int) y;
  const float *above = cells->values + (gsize) y * cells->size.width + (gsize) x,
              *below = down > 0 ? above + cells->size.width : above;
  return (1 - down) * (above[0] + across * (above[across > 0] - above[0]))
      + down * (below[0] + across * (below[across > 0] - below[0]));
}

static void
smooth (GstBokehSteady *self, const GstBokehInference *inference)
{
  GstBokehSize size = self->map.size;
  float scale_x = (float) inference->rgb->size.width / (float) (CELL * size.width),
        scale_y = (float) inference->rgb->size.height / (float) (CELL * size.height);
  const float *fresh = inference->output.values;
  float *value = self->map.values;

  measure_stillness (self);
  for (int y = 0; y < size.height; y++) {
    for (int x = 0; x < size.width; x++, value++, fresh++) {
      float change = *value - *fresh,
            calm = MIN ((MOTION - fabsf (change)) / (MOTION - FLICKER), 1);

      if (calm < 1)
        calm = fmaxf (calm,
            stillness_at (
                &self->stillness, ((float) x + 0.5F) * scale_x, ((float) y + 0.5F) * scale_y));
      /* A tail that 16 bits cannot show would only end in slow denormals. */
      *value = *fresh + (fabsf (change) < 1e-6F ? 0 : change * calm * (float) inference->smoothing);
    }
  }
}

gboolean
gst_bokeh_steady_take (GstBokehSteady *self, const GstBokehInference *inference, GError **error)
{
  const GstBokehRaster *output = &inference->output;
  GstBokehSize cells = { (inference->rgb->size.width + CELL - 1) / CELL,
    (inference->rgb->size.height + CELL - 1) / CELL };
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

  if (inference->kind == GST_BOKEH_KIND_DEPTH) {
    follow_bounds (self, output->values, n, inference->seconds);
  } else {
    self->black = HAZE;
    self->white = 1 - HAZE;
  }
  bring_into_range (self, output->values, n);
  measure_cells (&self->cells[0], inference->rgb);
  if (self->remembers && inference->smoothing > 0)
    smooth (self, inference);
  else
    memcpy (self->map.values, output->values, n * sizeof (float));
  return self->remembers = TRUE;
}

void
gst_bokeh_steady_clear (GstBokehSteady *self)
{
  gst_bokeh_raster_clear (&self->map);
  gst_bokeh_raster_clear (&self->cells[0]);
  gst_bokeh_raster_clear (&self->cells[1]);
  gst_bokeh_raster_clear (&self->stillness);
  *self = (GstBokehSteady){ 0 };
}
