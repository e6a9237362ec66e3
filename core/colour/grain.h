/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "colour/light.h"

/* To a colour component's coded values on pixel row `y`. `sharpness` is a row of pixels, or NULL.
 */
void bokeh_grain_add (const BokehKernels *kernels, const BokehLight *light, int index, int y,
    float *row, const float *sharpness);

/* A component's deviation, in 8-bit codes. */
double bokeh_grain_in_codes (const BokehLight *light, int index);

/* What a component's noise on pixel row `y` depends on. Red, green and blue get the same. */
guint32 bokeh_grain_seed (const BokehLight *light, int index, int y);
