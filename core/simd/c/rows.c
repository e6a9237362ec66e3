/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Plain kernels: arithmetic on rows of floats, and resampling. */

#include "simd/c/plain.h"

#include <math.h>

static void
multiply (float *dst, const float *a, const float *b, int n)
{
  for (int i = 0; i < n; i++)
    dst[i] = a[i] * b[i];
}

static void
divide (float *dst, const float *a, const float *b, float least, int n)
{
  for (int i = 0; i < n; i++)
    dst[i] = a[i] / MAX (b[i], least);
}

static void
weighted_sum (float *dst, const float *const *rows, const float *weights, int count, int n)
{
  for (int k = 0; k < count; k++) {
    const float *row = rows[k], weight = weights[k];

    for (int i = 0; i < n; i++)
      dst[i] = k ? dst[i] + row[i] * weight : row[i] * weight;
  }
}

static inline float
between_middles (const float s[4], const float w[4])
{
  float sum = s[0] * w[0] + s[1] * w[1] + s[2] * w[2] + s[3] * w[3];

  return clamp (sum, MIN (s[1], s[2]), MAX (s[1], s[2]));
}

static void
interpolate (float *dst, const float *const rows[4], const float weights[4], int n)
{
  for (int i = 0; i < n; i++)
    dst[i] = between_middles ((float[]){ rows[0][i], rows[1][i], rows[2][i], rows[3][i] }, weights);
}

static void
double_row (float *dst, const float *src, const float even[4], const float odd[4], int n)
{
  for (int i = 0; i < n; i++)
    dst[i] = between_middles (src + i / 2, i % 2 ? odd : even);
}

static void
enlarge_row (float *dst, const float *src, const BokehEnlargement *taps, int n)
{
  float *const *w = taps->weights;

  for (int i = 0; i < n; i++)
    dst[i] =
        between_middles (src + taps->first[i], (float[]){ w[0][i], w[1][i], w[2][i], w[3][i] });
}

static void
pick_row (float *dst, const float *src, const int *indices, int n)
{
  for (int i = 0; i < n; i++)
    dst[i] = src[indices[i]];
}

static void
halve_row (float *dst, const float *src, const float weights[4], int n)
{
  for (int i = 0; i < n; i++, src += 2)
    dst[i] = src[0] * weights[0] + src[1] * weights[1] + src[2] * weights[2] + src[3] * weights[3];
}

static inline float
square (float x)
{
  return x > 0 ? x * x : 0;
}

static void
halve_by_rms (float *dst, const float *above, const float *below, int n)
{
  for (int i = 0; i < n; i++, above += 2, below += 2)
    dst[i] =
        sqrtf ((square (above[0]) + square (above[1]) + square (below[0]) + square (below[1])) / 4);
}

static void
reduce_row (float *dst, const float *src, const float *weights, int step, int n)
{
  for (int i = 0; i < n; i++, src += step) {
    float sum = 0;

    for (int k = 0; k < 2 * step; k++)
      sum += src[k] * weights[k];
    dst[i] = sum;
  }
}

static void
transpose (
    float *dst, gssize dst_stride, const float *src, gssize src_stride, int width, int height)
{
  /* A cache line's worth of rows at a time. */
  for (int top = 0; top < height; top += 16) {
    for (int x = 0; x < width; x++) {
      for (int y = top; y < MIN (top + 16, height); y++)
        dst[x * dst_stride + y] = src[y * src_stride + x];
    }
  }
}

void
bokeh_kernels_use_c_rows (BokehKernels *kernels)
{
  kernels->multiply = multiply;
  kernels->divide = divide;
  kernels->weighted_sum = weighted_sum;
  kernels->interpolate = interpolate;
  kernels->double_row = double_row;
  kernels->enlarge_row = enlarge_row;
  kernels->pick_row = pick_row;
  kernels->halve_row = halve_row;
  kernels->halve_by_rms = halve_by_rms;
  kernels->reduce_row = reduce_row;
  kernels->transpose = transpose;
}
