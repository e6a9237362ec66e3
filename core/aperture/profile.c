/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Fits phased Gaussians to a user's profile, quickly enough to do for every plan.
 *
 * The components are fixed, so only their weights are sought, by least squares. They are a Fourier
 * series in x^2 under one envelope. That is coarse near the centre, so narrow Gaussians join it. */

#include "aperture/phased.h"
#include "base/linear.h"

#include <math.h>

#define N_HARMONICS 14
#define N_FIXED16 4
#define ENVELOPE 1.0
#define PERIOD 2.6 /* in x^2: more than the corner of the filters' square */
#define N_SAMPLES 400

BokehPhasedSet
bokeh_phased_profile (GBytes *profile, double radius)
{
  enum {
    COUNT = N_HARMONICS + N_FIXED16,
    N_WEIGHTS = 2 * COUNT
  };
  double rim = CLAMP (1 / radius, 0.06, 0.2), largest = 0, weights[N_WEIGHTS] = { 0 };
  BokehPhasedSet set = { .radius = 1, .extent = 1 + rim / 2, .count = COUNT };
  BokehMatrix normal = { { 0 } };
  gsize bytes;
  const double *values = g_bytes_get_data (profile, &bytes);

  for (gsize i = 0; i < bytes / sizeof (double); i++)
    largest = MAX (largest, values[i]);
  for (int k = 0; k < N_HARMONICS; k++)
    set.components[k] = (BokehPhased){ .a = ENVELOPE, .b = 2 * G_PI * k / PERIOD };
  for (int k = 0; k < N_FIXED16; k++)
    set.components[N_HARMONICS + k] = (BokehPhased){ .a = 24 * pow (3.5, k) };

  for (int i = 0; i < N_SAMPLES; i++) {
    double x = G_SQRT2 * set.extent * i / (N_SAMPLES - 1), row[N_WEIGHTS];
    double wanted = bokeh_profile_at (profile, x) / largest * CLAMP ((1 - x) / rim + 0.5, 0, 1);

    for (int k = 0; k < COUNT; k++) {
      const BokehPhased *c = &set.components[k];

      row[k] = exp (-c->a * x * x) * cos (c->b * x * x);
      row[COUNT + k] = exp (-c->a * x * x) * sin (c->b * x * x);
    }
    bokeh_normal_add (normal, row, 1, N_WEIGHTS);
    bokeh_add_scaled (weights, row, wanted, N_WEIGHTS);
  }

  bokeh_normal_factor (normal, 1e-4, N_WEIGHTS);
  bokeh_normal_solve (normal, weights, N_WEIGHTS);
  for (int k = 0; k < COUNT; k++) {
    set.components[k].cosine = weights[k];
    set.components[k].sine = weights[COUNT + k];
  }
  return set;
}
