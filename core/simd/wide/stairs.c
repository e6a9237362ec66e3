/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Wide kernels: the columns of a convex shape, and their sum. */

#include "simd/wide/wide.h"

/* Three groups of vectors fit in AVX2's registers. */
#define GROUP 4

static void
climb (float *columns, gssize stride, const float *const *rows, gssize x, const BokehStairs *stairs,
    int n)
{
  const gssize step = (gssize) GROUP * LANES;
  const BokehStair *first = stairs->stairs, *end = first + stairs->count;

  for (gssize i = 0; i < n; i += step, x += step) {
    Floats inside[GROUP] = { 0 }, rim[GROUP], sums[GROUP];
    float *column = columns + i;

    FOR_EACH_VECTOR (v, GROUP) {
      rim[v] = get (rows[0] + x + v * LANES);
      sums[v] = rim[v] * first->weight;
    }
    for (const BokehStair *stair = first + 1; stair < end; stair++) {
      if (stair->row == 0) {
        FOR_EACH_VECTOR (v, GROUP) {
          put (column + v * LANES, sums[v]);
          sums[v] = inside[v] + rim[v] * stair->weight;
        }
        column += stride;
        continue;
      }

      const float *above = (rows[-stair->row] + x), *below = (rows[stair->row] + x);
      FOR_EACH_VECTOR (v, GROUP) {
        inside[v] += rim[v];
        rim[v] = get (above + v * LANES) + get (below + v * LANES);
        sums[v] += rim[v] * stair->weight;
      }
    }
    FOR_EACH_VECTOR (v, GROUP)
      put (column + v * LANES, sums[v]);
  }
}

INLINE void
fold_vectors (float *dst, const float *columns, gssize stride, int reach, float scale, int count)
{
  Floats sums[BLOCK_VECTORS];
  const float *left = columns - reach, *right = columns + reach;

  FOR_EACH_VECTOR (v, count)
    sums[v] = get (columns + reach * stride + v * LANES);
  for (; left != right; left += stride + 1, right += stride - 1) {
    FOR_EACH_VECTOR (v, count)
      sums[v] += get (left + v * LANES);
    FOR_EACH_VECTOR (v, count)
      sums[v] += get (right + v * LANES);
  }
  FOR_EACH_VECTOR (v, count)
    put (dst + v * LANES, sums[v] * scale);
}

static void
fold (float *dst, const float *columns, gssize stride, int reach, float scale, int n)
{
  gssize i = 0;

  for (; n - i > BOKEH_BLOCK / 2; i += BOKEH_BLOCK)
    fold_vectors (dst + i, columns + i, stride, reach, scale, BLOCK_VECTORS);
  if (i < n)
    fold_vectors (dst + i, columns + i, stride, reach, scale, BLOCK_VECTORS / 2);
}

void
FOR_TARGET (bokeh_kernels_use_stairs) (BokehKernels *kernels)
{
  kernels->climb = climb;
  kernels->fold = fold;
}
