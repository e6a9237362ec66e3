/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* ORC kernels: the columns of a convex shape, and their sum. */

#include "simd/orc/programs.h"

#include <bokeh-orc-stairs.h>
#include <string.h>

static void
climb (float *columns, gssize stride, const float *const *rows, gssize x, const BokehStairs *stairs,
    int n)
{
  _Alignas(16) float whole[CHUNK];

  for (int done = 0; done < n; done += CHUNK, x += CHUNK) {
    float *column = columns + done;
    int count = MIN (n - done, CHUNK);

    bokeh_orc_start_stairs (column, whole, rows[0] + x, stairs->start, count);
    for (const BokehStair *s = stairs->stairs; s < stairs->stairs + stairs->count; s++) {
      const float *above = rows[s->above] + x, *below = rows[s->below] + x;
      float *next = s->kind == BOKEH_STAIR_UP ? column : column + stride;

      if (s->kind == BOKEH_STAIR_UP)
        bokeh_orc_step_up (column, whole, above, below, s->weight, count);
      else if (s->kind == BOKEH_STAIR_UP_AND_IN)
        bokeh_orc_step_up_and_in (next, column, whole, above, below, s->weight, s->lack, count);
      else
        bokeh_orc_step_in (next, column, above, below, s->weight, count);
      column = next;
    }
  }
}

static void
fold (float *dst, const float *columns, gssize stride, int reach, float scale, int n)
{
  const float *left = columns - reach, *right = columns + reach;
  const gssize in = stride + 1, out = stride - 1;

  memcpy (dst, columns + reach * stride, n * sizeof (float));
  for (; reach >= 3; reach -= 3, left += 3 * in, right += 3 * out)
    bokeh_orc_fold_3 (dst, left, right, left + in, right + out, left + 2 * in, right + 2 * out, n);
  for (; reach > 0; reach--, left += in, right += out)
    bokeh_orc_fold_1 (dst, left, right, n);
  bokeh_orc_scale (dst, scale, n);
}

void
bokeh_kernels_use_orc_stairs (BokehKernels *kernels)
{
  kernels->climb = climb;
  kernels->fold = fold;
}
