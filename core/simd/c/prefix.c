/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Plain kernels: running sums, and the taps into them. */

#include "simd/c/plain.h"

#include <string.h>

static void
quantise (guint32 *dst, const guint32 *base, const float *src, float scale, int n)
{
  for (int i = 0; i < n; i++)
    dst[i] = base[i] + (guint32) (gint32) (src[i] * scale + 0.5F);
}

static void
peel (guint32 *dst, float *rest, const guint32 *base, const float *src, float scale, int n)
{
  for (int i = 0; i < n; i++) {
    float scaled = src[i] * scale;
    gint32 whole = (gint32) scaled;

    dst[i] = base[i] + (guint32) whole;
    rest[i] = scaled - (float) whole;
  }
}

static void
add (guint32 *dst, const guint32 *a, const guint32 *b, int n)
{
  for (int i = 0; i < n; i++)
    dst[i] = a[i] + b[i];
}

static void
scan (guint32 *dst, const guint32 *src, int n)
{
  guint32 sum = 0;

  for (int i = 0; i < n; i++) {
    sum += src[i];
    dst[i] = sum;
  }
}

static void
add_region (float *dst, const BokehSpan *spans, int count, int x, int n)
{
  for (int i = 0; i < n; i++) {
    guint32 sum = 0;

    for (int k = 0; k < count; k++)
      sum += spans[k].plus[x + i] - spans[k].minus[x + i];
    dst[i] += (float) (gint32) sum * spans->weight;
  }
}

static void
sum_spans (float *dst, const BokehSpan *spans, int count, int x, int n)
{
  memset (dst, 0, n * sizeof *dst);
  for (int k = 0; k < count; k++) {
    const guint32 *plus = spans[k].plus + x, *minus = spans[k].minus + x;
    const float weight = spans[k].weight;

    for (int i = 0; i < n; i++)
      dst[i] += (float) (gint32) (plus[i] - minus[i]) * weight;
  }
}

static void
sum_lines (const BokehSpanLine *lines, int count, int x, int n)
{
  for (int i = 0; i < count; i++)
    sum_spans (lines[i].dst, lines[i].first, (int) (lines[i].end - lines[i].first), x, n);
}

void
bokeh_kernels_use_c_prefix (BokehKernels *kernels)
{
  kernels->quantise = quantise;
  kernels->peel = peel;
  kernels->add = add;
  kernels->scan = scan;
  kernels->sum_lines = sum_lines;
  kernels->add_region = add_region;
}
