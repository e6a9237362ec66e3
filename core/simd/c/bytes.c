/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Plain kernels: between 8-bit video and the working size, in 16-bit integers. */

#include "simd/c/plain.h"

static inline int
scaled (int value, int factor)
{
  return (gint16) value * factor >> 16;
}

static inline int
rounded_mean (int a, int b)
{
  return (a + b + 1) >> 1;
}

static inline int
saturated (int value)
{
  return CLAMP (value, G_MININT16, G_MAXINT16);
}

static void
sum_moments (guint16 *sums, guint16 *squares, const gint16 *const rows[4], int n)
{
  for (int i = 0; i < n; i++) {
    int codes[4], squared[4];

    for (int k = 0; k < 4; k++) {
      codes[k] = MAX (rows[k][i], 0);
      squared[k] = codes[k] * codes[k] >> 2 * BOKEH_FIXED16_FRACTION_BITS;
    }

    int inner = rounded_mean (squared[1], squared[2]),
        outer = rounded_mean (squared[0], squared[3]);
    sums[i] = (guint16) (codes[0] + 3 * (codes[1] + codes[2]) + codes[3]);
    squares[i] = (guint16) rounded_mean (inner, rounded_mean (inner, outer));
  }
}

static void
round_sum (gint16 *dst, const float *a, const float *b, const float weights[3], int n)
{
  for (int i = 0; i < n; i++)
    dst[i] = (gint16) clamp (
        a[i] * weights[0] + (b[i] * weights[1] + weights[2]), G_MININT16, G_MAXINT16);
}

static inline gint16
cubic (int before, int near, int far, int after, const gint16 weights[3])
{
  gint16 sum = (gint16) (near + scaled (before - near, weights[0]) + scaled (far - near, weights[1])
      + scaled (after - near, weights[2]));

  return (gint16) CLAMP (sum, MIN (near, far), MAX (near, far));
}

static void
double_shorts (gint16 *dst, const gint16 *src, int n)
{
  static const gint16 weights[] = BOKEH_QUARTER_WEIGHTS;

  for (int i = 0; i < n; i += 2, src++) {
    dst[i] = cubic (src[1], src[0], src[-1], src[-2], weights);
    dst[i + 1] = cubic (src[-1], src[0], src[1], src[2], weights);
  }
}

static void
interpolate_shorts (gint16 *dst, const gint16 *const rows[4], const gint16 weights[3], int n)
{
  for (int i = 0; i < n; i++)
    dst[i] = cubic (rows[0][i], rows[1][i], rows[2][i], rows[3][i], weights);
}

static void
add_product (gint16 *dst, const gint16 *a, const gint16 *b, int n)
{
  for (int i = 0; i < n; i++)
    dst[i] = (gint16) saturated (dst[i] + scaled (a[i], b[i]));
}

static void
blend_shorts (gint16 *dst, const gint16 *top, const gint16 *shares, int n)
{
  for (int i = 0; i < n; i++)
    dst[i] = (gint16) (dst[i] + 2 * scaled (2 * (top[i] - dst[i]), shares[i]));
}

static void
pack_bytes (guint8 *dst, const gint16 *const *rows, int count, int n)
{
  for (int k = 0; k < count; k++) {
    for (gssize i = 0; i < n; i++) {
      int code =
          (rows[k][i] + (1 << BOKEH_FIXED16_FRACTION_BITS) / 2) >> BOKEH_FIXED16_FRACTION_BITS;

      dst[i * count + k] = (guint8) CLAMP (code, 0, G_MAXUINT8);
    }
  }
}

void
bokeh_kernels_use_c_bytes (BokehKernels *kernels)
{
  kernels->sum_moments = sum_moments;
  kernels->round_sum = round_sum;
  kernels->double_shorts = double_shorts;
  kernels->interpolate_shorts = interpolate_shorts;
  kernels->add_product = add_product;
  kernels->blend_shorts = blend_shorts;
  kernels->pack_bytes = pack_bytes;
}
