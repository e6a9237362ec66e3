/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "map/smoothing.h"

#include <math.h>

/* A change is flicker up to the first of these, and motion from the second. */
#define FLICKER 0.08F
#define MOTION 0.16F

typedef struct {
  BokehRows *values, *fresh;
  float share;
  gboolean is_relative;
} Job;

static gboolean
smooth_rows (gpointer data, BokehWorkspace *space, BokehBand *band)
{
  const Job job = *(const Job *) data;

  for (int y; bokeh_band_take (band, &y);) {
    const float *fresh = bokeh_rows_get (job.fresh, y).plane[0];
    float *values = bokeh_rows_get (job.values, y).plane[0];

    for (int x = 0; x < job.values->grid.x.count; x++) {
      float change = values[x] - fresh[x],
            scale = job.is_relative ? MAX (MAX (values[x], fresh[x]), 1e-9F) : 1;
      float calm = (MOTION - fabsf (change) / scale) / (MOTION - FLICKER);

      values[x] = fresh[x] + change * job.share * CLAMP (calm, 0, 1);
    }
  }
  return TRUE;
}

void
bokeh_smoothing_run (
    BokehWorkers *workers, BokehRows *values, BokehRows *fresh, float share, gboolean is_relative)
{
  bokeh_workers_run (
      workers, values->grid.y.count, smooth_rows, &(Job){ values, fresh, share, is_relative });
}
