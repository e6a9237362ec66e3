/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Plain kernels: the columns of a convex shape, and their sum. */

#include "simd/c/plain.h"

#include <string.h>

static void
climb (float *columns, gssize stride, const float *const *rows, gssize x, const BokehStairs *stairs,
    int n)
{
  for (int done = 0; done < n; done += BOKEH_BLOCK, x += BOKEH_BLOCK) {
    float inside[BOKEH_BLOCK] = { 0 }, rim[BOKEH_BLOCK];
    int count = MIN (n - done, BOKEH_BLOCK), n_columns = 0;

    memcpy (rim, rows[0] + x, count * sizeof (float));
    for (int s = 0; s < stairs->count; s++) {
      const BokehStair stair = stairs->stairs[s];
      float *column = columns + (stair.row ? n_columns - 1 : n_columns++) * stride + done;

      for (int i = 0; !stair.row && i < count; i++)
        column[i] = inside[i] + rim[i] * stair.weight;
      for (int i = 0; stair.row && i < count; i++) {
        inside[i] += rim[i];
        rim[i] = rows[-stair.row][x + i] + rows[stair.row][x + i];
        column[i] += rim[i] * stair.weight;
      }
    }
  }
}

static void
fold (float *dst, const float *columns, gssize stride, int reach, float scale, int n)
{
  memcpy (dst, columns + reach * stride, n * sizeof (float));
  for (int dx = reach; dx > 0; dx--, columns += stride) {
    for (int i = 0; i < n; i++)
      dst[i] += columns[i - dx] + columns[i + dx];
  }
  for (int i = 0; i < n; i++)
    dst[i] *= scale;
}

void
bokeh_kernels_use_c_stairs (BokehKernels *kernels)
{
  kernels->climb = climb;
  kernels->fold = fold;
}
