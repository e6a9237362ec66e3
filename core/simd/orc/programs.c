/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "simd/orc/programs.h"

#include <bokeh-orc-colour.h>
#include <bokeh-orc-complex.h>
#include <bokeh-orc-layers.h>
#include <bokeh-orc-lens.h>
#include <bokeh-orc-narrow.h>
#include <bokeh-orc-prefix.h>
#include <bokeh-orc-rows.h>
#include <bokeh-orc-stairs.h>
#include <orc/orc.h>

static gpointer
compile_programs (gpointer unused)
{
  orc_init ();
  bokeh_orc_init_colour ();
  bokeh_orc_init_complex ();
  bokeh_orc_init_layers ();
  bokeh_orc_init_lens ();
  bokeh_orc_init_narrow ();
  bokeh_orc_init_prefix ();
  bokeh_orc_init_rows ();
  bokeh_orc_init_stairs ();
  return NULL;
}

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
  static GOnce compiled = G_ONCE_INIT;

  g_once (&compiled, compile_programs, NULL);
  bokeh_kernels_use_orc_colour (kernels);
  bokeh_kernels_use_orc_rows (kernels);
  bokeh_kernels_use_orc_prefix (kernels);
  bokeh_kernels_use_orc_stairs (kernels);
  bokeh_kernels_use_orc_layers (kernels);
  bokeh_kernels_use_orc_lens (kernels);
  bokeh_kernels_use_orc_narrow (kernels);
  bokeh_kernels_use_orc_complex (kernels);
}
