/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "simd/wide/wide.h"

#include "dof/kernels.h"
#include "simd/lens.h"

extern const BokehDofKernels FOR_TARGET (bokeh_dof_kernels);
extern const BokehLensKernels FOR_TARGET (bokeh_lens_kernels);

void
FOR_TARGET (bokeh_kernels_use) (BokehKernels *kernels)
{
  FOR_TARGET (bokeh_kernels_use_colour) (kernels);
  FOR_TARGET (bokeh_kernels_use_rows) (kernels);
  FOR_TARGET (bokeh_kernels_use_prefix) (kernels);
  FOR_TARGET (bokeh_kernels_use_stairs) (kernels);
  FOR_TARGET (bokeh_kernels_use_complex) (kernels);
  FOR_TARGET (bokeh_kernels_use_layers) (kernels);
  FOR_TARGET (bokeh_kernels_use_narrow) (kernels);
  FOR_TARGET (bokeh_kernels_use_discs) (kernels);
  kernels->dof = &FOR_TARGET (bokeh_dof_kernels);
  kernels->lens = &FOR_TARGET (bokeh_lens_kernels);
}
