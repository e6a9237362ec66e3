/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Plain kernels: the columns of a convex shape, and their sum. */

#include "simd/c/plain.h"

#include <string.h>

static void
climb (float *columns, gssize stride, const float *const *rows, gssize x, const BokehStairs *stairs,
    int n)
{
  for (int done = 0; done < n; done += BOKEH_BLOCK, x += BOKEH_BLOCK) {
    float whole[BOKEH_BLOCK], *column = columns + done;
    int count = MIN (n - done, BOKEH_BLOCK);

    for (int i = 0; i < count; i++) {
      whole[i] = rows[0][x + i];
      column[i] = whole[i] * stairs->start;
    }
    for (int s = 0; s < stairs->count; s++) {
      const BokehStair stair = stairs->stairs[s];
      const float *above = rows[stair.above] + x, *below = rows[stair.below] + x;

      for (int i = 0; stair.kind != BOKEH_STAIR_IN && i < count; i++) {
        whole[i] += above[i] + below[i];
        column[i] += (above[i] + below[i]) * stair.weight;
      }
      if (stair.kind == BOKEH_STAIR_UP)
        continue;

      const float *before = stair.kind == BOKEH_STAIR_IN ? column : whole;
      float weight = stair.kind == BOKEH_STAIR_IN ? stair.weight : -stair.lack;
      column += stride;
      for (int i = 0; i < count; i++)
        column[i] = before[i] + (above[i] + below[i]) * weight;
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
