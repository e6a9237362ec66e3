/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dof/kernels.h"

extern const BokehDofKernels bokeh_dof_kernels_portable, bokeh_dof_kernels_avx2,
    bokeh_dof_kernels_avx512;

const BokehDofKernels *
bokeh_dof_kernels (const BokehKernels *kernels)
{
#ifdef BOKEH_HAVE_WIDE_KERNELS
  if (kernels->level == BOKEH_SIMD_AVX512)
    return &bokeh_dof_kernels_avx512;
  if (kernels->level == BOKEH_SIMD_AVX2)
    return &bokeh_dof_kernels_avx2;
#endif
  return &bokeh_dof_kernels_portable;
}
