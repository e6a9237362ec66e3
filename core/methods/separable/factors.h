/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A set of phased Gaussians as real filters: shape (x, y) = sum of weight * f (x) * f (y).
 *
 * The real and imaginary parts of the components are such filters, but their weights reach 160 and
 * cancel, which floats cannot afford. The shape's eigenfunctions mix the same parts without
 * cancelling, and the weakest of them can be left out. */

#pragma once

#include "aperture/phased.h"

#define BOKEH_MAX_FACTORS (2 * BOKEH_MAX_COMPONENTS)

/* Fine enough for the quickest phase of any set. */
#define BOKEH_FACTOR_SAMPLES 192

typedef struct {
  int count;
  double weights[BOKEH_MAX_FACTORS];
  /* Each factor is this mix of the components' real and imaginary parts. */
  double mixes[BOKEH_MAX_FACTORS][BOKEH_MAX_FACTORS];
  const BokehPhasedSet *set;
} BokehFactors;

/* `set` must outlive the result. NULL if memory runs out. */
BokehFactors *bokeh_factors_new (BokehArena *arena, const BokehPhasedSet *set);

/* Gives each factor's value at `x`. Their mean square up to the set's extent is 1. */
void bokeh_factors_at (const BokehFactors *factors, double x, double *values);
