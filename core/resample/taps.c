/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "resample/taps.h"

#include <math.h>
#include <string.h>

static void
tent (BokehTaps *taps, double position, int ratio)
{
  taps->first = (int) floor (position) - ratio + 1;
  taps->count = 2 * ratio;
  for (int k = 0; k < taps->count; k++)
    taps->weights[k] = (float) ((ratio - fabs (taps->first + k - position)) / (ratio * ratio));
}

void
bokeh_taps_at (BokehTaps *taps, const BokehAxis *from, const BokehAxis *to, int index,
    BokehResampling resampling)
{
  double position = (to->origin + (double) index * to->step - from->origin) / from->step;
  float t = (float) (position - floor (position)), u = 1 - t;
  float *w = taps->weights;

  if (bokeh_resampling_is_tent (resampling)) {
    tent (taps, position, to->step / from->step);
    return;
  }

  taps->first = (int) floor (position) - 1;
  taps->count = 4;
  w[0] = w[3] = 0;
  if (resampling == BOKEH_RESAMPLE_CUBIC && to->step < from->step) {
    /* Catmull-Rom: the line, plus the curvature that the outer samples show. */
    w[0] = -t * u * u / 2;
    w[3] = -t * t * u / 2;
  }
  w[1] = u - 2 * w[0] + w[3];
  w[2] = t - 2 * w[3] + w[0];
}

void
bokeh_taps_trim (BokehTaps *taps)
{
  int skipped = 0;

  while (taps->weights[taps->count - 1] == 0)
    taps->count--;
  while (taps->weights[skipped] == 0)
    skipped++;
  taps->first += skipped;
  taps->count -= skipped;
  memmove (taps->weights, taps->weights + skipped, taps->count * sizeof (float));
}

/* The kernel starts on either sample of a pair that has the same taps. */
void
bokeh_taps_double (const BokehKernels *kernels, float *dst, const float *src, const BokehTaps *even,
    const BokehTaps *odd, int n)
{
  if (even->first == odd->first)
    kernels->double_row (dst, src + even->first, even->weights, odd->weights, n);
  else
    kernels->double_row (dst - 1, src + even->first, odd->weights, even->weights, n + 1);
}

BokehAxis
bokeh_axis_reduced (int n_pixels, int step)
{
  if (step == 1)
    return (BokehAxis){ n_pixels, 1, 0 };

  /* Sample 1 is the centre of the first `step` pixels. */
  double origin = -(step + 1) / 2.0;
  return (BokehAxis){ (int) ceil ((n_pixels - 1 - origin) / step) + 1, step, origin };
}

BokehAxis
bokeh_axis_of_blocks (int n_pixels, int step)
{
  return (BokehAxis){ (n_pixels + step - 1) / step, step, (step - 1) / 2.0 };
}

void
bokeh_axis_coverage (
    const BokehAxis *reduced, const BokehAxis *finer, const float *finer_coverage, float *coverage)
{
  for (int i = 0; i < reduced->count; i++) {
    BokehTaps taps = { 0 };

    bokeh_taps_at (&taps, finer, reduced, i, BOKEH_RESAMPLE_TENT);
    coverage[i] = 0;
    for (int k = MAX (0, -taps.first); k < MIN (taps.count, finer->count - taps.first); k++)
      coverage[i] += taps.weights[k] * (finer_coverage ? finer_coverage[taps.first + k] : 1);
  }
}
