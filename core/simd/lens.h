/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The inner loops of lens character. They have one source, which is built for each width of vector.
 * Each makes `n` samples, and may go on to the end of its last vector. */

#pragma once

#include <glib.h>

/* Two weighted sums of the same rows. The second's share is `(start + i) * slope` at sample i. */
typedef struct {
  const float *const *rows;
  const float *weights[2];
  int count, start;
  float slope;
} BokehFade;

typedef struct BokehLensKernels {
  /* Reads the rows from word `x` on. */
  void (*fade) (float *dst, const BokehFade *fade, gssize x, int n);

  /* The least of the rows, or the most. The first and last only count by `outer_share`. */
  void (*erode) (
      float *dst, const float *const *rows, int count, float outer_share, gboolean dilates, int n);
  /* Leaves the gain to small lights. */
  void (*confine_gain) (float *gain, const float *const rgb[3], const float *surround, int n);

  void (*scale_sides) (float *radii, float near, float far, int n);

  /* Sample i gets noise that depends only on `seed` and i. `sharpness` may be NULL. */
  void (*add_grain) (float *row, const float *sharpness, guint32 seed, float deviation, int n);
} BokehLensKernels;
