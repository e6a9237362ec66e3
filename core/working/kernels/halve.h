/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* From the moments of 8-bit luma to light at half size. */

#pragma once

#include "simd/wide/ramps.h"
#include "working/kernels.h"

typedef Words UnalignedWords __attribute__ ((aligned (2), may_alias));

/* The first or the second of each pair of 16-bit numbers that starts at `src`. */
INLINE Ints
get_of_pairs (const void *src, gboolean is_second, gboolean is_signed)
{
  Words pairs = *(const UnalignedWords *) src;

  if (is_second == (G_BYTE_ORDER == G_BIG_ENDIAN))
    return is_signed ? (Ints) (pairs << 16) >> 16 : (Ints) (pairs & G_MAXUINT16);
  return is_signed ? (Ints) pairs >> 16 : (Ints) (pairs >> 16);
}

/* Sums the four columns around each pair by the weights 1, 3, 3 and 1. */
INLINE Floats
sum_across (const guint16 *pairs)
{
  Ints inner = get_of_pairs (pairs - 1, TRUE, FALSE) + get_of_pairs (pairs + 1, FALSE, FALSE),
       outer = get_of_pairs (pairs - 1, FALSE, FALSE) + get_of_pairs (pairs + 1, TRUE, FALSE);

  return __builtin_convertvector(outer + inner + (inner + inner), Floats);
}

INLINE Floats
to_light (const BokehPolynomial *curve, Floats coded)
{
  Floats x = saturate (coded), sum = splat (curve->c[BOKEH_POLYNOMIAL_TERMS - 1]);

  FOR_EACH_VECTOR (k, BOKEH_POLYNOMIAL_TERMS - 1)
    sum = sum * x + curve->c[BOKEH_POLYNOMIAL_TERMS - 2 - k];
  return choose (above (x, splat (curve->knee)), sum, x * curve->slope);
}

/* Each of the four pixels gets its own gain, since a small lamp would fall under the threshold once
 * it was averaged. What they gain has the colour of the brightest. */
INLINE Floats
add_gain (Floats light[3], const BokehMoments *in, const Floats chroma[3], gssize i)
{
  const BokehHighlight *gain = in->highlight;
  Floats lumas[4], most_chroma = larger (larger (chroma[0], chroma[1]), chroma[2]), added = { 0 },
                   peak = { 0 };

  FOR_EACH_VECTOR (k, 4)
    lumas[k] =
        __builtin_convertvector(get_of_pairs (in->lumas[k / 2] + 2 * i, k % 2 != 0, TRUE), Floats)
        * (in->per_code / (1 << BOKEH_FIXED16_FRACTION_BITS));

  Floats brightest = larger (larger (lumas[0], lumas[1]), larger (lumas[2], lumas[3])),
         offset = most_chroma * gain->slope + gain->offset;
  if (!any (above (brightest * gain->slope + offset, splat (0))))
    return peak;
  FOR_EACH_VECTOR (k, 4) {
    Floats t = saturate (lumas[k] * gain->slope + offset),
           root = 1 + gain->lift * t * t * (3 - 2 * t);

    root *= root;
    root *= root;
    added += (root * root - 1) * 0.25F;
  }
  FOR_EACH_VECTOR (c, 3) {
    Floats colour = to_light (&in->curve, brightest + chroma[c]) * added;

    light[c] += colour;
    peak = larger (peak, colour);
  }
  return peak;
}

static void
halve_to_light (BokehPlanes dst, const BokehMoments *row, int x, int n)
{
  const BokehMoments in = *row;
  const float per_sum = in.per_code / (64 << BOKEH_FIXED16_FRACTION_BITS),
              per_square = in.per_code * in.per_code / 8;

  for (gssize i = x; i < x + n; i += LANES) {
    Floats mean = sum_across (in.sums + 2 * i) * per_sum,
           variance =
               larger (sum_across (in.squares + 2 * i) * per_square - mean * mean, splat (0)),
           u = get (in.u + i), v = get (in.v + i), light[3];
    const Floats chroma[] = { v * in.matrix.red_v, u * in.matrix.green_u + v * in.matrix.green_v,
      u * in.matrix.blue_u };
    /* A lamp on black is `variance / mean` above the mean. The curvature that counts is a third of
     * the way from black to the mean and on to the lamp. */
    Floats lean =
        (variance / (mean + 1e-4F) * (1.0F / 3) - smaller (variance * 2, mean * (1.0F / 3)))
            * in.curvature.slope
        + in.curvature.offset;

    FOR_EACH_VECTOR (c, 3) {
      Floats coded = mean + chroma[c];

      light[c] = saturate (to_light (&in.curve, coded)
          + larger (coded * in.curvature.slope + lean, splat (0)) * variance);
    }
    if (in.highlight) {
      Floats added = add_gain (light, &in, chroma, i);

      if (dst.count > 3)
        put (at (dst, 3, i), added);
    }
    FOR_EACH_VECTOR (c, 3)
      put (at (dst, c, i), light[c]);
  }
}
