/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* ORC kernels: the character of a lens. */

#include "simd/orc/programs.h"

#include <bokeh-orc-lens.h>

void
bokeh_kernels_use_orc_lens (BokehKernels *kernels)
{
  kernels->scale_sides = bokeh_orc_scale_sides;
  kernels->weigh_background = bokeh_orc_weigh_background;
}
