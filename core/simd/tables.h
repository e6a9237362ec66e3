/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A module with kernels of its own writes them once, and Meson builds that source for each vector
 * level. This header finds the table that a level has. */

#pragma once

#include "bokeh.h"

#ifdef BOKEH_HAVE_X86_KERNELS
#define BOKEH_WIDE_TABLES(name)                                                                    \
  [BOKEH_SIMD_SSE4] = &name##_sse4, [BOKEH_SIMD_AVX2] = &name##_avx2,                              \
  [BOKEH_SIMD_AVX512] = &name##_avx512
#elif defined BOKEH_HAVE_NEON_KERNELS
#define BOKEH_WIDE_TABLES(name) [BOKEH_SIMD_NEON] = &name##_neon
#else
#define BOKEH_WIDE_TABLES(name)
#endif

/* Defines the function `name`, which gives the table of the same level as the shared kernels. */
#define BOKEH_DEFINE_TABLE_GETTER(Table, name)                                                     \
  extern const Table name##_plain, name##_portable, name##_neon, name##_sse4, name##_avx2,         \
      name##_avx512;                                                                               \
  const Table *name (const BokehKernels *shared)                                                   \
  {                                                                                                \
    static const Table *const tables[BOKEH_N_SIMD_LEVELS] = { [BOKEH_SIMD_C] = &name##_plain,      \
      [BOKEH_SIMD_ORC] = &name##_portable,                                                         \
      BOKEH_WIDE_TABLES (name) };                                                                  \
    return tables[shared->level] ? tables[shared->level] : &name##_portable;                       \
  }
