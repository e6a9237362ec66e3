/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "simd/orc/programs.h"

#include <orc/orc.h>

int
bokeh_orc_count_lanes (void)
{
  orc_init ();

  OrcTarget *target = orc_target_get_default ();
  return !target ? 1 : g_str_has_prefix (orc_target_get_name (target), "avx") ? 8 : 4;
}

void
bokeh_kernels_use_orc (BokehKernels *kernels)
{
  orc_init ();
  bokeh_kernels_use_orc_bytes (kernels);
  bokeh_kernels_use_orc_colour (kernels);
  bokeh_kernels_use_orc_rows (kernels);
  bokeh_kernels_use_orc_prefix (kernels);
  bokeh_kernels_use_orc_stairs (kernels);
  bokeh_kernels_use_orc_layers (kernels);
  bokeh_kernels_use_orc_lens (kernels);
  bokeh_kernels_use_orc_fixed16 (kernels);
  bokeh_kernels_use_orc_complex (kernels);
}
