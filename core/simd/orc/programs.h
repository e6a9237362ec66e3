/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Kernels made of the ORC programs. A program takes at most eight arrays, so long sums go in
 * several passes. ORC has no lookup, shuffle or scan along a row; those kernels stay in C. */

#pragma once

#include "simd/kernels.h"

/* Words in a temporary row on the stack. */
#define CHUNK 1024

void bokeh_kernels_use_orc_bytes (BokehKernels *kernels);
void bokeh_kernels_use_orc_colour (BokehKernels *kernels);
void bokeh_kernels_use_orc_rows (BokehKernels *kernels);
void bokeh_kernels_use_orc_prefix (BokehKernels *kernels);
void bokeh_kernels_use_orc_stairs (BokehKernels *kernels);
void bokeh_kernels_use_orc_layers (BokehKernels *kernels);
void bokeh_kernels_use_orc_lens (BokehKernels *kernels);
void bokeh_kernels_use_orc_fixed16 (BokehKernels *kernels);
void bokeh_kernels_use_orc_complex (BokehKernels *kernels);
