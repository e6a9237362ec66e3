/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Convolution with any raster, by FFT in overlapping tiles. */

#pragma once

#include "aperture/raster.h"
#include "base/filter.h"

/* Rounding noise stays under this share of the brightest sample in a tile. */
#define BOKEH_FFT_NOISE 1e-6

/* Estimates the cost, as butterfly stages for each sample of the grid, with the overlap
 * included. */
double bokeh_fft_work (const BokehGrid *grid, int reach_x, int reach_y);

/* NULL if memory runs out. */
BokehFilter *bokeh_fft_filter_new (
    BokehWorkspace *space, const BokehRaster *raster, const BokehGrid *grid);
