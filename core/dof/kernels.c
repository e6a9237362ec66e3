/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dof/kernels.h"

extern const BokehDofKernels bokeh_dof_kernels_plain, bokeh_dof_kernels_portable,
    bokeh_dof_kernels_neon, bokeh_dof_kernels_sse4, bokeh_dof_kernels_avx2,
    bokeh_dof_kernels_avx512;

const BokehDofKernels *
bokeh_dof_kernels (const BokehKernels *shared)
{
  switch (shared->level) {
    case BOKEH_SIMD_C:
      return &bokeh_dof_kernels_plain;
#ifdef BOKEH_HAVE_X86_KERNELS
    case BOKEH_SIMD_SSE4:
      return &bokeh_dof_kernels_sse4;
    case BOKEH_SIMD_AVX2:
      return &bokeh_dof_kernels_avx2;
    case BOKEH_SIMD_AVX512:
      return &bokeh_dof_kernels_avx512;
#elif defined BOKEH_HAVE_NEON_KERNELS
    case BOKEH_SIMD_NEON:
      return &bokeh_dof_kernels_neon;
#endif
    default:
      return &bokeh_dof_kernels_portable;
  }
}
