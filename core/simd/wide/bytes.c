/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Wide kernels: between 8-bit video and the working size, in 16-bit integers. */

#include "simd/wide/shorts.h"
#include "simd/wide/wide.h"

INLINE Shorts
cubic (Shorts before, Shorts near, Shorts far, Shorts after, const Shorts weights[3])
{
  const Shorts others[] = { before, far, after };
  Shorts sum = near, least = ON_SHORTS (min_epi16, near, far),
         most = ON_SHORTS (max_epi16, near, far);

  FOR_EACH_VECTOR (k, 3)
    sum = wrapped_sum (
        sum, ON_SHORTS (mulhi_epi16, wrapped_difference (others[k], near), weights[k]));
  sum = ON_SHORTS (max_epi16, sum, least);
  return ON_SHORTS (min_epi16, sum, most);
}

static void
double_shorts (gint16 *dst, const gint16 *src, int n)
{
  static const gint16 quarter[] = BOKEH_QUARTER_WEIGHTS;
  const Shorts weights[] = { splat_short (quarter[0]), splat_short (quarter[1]),
    splat_short (quarter[2]) };

  for (gssize i = 0; 2 * i < n; i += SHORT_LANES) {
    Shorts left = get_shorts (src + i - 1), own = get_shorts (src + i),
           right = get_shorts (src + i + 1);

    put_zipped (dst + 2 * i,
        zip_shorts (cubic (right, own, left, get_shorts (src + i - 2), weights),
            cubic (left, own, right, get_shorts (src + i + 2), weights)));
  }
}

static void
interpolate_shorts (gint16 *dst, const gint16 *const rows[4], const gint16 w[3], int n)
{
  const Shorts weights[] = { splat_short (w[0]), splat_short (w[1]), splat_short (w[2]) };
  const gint16 *before = rows[0], *near = rows[1], *far = rows[2], *after = rows[3];

  for (gssize i = 0; i < n; i += SHORT_LANES)
    put_shorts (dst + i,
        cubic (get_shorts (before + i), get_shorts (near + i), get_shorts (far + i),
            get_shorts (after + i), weights));
}

static void
round_sum (gint16 *dst, const float *a, const float *b, const float weights[3], int n)
{
  const float a_weight = weights[0], b_weight = weights[1], constant = weights[2];

  for (gssize i = 0; i < n; i += SHORT_LANES) {
    Words halves[2];

    FOR_EACH_VECTOR (h, 2)
      halves[h] = truncate_to_words (
          get (a + i + h * LANES) * a_weight + (get (b + i + h * LANES) * b_weight + constant));
    put_shorts (dst + i, pack_words (halves[0], halves[1]));
  }
}

static void
sum_moments (guint16 *sums, guint16 *squares, const gint16 *const rows[4], int n)
{
  const gint16 *const own[] = { rows[0], rows[1], rows[2], rows[3] };

  for (gssize i = 0; i < n; i += SHORT_LANES) {
    UnsignedShorts codes[4];
    Shorts squared[4];

    FOR_EACH_VECTOR (k, 4) {
      codes[k] = (UnsignedShorts) ON_SHORTS (max_epi16, get_shorts (own[k] + i), splat_short (0));
      squared[k] = ON_SHORTS (
          mulhi_epu16, codes[k] << BOKEH_FIXED16_HEADROOM, codes[k] << BOKEH_FIXED16_HEADROOM);
    }

    Shorts inner = ON_SHORTS (avg_epu16, squared[1], squared[2]),
           outer = ON_SHORTS (avg_epu16, squared[0], squared[3]);
    outer = ON_SHORTS (avg_epu16, inner, outer);
    put_words (sums + i, (Words) (codes[0] + 3 * (codes[1] + codes[2]) + codes[3]));
    put_words (squares + i, (Words) ON_SHORTS (avg_epu16, inner, outer));
  }
}

static void
add_product (gint16 *dst, const gint16 *a, const gint16 *b, int n)
{
  for (gssize i = 0; i < n; i += SHORT_LANES) {
    Shorts product = ON_SHORTS (mulhi_epi16, get_shorts (a + i), get_shorts (b + i));

    put_shorts (dst + i, ON_SHORTS (adds_epi16, get_shorts (dst + i), product));
  }
}

INLINE Shorts
get_rounded (const gint16 *codes)
{
  return ON_SHORTS (
             adds_epi16, get_shorts (codes), splat_short ((1 << BOKEH_FIXED16_FRACTION_BITS) / 2))
      >> BOKEH_FIXED16_FRACTION_BITS;
}

/* Interleaved rows are left to ORC, as is the end of a row. */
static void
pack_bytes (guint8 *dst, const gint16 *const *rows, int count, int n)
{
  const gint16 *row = rows[0];
  gssize i = 0;

  for (; count == 1 && i + 2 * SHORT_LANES <= n; i += 2 * SHORT_LANES) {
    Words bytes = (Words) ON_SHORTS (
        packus_epi16, get_rounded (row + i), get_rounded (row + i + SHORT_LANES));

    put_words (dst + i, __builtin_shufflevector (bytes, bytes, PACKED_LANES));
  }
  if (i < n)
    bokeh_orc_pack_bytes (
        dst + i, count == 1 ? (const gint16 *[]){ row + i } : rows, count, n - (int) i);
}

void
FOR_TARGET (bokeh_kernels_use_bytes) (BokehKernels *kernels)
{
  if (LANES > bokeh_orc_count_lanes ()) {
    kernels->sum_moments = sum_moments;
    kernels->add_product = add_product;
    kernels->pack_bytes = pack_bytes;
    kernels->round_sum = round_sum;
    kernels->double_shorts = double_shorts;
    kernels->interpolate_shorts = interpolate_shorts;
  }
}
