/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Wide kernels: one-pole filters and the FFT. */

#include "simd/wide/wide.h"

typedef struct {
  Floats re, im;
} Complexes;

INLINE Complexes
get_complex (BokehComplexRow row, gssize i)
{
  return (Complexes){ get (row.re + i), get (row.im + i) };
}

INLINE void
put_complex (BokehComplexRow row, gssize i, Complexes values)
{
  put (row.re + i, values.re);
  put (row.im + i, values.im);
}

INLINE Complexes
splat_complex (BokehComplex value)
{
  return (Complexes){ splat (value.re), splat (value.im) };
}

INLINE Complexes
times (Complexes a, Complexes b)
{
  return (Complexes){ a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re };
}

static void
resonate (float *dst, const float *src, float direct, float *states, const BokehResonator *bank,
    int count, int n)
{
  enum {
    GROUP = 4
  };
  gssize length = bokeh_whole_blocks (n);

  for (gssize i = 0; i < n; i += (gssize) GROUP * LANES) {
    Floats inputs[GROUP], sums[GROUP];

    FOR_EACH_VECTOR (v, GROUP) {
      inputs[v] = get (src + i + v * LANES);
      sums[v] = get (dst + i + v * LANES) + inputs[v] * direct;
    }
    for (gssize k = 0; k < count; k++) {
      BokehComplexRow row = { states + 2 * k * length + i, states + (2 * k + 1) * length + i };
      Complexes pole = splat_complex (bank[k].pole), gain = splat_complex (bank[k].gain);

      FOR_EACH_VECTOR (v, GROUP) {
        Complexes old = get_complex (row, v * LANES);
        Complexes state = { inputs[v] * gain.re + old.re * pole.re - old.im * pole.im,
          inputs[v] * gain.im + old.re * pole.im + old.im * pole.re };

        put_complex (row, v * LANES, state);
        sums[v] += state.re;
      }
    }
    FOR_EACH_VECTOR (v, GROUP)
      put (dst + i + v * LANES, sums[v]);
  }
}

static void
split (BokehComplexRow a, BokehComplexRow b, BokehComplex twiddle, int n)
{
  for (gssize i = 0; i < n; i += LANES) {
    Complexes x = get_complex (a, i), y = get_complex (b, i);

    put_complex (a, i, (Complexes){ x.re + y.re, x.im + y.im });
    put_complex (b, i, times ((Complexes){ x.re - y.re, x.im - y.im }, splat_complex (twiddle)));
  }
}

static void
join (BokehComplexRow a, BokehComplexRow b, BokehComplex twiddle, int n)
{
  for (gssize i = 0; i < n; i += LANES) {
    Complexes x = get_complex (a, i), y = times (get_complex (b, i), splat_complex (twiddle));

    put_complex (a, i, (Complexes){ x.re + y.re, x.im + y.im });
    put_complex (b, i, (Complexes){ x.re - y.re, x.im - y.im });
  }
}

static void
multiply_complex (BokehComplexRow row, BokehComplexRow factors, int n)
{
  for (gssize i = 0; i < n; i += LANES)
    put_complex (row, i, times (get_complex (row, i), get_complex (factors, i)));
}

void
FOR_TARGET (bokeh_kernels_use_complex) (BokehKernels *kernels)
{
  kernels->multiply_complex = multiply_complex;
  if (LANES > 4) {
    kernels->resonate = resonate;
    kernels->split = split;
    kernels->join = join;
  }
}
