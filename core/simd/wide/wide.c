/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "simd/wide/wide.h"

void
FOR_TARGET (bokeh_kernels_use) (BokehKernels *kernels)
{
  FOR_TARGET (bokeh_kernels_use_bytes) (kernels);
  FOR_TARGET (bokeh_kernels_use_colour) (kernels);
  FOR_TARGET (bokeh_kernels_use_rows) (kernels);
  FOR_TARGET (bokeh_kernels_use_prefix) (kernels);
  FOR_TARGET (bokeh_kernels_use_stairs) (kernels);
  FOR_TARGET (bokeh_kernels_use_complex) (kernels);
  FOR_TARGET (bokeh_kernels_use_layers) (kernels);
  FOR_TARGET (bokeh_kernels_use_lens) (kernels);
  FOR_TARGET (bokeh_kernels_use_fixed16) (kernels);
  FOR_TARGET (bokeh_kernels_use_discs) (kernels);
}
