/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Tells the log which level each kernel comes from. */

#include "simd/kernels.h"

#include <string.h>

#define KERNEL(name)                                                                               \
  {                                                                                                \
#name, offsetof(BokehKernels, name)                                                            \
  }

static const struct {
  const char *name;
  gsize slot;
} names[] = { KERNEL (load), KERNEL (store), KERNEL (store_quads), KERNEL (polynomial),
  KERNEL (root_polynomial), KERNEL (yuv_to_light), KERNEL (light_to_yuv), KERNEL (lookup),
  KERNEL (highlight), KERNEL (fixed16_load), KERNEL (fixed16_double), KERNEL (fixed16_curve),
  KERNEL (fixed16_yuv_to_light), KERNEL (fixed16_sum), KERNEL (fixed16_peaks),
  KERNEL (fixed16_weigh), KERNEL (sum_moments), KERNEL (round_sum), KERNEL (double_shorts),
  KERNEL (interpolate_shorts), KERNEL (add_product), KERNEL (blend_shorts), KERNEL (pack_bytes),
  KERNEL (multiply), KERNEL (divide), KERNEL (weighted_sum), KERNEL (interpolate),
  KERNEL (double_row), KERNEL (enlarge_row), KERNEL (pick_row), KERNEL (halve_row),
  KERNEL (halve_by_rms), KERNEL (reduce_row), KERNEL (quantise), KERNEL (peel), KERNEL (add),
  KERNEL (scan), KERNEL (sum_lines), KERNEL (add_region), KERNEL (climb), KERNEL (fold),
  KERNEL (ramp), KERNEL (combine), KERNEL (blend), KERNEL (snap), KERNEL (defocus), KERNEL (bound),
  KERNEL (cover), KERNEL (paint), KERNEL (to_fixed), KERNEL (note_row), KERNEL (halve_extreme),
  KERNEL (extreme_of_three), KERNEL (rate_cells), KERNEL (follow_ramps), KERNEL (widen_edges),
  KERNEL (find_least_coc), KERNEL (fade), KERNEL (erode), KERNEL (confine_gain), KERNEL (add_grain),
  KERNEL (scale_sides), KERNEL (weigh_background), KERNEL (transpose), KERNEL (resonate),
  KERNEL (split), KERNEL (join), KERNEL (multiply_complex) };

G_STATIC_ASSERT (G_N_ELEMENTS (names) * sizeof (gpointer) == offsetof (BokehKernels, strip_width));

static gboolean
have_the_same (const BokehKernels *a, const BokehKernels *b, gsize slot)
{
  return memcmp ((const guint8 *) a + slot, (const guint8 *) b + slot, sizeof (gpointer)) == 0;
}

void
bokeh_kernels_describe (const BokehKernels *kernels, GString *text)
{
  const BokehSimd levels[] = { BOKEH_SIMD_C, BOKEH_SIMD_ORC, kernels->level };
  gboolean is_named[G_N_ELEMENTS (names)] = { FALSE };

  for (int i = 0; i <= (int) MIN (kernels->level, 2); i++) {
    BokehKernels own;

    bokeh_kernels_init (&own, levels[i]);
    g_string_append_printf (text, "; kernels from %s:", bokeh_simd_name (levels[i]));
    for (gsize k = 0; k < G_N_ELEMENTS (names); k++) {
      if (!is_named[k] && have_the_same (kernels, &own, names[k].slot)) {
        g_string_append_printf (text, " %s", names[k].name);
        is_named[k] = TRUE;
      }
    }
  }
}
