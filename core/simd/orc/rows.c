/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* ORC kernels: arithmetic on rows of floats, and resampling. */

#include "simd/orc/programs.h"

#include <bokeh-orc-rows.h>

/* Adds `carried` and as many rows as one program takes, and returns how many that was. */
static int
sum_some (float *dst, const float *carried, float weight, const float *const *r, const float *w,
    int count, int n)
{
  switch (count) {
    case 0:
      bokeh_orc_sum_1 (dst, carried, weight, n);
      return 0;
    case 1:
      bokeh_orc_sum_2 (dst, carried, r[0], weight, w[0], n);
      return 1;
    case 2:
      bokeh_orc_sum_3 (dst, carried, r[0], r[1], weight, w[0], w[1], n);
      return 2;
    case 3:
    case 4:
      bokeh_orc_sum_4 (dst, carried, r[0], r[1], r[2], weight, w[0], w[1], w[2], n);
      return 3;
    default:
      bokeh_orc_sum_6 (
          dst, carried, r[0], r[1], r[2], r[3], r[4], weight, w[0], w[1], w[2], w[3], w[4], n);
      return 5;
  }
}

static void
weighted_sum (float *dst, const float *const *rows, const float *weights, int count, int n)
{
  int done = 1 + sum_some (dst, rows[0], weights[0], rows + 1, weights + 1, count - 1, n);

  while (done < count)
    done += sum_some (dst, dst, 1, rows + done, weights + done, count - done, n);
}

static void
double_row (float *dst, const float *src, const float even[4], const float odd[4], int n)
{
  _Alignas(16) float evens[CHUNK + 1], odds[CHUNK + 1];
  /* ORC writes aligned pairs, so a row off that alignment gets its first sample alone. */
  int alone = (guintptr) dst % (2 * sizeof (float)) != 0;

  for (gssize done = 0, n_pairs = (n + 1 - alone) / 2; done <= n_pairs; done += CHUNK) {
    const float *rows[] = { src + done, src + done + 1, src + done + 2, src + done + 3 };
    int count = (int) MIN (n_pairs - done, CHUNK);

    if (bokeh_taps_are_linear (even) && bokeh_taps_are_linear (odd))
      bokeh_orc_two_lines (
          evens, odds, rows[1], rows[2], even[1], even[2], odd[1], odd[2], count + alone);
    else
      bokeh_orc_two_cubics (evens, odds, rows[0], rows[1], rows[2], rows[3], even[0], even[1],
          even[2], even[3], odd[0], odd[1], odd[2], odd[3], count + alone);
    if (alone)
      dst[2 * done] = evens[0];
    bokeh_orc_interleave (
        dst + 2 * done + alone, alone ? odds : evens, alone ? evens + 1 : odds, count);
  }
}

void
bokeh_kernels_use_orc_rows (BokehKernels *kernels)
{
  kernels->divide = bokeh_orc_divide;
  kernels->weighted_sum = weighted_sum;
  kernels->double_row = double_row;
  kernels->halve_by_rms = bokeh_orc_halve_by_rms;
}
