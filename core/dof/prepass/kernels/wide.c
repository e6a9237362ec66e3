/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Wide kernels: radii in fixed point. */

#include "simd/wide/wide.h"
#include "dof/prepass/kernels/cells.h"
#include "simd/wide/shorts.h"

static void
to_fixed (gint16 *dst, const float *src, int n)
{
  FOR_EACH_SHORT_STEP (i, n)
  {
    Words halves[2];

    FOR_EACH_VECTOR (h, 2)
      halves[h] = truncate_to_words (clamp (
          get (src + i + h * LANES) * BOKEH_FIXED_UNIT, splat (G_MININT16), splat (G_MAXINT16)));

    Words packed = (Words) ON_SHORTS (packs_epi32, halves[0], halves[1]);
    put_words (dst + i, __builtin_shufflevector (packed, packed, PACKED_LANES));
  }
}

INLINE Shorts
distance (Shorts a, Shorts b)
{
  Shorts most = ON_SHORTS (max_epi16, a, b), least = ON_SHORTS (min_epi16, a, b);

  return ON_SHORTS (subs_epi16, most, least);
}

static void
note_row (BokehSides cells, gint16 *steepest, const gint16 *row, const gint16 *above, int n)
{
  FOR_EACH_SHORT_STEP (i, n)
  {
    Shorts own = get_shorts (row + i), across = distance (own, get_shorts (row + i + 1)),
           down = distance (own, get_shorts (above + i)),
           step = ON_SHORTS (max_epi16, across, down);

    put_shorts (cells.front + i, ON_SHORTS (min_epi16, get_shorts (cells.front + i), own));
    put_shorts (cells.back + i, ON_SHORTS (max_epi16, get_shorts (cells.back + i), own));
    put_shorts (steepest + i, ON_SHORTS (max_epi16, get_shorts (steepest + i), step));
  }
}

static void
extreme_of_three (gint16 *dst, const gint16 *const rows[3], gboolean is_most, int n)
{
  const gint16 *first = rows[0], *second = rows[1], *third = rows[2];

  FOR_EACH_SHORT_STEP (i, n)
  {
    Shorts a = get_shorts (first + i), b = get_shorts (second + i), c = get_shorts (third + i),
           ab = is_most ? ON_SHORTS (max_epi16, a, b) : ON_SHORTS (min_epi16, a, b);

    put_shorts (dst + i, is_most ? ON_SHORTS (max_epi16, ab, c) : ON_SHORTS (min_epi16, ab, c));
  }
}

void
FOR_TARGET (bokeh_cell_kernels_use) (BokehCellKernels *kernels)
{
  if (LANES > bokeh_orc_count_lanes ()) {
    kernels->to_fixed = to_fixed;
    kernels->note_row = note_row;
    kernels->extreme_of_three = extreme_of_three;
  }
}
