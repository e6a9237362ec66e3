/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Plain kernels: recursive filters and the FFT. */

#include "simd/c/plain.h"

static inline BokehComplex
times (float re, float im, BokehComplex factor)
{
  return (BokehComplex){ re * factor.re - im * factor.im, re * factor.im + im * factor.re };
}

static void
resonate (float *dst, const float *src, float direct, float *states, const BokehResonator *bank,
    int count, int n)
{
  for (int i = 0; i < n; i++)
    dst[i] += src[i] * direct;

  for (int k = 0; k < count; k++, states += 2 * bokeh_whole_blocks (n)) {
    const BokehResonator filter = bank[k];
    float *re = states, *im = states + bokeh_whole_blocks (n);

    for (int i = 0; i < n; i++) {
      BokehComplex turned = times (re[i], im[i], filter.pole);

      re[i] = turned.re + src[i] * filter.gain.re;
      im[i] = turned.im + src[i] * filter.gain.im;
      dst[i] += re[i];
    }
  }
}

static void
split (BokehComplexRow a, BokehComplexRow b, BokehComplex twiddle, int n)
{
  for (int i = 0; i < n; i++) {
    BokehComplex turned = times (a.re[i] - b.re[i], a.im[i] - b.im[i], twiddle);

    a.re[i] += b.re[i];
    a.im[i] += b.im[i];
    b.re[i] = turned.re;
    b.im[i] = turned.im;
  }
}

static void
join (BokehComplexRow a, BokehComplexRow b, BokehComplex twiddle, int n)
{
  for (int i = 0; i < n; i++) {
    BokehComplex turned = times (b.re[i], b.im[i], twiddle);

    b.re[i] = a.re[i] - turned.re;
    b.im[i] = a.im[i] - turned.im;
    a.re[i] += turned.re;
    a.im[i] += turned.im;
  }
}

static void
multiply_complex (BokehComplexRow row, BokehComplexRow factors, int n)
{
  for (int i = 0; i < n; i++) {
    BokehComplex product =
        times (row.re[i], row.im[i], (BokehComplex){ factors.re[i], factors.im[i] });

    row.re[i] = product.re;
    row.im[i] = product.im;
  }
}

void
bokeh_kernels_use_c_complex (BokehKernels *kernels)
{
  kernels->resonate = resonate;
  kernels->split = split;
  kernels->join = join;
  kernels->multiply_complex = multiply_complex;
}
