/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* ORC kernels: recursive filters and the FFT. */

#include "simd/orc/programs.h"

#include <bokeh-orc-complex.h>

static void
resonate (float *dst, const float *src, float direct, float *states, const BokehResonator *bank,
    int count, int n)
{
  gssize length = bokeh_whole_blocks (n);

  bokeh_orc_add_scaled (dst, src, direct, n);
  for (const BokehResonator *f = bank; f < bank + count; f++, states += 2 * length)
    bokeh_orc_resonate (
        dst, states, states + length, src, f->pole.re, f->pole.im, f->gain.re, f->gain.im, n);
}

static void
split (BokehComplexRow a, BokehComplexRow b, BokehComplex twiddle, int n)
{
  bokeh_orc_split (a.re, a.im, b.re, b.im, twiddle.re, twiddle.im, n);
}

static void
join (BokehComplexRow a, BokehComplexRow b, BokehComplex twiddle, int n)
{
  bokeh_orc_join (a.re, a.im, b.re, b.im, twiddle.re, twiddle.im, n);
}

void
bokeh_kernels_use_orc_complex (BokehKernels *kernels)
{
  kernels->resonate = resonate;
  kernels->split = split;
  kernels->join = join;
}
