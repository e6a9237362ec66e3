/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Factors as sums of decaying complex exponentials, which recursive filters make. All the factors
 * of a set share its poles, and these scale with the radius, so one fit serves every size. */

#pragma once

#include "methods/separable/factors.h"

#define BOKEH_POLE_SAMPLES 160

/* The factors on the points that they are fitted at. These go on well past the extent, where the
 * exponentials have to die away. */
typedef struct {
  int count;
  double x[BOKEH_POLE_SAMPLES];
  double values[BOKEH_POLE_SAMPLES][BOKEH_MAX_FACTORS];
} BokehPoleTarget;

void bokeh_pole_target_init (BokehPoleTarget *target, const BokehFactors *factors);

/* Each pole's cosine wave, then its sine wave. */
void bokeh_poles_at (const BokehPoles *poles, double x, double *waves);

/* For each factor, the weights of those waves that come closest to it. */
void bokeh_poles_fit (
    const BokehPoles *poles, const BokehPoleTarget *target, double weights[][2 * BOKEH_MAX_POLES]);
