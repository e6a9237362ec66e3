/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "simd/c/plain.h"

const BokehKernels *
bokeh_plain_kernels (void)
{
  static BokehKernels kernels;
  static gsize is_filled;

  if (g_once_init_enter (&is_filled)) {
    bokeh_kernels_use_c_bytes (&kernels);
    bokeh_kernels_use_c_colour (&kernels);
    bokeh_kernels_use_c_rows (&kernels);
    bokeh_kernels_use_c_prefix (&kernels);
    bokeh_kernels_use_c_stairs (&kernels);
    bokeh_kernels_use_c_layers (&kernels);
    bokeh_kernels_use_c_lens (&kernels);
    bokeh_kernels_use_c_fixed16 (&kernels);
    bokeh_kernels_use_c_complex (&kernels);
    g_once_init_leave (&is_filled, TRUE);
  }
  return &kernels;
}
