/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "methods/prefix/fixed-point.h"

BokehFixedPoint
bokeh_fixed_point_for (BokehRange range, double largest_area)
{
  /* The headroom covers rounding, and curves that come out a little over white. */
  double largest_word = G_MAXINT32 / (1.05 * largest_area) - 1, unit = 1;
  BokehFixedPoint fixed = { 0 };

  do {
    float scale = (float) (fixed.n_limbs ? largest_word : largest_word / range.peak);

    unit /= scale;
    fixed.scales[fixed.n_limbs] = scale;
    fixed.units[fixed.n_limbs++] = unit;
  } while (unit > range.resolution && fixed.n_limbs < BOKEH_MAX_LIMBS);
  return fixed;
}
