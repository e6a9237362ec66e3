/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dof/prepass/kernels/cells.h"

static void
fill (BokehCellKernels *kernels, BokehSimd level)
{
  bokeh_cell_kernels_use_c (kernels);
  if (level >= BOKEH_SIMD_ORC)
    bokeh_cell_kernels_use_orc (kernels);
#ifdef BOKEH_HAVE_X86_KERNELS
  if (level == BOKEH_SIMD_SSE4)
    bokeh_cell_kernels_use_sse4 (kernels);
  if (level == BOKEH_SIMD_AVX2)
    bokeh_cell_kernels_use_avx2 (kernels);
  if (level == BOKEH_SIMD_AVX512)
    bokeh_cell_kernels_use_avx512 (kernels);
#elif defined BOKEH_HAVE_NEON_KERNELS
  if (level == BOKEH_SIMD_NEON)
    bokeh_cell_kernels_use_neon (kernels);
#endif
}

const BokehCellKernels *
bokeh_cell_kernels (const BokehKernels *shared)
{
  static BokehCellKernels tables[BOKEH_N_SIMD_LEVELS];
  static int is_filled[BOKEH_N_SIMD_LEVELS];
  static GMutex lock;

  /* ThreadSanitizer cannot see into g_once_init_enter(), and workers get here at the same time. */
  if (!g_atomic_int_get (&is_filled[shared->level])) {
    g_mutex_lock (&lock);
    if (!is_filled[shared->level])
      fill (&tables[shared->level], shared->level);
    g_atomic_int_set (&is_filled[shared->level], TRUE);
    g_mutex_unlock (&lock);
  }
  return &tables[shared->level];
}
