/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "colour/light.h"

/* To a colour component's coded values on pixel row `y`. `sharpness` is a row of pixels, or NULL.
 */
void bokeh_grain_add (const BokehKernels *kernels, const BokehLight *light, int index, int y,
    float *row, const float *sharpness);
