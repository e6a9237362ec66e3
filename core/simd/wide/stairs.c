/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Wide kernels: the columns of a convex shape, and their sum. */

#include "simd/wide/wide.h"

/* Three groups of vectors fit in AVX2's registers. */
#define GROUP 4

INLINE void
climb_vectors (float *column, gssize stride, const float *const *rows, gssize x,
    const BokehStairs *stairs, int count)
{
  const BokehStair *end = stairs->stairs + stairs->count;
  Floats whole[GROUP], sums[GROUP], row[GROUP];

  FOR_EACH_VECTOR (v, count) {
    whole[v] = get (rows[0] + x + v * LANES);
    sums[v] = whole[v] * stairs->start;
    row[v] = whole[v] + whole[v];
  }
  for (const BokehStair *stair = stairs->stairs; stair < end; stair++) {
    const Floats weight = splat (stair->weight);

    if (stair->kind == BOKEH_STAIR_IN) {
      FOR_EACH_VECTOR (v, count) {
        put (column + v * LANES, sums[v]);
        sums[v] += row[v] * weight;
      }
      column += stride;
      continue;
    }

    const float *above = rows[stair->above] + x, *below = rows[stair->below] + x;
    FOR_EACH_VECTOR (v, count) {
      row[v] = get (above + v * LANES) + get (below + v * LANES);
      whole[v] += row[v];
      sums[v] += row[v] * weight;
    }
    if (stair->kind == BOKEH_STAIR_UP_AND_IN) {
      FOR_EACH_VECTOR (v, count) {
        put (column + v * LANES, sums[v]);
        sums[v] = whole[v] - row[v] * stair->lack;
      }
      column += stride;
    }
  }
  FOR_EACH_VECTOR (v, count)
    put (column + v * LANES, sums[v]);
}

static void
climb (float *columns, gssize stride, const float *const *rows, gssize x, const BokehStairs *stairs,
    int n)
{
  const BokehStairs local = *stairs;
  gssize i = 0;

  for (; n - i > (gssize) GROUP / 2 * LANES; i += (gssize) GROUP * LANES)
    climb_vectors (columns + i, stride, rows, x + i, &local, GROUP);
  if (i < n)
    climb_vectors (columns + i, stride, rows, x + i, &local, GROUP / 2);
}

INLINE void
fold_vectors (float *dst, const float *columns, gssize stride, int reach, float scale, int count)
{
  Floats sums[SPAN_VECTORS];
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

  for (; n - i > SPAN * 3 / 4; i += SPAN)
    fold_vectors (dst + i, columns + i, stride, reach, scale, SPAN_VECTORS);
  if (n - i > SPAN / 2)
    fold_vectors (dst + i, columns + i, stride, reach, scale, SPAN_VECTORS * 3 / 4);
  else if (n - i > SPAN / 4)
    fold_vectors (dst + i, columns + i, stride, reach, scale, SPAN_VECTORS / 2);
  else if (i < n)
    fold_vectors (dst + i, columns + i, stride, reach, scale, SPAN_VECTORS / 4);
}

void
FOR_TARGET (bokeh_kernels_use_stairs) (BokehKernels *kernels)
{
  /* These run on short tiles, where ORC's many calls cost more than its loops. */
  kernels->climb = climb;
  kernels->fold = fold;
}
