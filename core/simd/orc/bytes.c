/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* ORC kernels: between 8-bit video and the working size, in 16-bit integers. */

#include "simd/orc/programs.h"

#include <bokeh-orc-bytes.h>

static void
sum_moments (guint16 *sums, guint16 *squares, const gint16 *const rows[4], int n)
{
  bokeh_orc_sum_moments (sums, squares, rows[0], rows[1], rows[2], rows[3], n);
}

static void
round_sum (gint16 *dst, const float *a, const float *b, const float weights[3], int n)
{
  bokeh_orc_round_sum (dst, a, b, weights[0], weights[1], weights[2], n);
}

static void
double_shorts (gint16 *dst, const gint16 *src, int n)
{
  static const gint16 w[] = BOKEH_QUARTER_WEIGHTS;

  bokeh_orc_double_shorts (
      dst, src - 2, src - 1, src, src + 1, src + 2, w[0], w[1], w[2], (n + 1) / 2);
}

static void
interpolate_shorts (gint16 *dst, const gint16 *const r[4], const gint16 w[3], int n)
{
  bokeh_orc_interpolate_shorts (dst, r[0], r[1], r[2], r[3], w[0], w[1], w[2], n);
}

void
bokeh_orc_pack_bytes (guint8 *dst, const gint16 *const *rows, int count, int n)
{
  /* ORC needs each element of a destination to be aligned. */
  if ((guintptr) dst % count != 0)
    bokeh_plain_kernels ()->pack_bytes (dst, rows, count, n);
  else if (count == 1)
    bokeh_orc_pack_one (dst, rows[0], n);
  else if (count == 2)
    bokeh_orc_pack_two (dst, rows[0], rows[1], n);
  else
    bokeh_orc_pack_four (dst, rows[0], rows[1], rows[2], rows[3], n);
}

void
bokeh_kernels_use_orc_bytes (BokehKernels *kernels)
{
  kernels->sum_moments = sum_moments;
  kernels->round_sum = round_sum;
  kernels->double_shorts = double_shorts;
  kernels->interpolate_shorts = interpolate_shorts;
  kernels->add_product = bokeh_orc_add_product;
  kernels->blend_shorts = bokeh_orc_blend_shorts;
  kernels->pack_bytes = bokeh_orc_pack_bytes;
}
