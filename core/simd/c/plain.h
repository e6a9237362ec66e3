/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Every kernel in plain C. These define the results. */

#pragma once

#include "simd/kernels.h"

/* Sends NaN to `low`, so that the result is safe to index with. */
static inline float
clamp (float x, float low, float high)
{
  x = x > low ? x : low;
  return x < high ? x : high;
}

void bokeh_kernels_use_c_bytes (BokehKernels *kernels);
void bokeh_kernels_use_c_colour (BokehKernels *kernels);
void bokeh_kernels_use_c_rows (BokehKernels *kernels);
void bokeh_kernels_use_c_prefix (BokehKernels *kernels);
void bokeh_kernels_use_c_stairs (BokehKernels *kernels);
void bokeh_kernels_use_c_layers (BokehKernels *kernels);
void bokeh_kernels_use_c_lens (BokehKernels *kernels);
void bokeh_kernels_use_c_fixed16 (BokehKernels *kernels);
void bokeh_kernels_use_c_complex (BokehKernels *kernels);
