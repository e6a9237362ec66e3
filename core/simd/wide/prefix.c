/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Wide kernels: running sums, and the taps into them. */

#include "simd/wide/wide.h"

static void
quantise (guint32 *dst, const guint32 *base, const float *src, float scale, int n)
{
  FOR_EACH_STEP (i, n)
    put_words (dst + i, get_words (base + i) + truncate_to_words (get (src + i) * scale + 0.5F));
}

static void
add (guint32 *dst, const guint32 *a, const guint32 *b, int n)
{
  FOR_EACH_STEP (i, n)
    put_words (dst + i, get_words (a + i) + get_words (b + i));
}

INLINE Words
difference (const BokehSpan *span, gssize x)
{
  return get_words (span->plus + x) - get_words (span->minus + x);
}

/* Spans read too many rows at once for the CPU to follow by itself. */
INLINE void
prefetch (const BokehSpan *span, gssize x, gssize n)
{
  enum {
    CACHE_LINE = 16
  }; /* in words */

  FOR_EACH_VECTOR (line, n / CACHE_LINE) {
    __builtin_prefetch (span->plus + x + line * CACHE_LINE);
    __builtin_prefetch (span->minus + x + line * CACHE_LINE);
  }
}

static void
add_region (float *dst, const BokehSpan *spans, int count, int x, int n)
{
  for (gssize i = 0; i < n; i += SPAN) {
    Words sums[SPAN_VECTORS] = { 0 };

    for (const BokehSpan *span = spans; span < spans + count; span++) {
      prefetch (span, x + i + (gssize) 4 * BOKEH_BLOCK, SPAN);
      FOR_EACH_VECTOR (v, SPAN_VECTORS)
        sums[v] += difference (span, x + i + v * LANES);
    }
    float weight = spans->weight;
    FOR_EACH_VECTOR (v, SPAN_VECTORS)
      put (dst + i + v * LANES, get (dst + i + v * LANES) + to_floats (sums[v]) * weight);
  }
}

/* Neighbouring columns of a round rim end in the same rows, so most of a disc's spans are repeats.
 */
static void
sum_lines (const BokehSpanLine *lines, int count, int x, int n)
{
  enum {
    GROUP = 4
  }; /* three such groups fit in AVX2's registers */

  for (gssize i = 0; i < n; i += (gssize) GROUP * LANES) {
    Floats older[GROUP] = { 0 }, newer[GROUP] = { 0 }, sums[GROUP];

    for (const BokehSpanLine *line = lines; line < lines + count; line++) {
      float *dst = line->dst + i;

      FOR_EACH_VECTOR (v, GROUP)
        sums[v] = older[v] * line->repeat_weights[0] + newer[v] * line->repeat_weights[1];
      for (const BokehSpan *span = line->fresh; span < line->end; span++) {
        prefetch (span, x + i + (gssize) GROUP * LANES, (gssize) GROUP * LANES);
        FOR_EACH_VECTOR (v, GROUP) {
          older[v] = newer[v];
          newer[v] = to_floats (difference (span, x + i + v * LANES));
          sums[v] += newer[v] * span->weight;
        }
      }
      FOR_EACH_VECTOR (v, GROUP)
        put (dst + v * LANES, sums[v]);
    }
  }
}

void
FOR_TARGET (bokeh_kernels_use_prefix) (BokehKernels *kernels)
{
  kernels->quantise = quantise;
  kernels->add = add;
  if (LANES > 4) {
    kernels->sum_lines = sum_lines;
    kernels->add_region = add_region;
  }
}
