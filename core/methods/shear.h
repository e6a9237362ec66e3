/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Shears a picture by delaying each row a little more than the last.
 *
 * The fraction of each delay is a first-order allpass filter, which loses nothing: running it the
 * other way undoes it. Its response dies by at least 3 times a sample, so it is applied as taps,
 * which vectorise along a row where the recursion would not. */

#pragma once

#include "base/rows.h"

/* Row y moves right by `1 + y * numerator / denominator` samples. */
typedef struct {
  int numerator, denominator;
} BokehShear;

int bokeh_sheared_width (BokehShear shear, int width, int height);

/* `row` is row `y`, of `width` samples, and `sheared` has `sheared_width`. Both need the margins
 * of a row. Shearing writes in those of `row`. */
void bokeh_shear_row (const BokehKernels *kernels, BokehShear shear, int y, float *sheared,
    int sheared_width, float *row, int width);
void bokeh_unshear_row (const BokehKernels *kernels, BokehShear shear, int y, float *row, int width,
    const float *sheared);
