/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "methods/separable/poles.h"

#include "base/linear.h"

#include <math.h>
#include <string.h>

/* Keeps the weights small: large ones cancel, and float filters then turn noisy. */
#define RIDGE 1e-8

void
bokeh_pole_target_init (BokehPoleTarget *target, const BokehFactors *factors)
{
  target->count = factors->count;
  for (int i = 0; i < BOKEH_POLE_SAMPLES; i++) {
    double t = (double) i / (BOKEH_POLE_SAMPLES - 1);

    target->x[i] = factors->set->extent * (t + 2 * pow (t, 4));
    bokeh_factors_at (factors, target->x[i], target->values[i]);
  }
}

void
bokeh_poles_at (const BokehPoles *poles, double x, double *waves)
{
  for (const BokehPole *pole = poles->poles; pole < poles->poles + poles->count; pole++) {
    *waves++ = exp (-pole->decay * x) * cos (pole->turn * x);
    *waves++ = exp (-pole->decay * x) * sin (pole->turn * x);
  }
}

void
bokeh_poles_fit (
    const BokehPoles *poles, const BokehPoleTarget *target, double weights[][2 * BOKEH_MAX_POLES])
{
  BokehMatrix normal = { { 0 } };
  double waves[2 * BOKEH_MAX_POLES] = { 0 };
  int n = 2 * poles->count;

  memset (weights, 0, target->count * sizeof *weights);
  for (int i = 0; i < BOKEH_POLE_SAMPLES; i++) {
    bokeh_poles_at (poles, target->x[i], waves);
    bokeh_normal_add (normal, waves, 1, n);
    for (int k = 0; k < target->count; k++)
      bokeh_add_scaled (weights[k], waves, target->values[i][k], n);
  }
  bokeh_normal_factor (normal, RIDGE, n);
  for (int k = 0; k < target->count; k++)
    bokeh_normal_solve (normal, weights[k], n);
}
