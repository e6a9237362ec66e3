/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Film grain, which hides the bands in a smooth blur. */

#pragma once

#include "colour/light.h"

/* Adds grain to a colour component's coded values on pixel row `y`. `sharpness` is a row of pixels
 * that takes it away, or NULL. */
void bokeh_grain_add (const BokehKernels *kernels, const BokehLight *light, int index, int y,
    float *row, const float *sharpness);

/* Gives a component's standard deviation, in 8-bit codes. */
double bokeh_grain_in_codes (const BokehLight *light, int index);

/* Gives the seed of a component's noise on pixel row `y`. Red, green and blue get the same. */
guint32 bokeh_grain_seed (const BokehLight *light, int index, int y);
