/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* ORC kernels: the columns of a convex shape, and their sum. */

#include "simd/orc/programs.h"

#include <bokeh-orc-stairs.h>
#include <string.h>

static void
climb (float *columns, gssize stride, const float *const *rows, gssize x, const BokehStairs *stairs,
    int n)
{
  _Alignas(16) float inside[CHUNK], rim[CHUNK];

  for (int done = 0; done < n; done += CHUNK, x += CHUNK) {
    int count = MIN (n - done, CHUNK), n_columns = 0;

    memset (inside, 0, count * sizeof (float));
    memcpy (rim, rows[0] + x, count * sizeof (float));
    for (const BokehStair *s = stairs->stairs; s < stairs->stairs + stairs->count; s++) {
      float *column = columns + (s->row ? n_columns - 1 : n_columns++) * stride + done;

      if (s->row)
        bokeh_orc_climb (
            column, inside, rim, rows[-s->row] + x, rows[s->row] + x, s->weight, count);
      else
        bokeh_orc_start_column (column, inside, rim, s->weight, count);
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
