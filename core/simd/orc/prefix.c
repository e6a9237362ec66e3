/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* ORC kernels: running sums, and the taps into them. */

#include "simd/orc/programs.h"

#include <bokeh-orc-prefix.h>
#include <string.h>

static void
sum_differences (guint32 *dst, const BokehSpan *s, int count, int x, int n)
{
  memset (dst, 0, n * sizeof *dst);
  for (; count >= 3; count -= 3, s += 3) {
    bokeh_orc_add_differences_3 (dst, s[0].plus + x, s[0].minus + x, s[1].plus + x, s[1].minus + x,
        s[2].plus + x, s[2].minus + x, n);
  }
  for (; count > 0; count--, s++)
    bokeh_orc_add_differences_1 (dst, s->plus + x, s->minus + x, n);
}

static void
sum_spans (float *dst, const BokehSpan *s, int count, int x, int n)
{
  memset (dst, 0, n * sizeof *dst);
  for (; count >= 3; count -= 3, s += 3) {
    bokeh_orc_add_spans_3 (dst, s[0].plus + x, s[0].minus + x, s[1].plus + x, s[1].minus + x,
        s[2].plus + x, s[2].minus + x, s[0].weight, s[1].weight, s[2].weight, n);
  }
  if (count == 2) {
    bokeh_orc_add_spans_2 (dst, s[0].plus + x, s[0].minus + x, s[1].plus + x, s[1].minus + x,
        s[0].weight, s[1].weight, n);
  } else if (count == 1) {
    bokeh_orc_add_spans_1 (dst, s->plus + x, s->minus + x, s->weight, n);
  }
}

static void
sum_lines (const BokehSpanLine *lines, int count, int x, int n)
{
  for (int i = 0; i < count; i++)
    sum_spans (lines[i].dst, lines[i].first, (int) (lines[i].end - lines[i].first), x, n);
}

static void
add_region (float *dst, const BokehSpan *spans, int count, int x, int n)
{
  _Alignas(16) guint32 sums[CHUNK];

  for (int done = 0; done < n; done += CHUNK) {
    sum_differences (sums, spans, count, x + done, MIN (n - done, CHUNK));
    bokeh_orc_add_sums (dst + done, sums, spans->weight, MIN (n - done, CHUNK));
  }
}

void
bokeh_kernels_use_orc_prefix (BokehKernels *kernels)
{
  kernels->sum_lines = sum_lines;
  kernels->add_region = add_region;
}
