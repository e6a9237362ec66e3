/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* How samples become the 32-bit words that the tables sum.
 *
 * Sums of floats would leave streaks beside highlights. Sums of wrapping integers are exact, as
 * long as each term fits a word. Where that leaves too few bits for the samples (PQ, ten stops of
 * gain, a large area), each is cut into limbs, coarsest first, which are blurred separately. */

#pragma once

#include "base/rows.h"

#define BOKEH_MAX_LIMBS 8

typedef struct {
  int n_limbs;
  /* Each turns a sample, or the rest of the limb before, into a word. */
  float scales[BOKEH_MAX_LIMBS];
  /* A 1 in each limb is worth this much light. */
  double units[BOKEH_MAX_LIMBS];
} BokehFixedPoint;

/* Chooses the limbs, so that a sum over `largest_area` samples fits a word. */
BokehFixedPoint bokeh_fixed_point_for (BokehRange range, double largest_area);
