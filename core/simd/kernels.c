/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "simd/kernels.h"

#include <string.h>

const char *
bokeh_simd_name (BokehSimd level)
{
  static const char *const names[BOKEH_N_SIMD_LEVELS] = { "c", "orc", "neon", "sse4", "avx2",
    "avx512" };

  return names[level];
}

gboolean
bokeh_simd_is_available (BokehSimd level)
{
#ifdef BOKEH_HAVE_X86_KERNELS
  gboolean avx2 = __builtin_cpu_supports ("avx2") && __builtin_cpu_supports ("fma");

  if (level == BOKEH_SIMD_SSE4)
    return __builtin_cpu_supports ("sse4.1");
  if (level == BOKEH_SIMD_AVX2)
    return avx2;
  if (level == BOKEH_SIMD_AVX512)
    return avx2 && __builtin_cpu_supports ("avx512f") && __builtin_cpu_supports ("avx512bw");
#elif defined BOKEH_HAVE_NEON_KERNELS
  if (level == BOKEH_SIMD_NEON)
    return TRUE;
#endif
  return level <= BOKEH_SIMD_ORC;
}

gboolean
bokeh_simd_choose (BokehSimd *level, GError **error)
{
  const char *cap = g_getenv ("BOKEH_SIMD");
  int widest = BOKEH_N_SIMD_LEVELS - 1;

  while (cap && *cap && widest >= 0 && !g_str_equal (cap, bokeh_simd_name (widest)))
    widest--;
  if (widest < 0) {
    g_set_error (error, BOKEH_ERROR, BOKEH_ERROR_SETTINGS,
        "BOKEH_SIMD is \"%s\", but must be c, orc, neon, sse4, avx2 or avx512", cap);
    return FALSE;
  }

  /* The two are one width. */
  if (widest == BOKEH_SIMD_NEON)
    widest = BOKEH_SIMD_SSE4;
  while (!bokeh_simd_is_available (widest))
    widest--;
  *level = widest;
  return TRUE;
}

void
bokeh_kernels_init (BokehKernels *kernels, BokehSimd level)
{
  *kernels = *bokeh_plain_kernels ();
  kernels->level = level;
  if (level >= BOKEH_SIMD_ORC)
    bokeh_kernels_use_orc (kernels);
#ifdef BOKEH_HAVE_X86_KERNELS
  if (level == BOKEH_SIMD_SSE4)
    bokeh_kernels_use_sse4 (kernels);
  if (level == BOKEH_SIMD_AVX2)
    bokeh_kernels_use_avx2 (kernels);
  if (level == BOKEH_SIMD_AVX512)
    bokeh_kernels_use_avx512 (kernels);
#elif defined BOKEH_HAVE_NEON_KERNELS
  if (level == BOKEH_SIMD_NEON)
    bokeh_kernels_use_neon (kernels);
#endif
}

void
bokeh_kernels_describe (const BokehKernels *kernels, GString *text)
{
  const BokehSimd levels[] = { BOKEH_SIMD_C, BOKEH_SIMD_ORC, kernels->level };
  int n_below = 0;

  /* A level keeps the kernels of those below it that it does not replace. */
  for (int i = 0; i <= (int) MIN (kernels->level, 2); i++) {
    BokehKernels own;
    int n_same = 0;

    bokeh_kernels_init (&own, levels[i]);
    for (gsize at = 0; at < offsetof (BokehKernels, strip_width); at += sizeof (gpointer))
      n_same +=
          memcmp ((const guint8 *) kernels + at, (const guint8 *) &own + at, sizeof (gpointer))
          == 0;
    g_string_append_printf (
        text, "; kernels from %s: %d", bokeh_simd_name (levels[i]), n_same - n_below);
    n_below = n_same;
  }
}
