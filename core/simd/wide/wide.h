/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The wide kernels are compiled once for each target, with BOKEH_TARGET naming it.
 *
 * One replaces ORC's only where it takes at least 2% off a whole frame. Many do that only with more
 * than four lanes, and a few only with more lanes than ORC has. */

#pragma once

#include "simd/kernels.h"
#include "simd/wide/vector.h"

#define FOR_TARGET(name) G_PASTE (name##_, BOKEH_TARGET)

/* Along a row, a vector at a time. */
#define FOR_EACH_STEP(i, n) _Pragma ("GCC unroll 4") for (gssize i = 0; (i) < (n); (i) += LANES)

#define BLOCK_VECTORS (BOKEH_BLOCK / LANES)

/* As much of a block as has its sums in half of sixteen registers. */
#define SPAN_VECTORS (LANES == 4 ? 8 : BLOCK_VECTORS)
#define SPAN ((gssize) SPAN_VECTORS * LANES)

void FOR_TARGET (bokeh_kernels_use) (BokehKernels *kernels);
void FOR_TARGET (bokeh_kernels_use_bytes) (BokehKernels *kernels);
void FOR_TARGET (bokeh_kernels_use_colour) (BokehKernels *kernels);
void FOR_TARGET (bokeh_kernels_use_rows) (BokehKernels *kernels);
void FOR_TARGET (bokeh_kernels_use_prefix) (BokehKernels *kernels);
void FOR_TARGET (bokeh_kernels_use_stairs) (BokehKernels *kernels);
void FOR_TARGET (bokeh_kernels_use_complex) (BokehKernels *kernels);
void FOR_TARGET (bokeh_kernels_use_layers) (BokehKernels *kernels);
void FOR_TARGET (bokeh_kernels_use_lens) (BokehKernels *kernels);
void FOR_TARGET (bokeh_kernels_use_fixed16) (BokehKernels *kernels);
void FOR_TARGET (bokeh_kernels_use_discs) (BokehKernels *kernels);
