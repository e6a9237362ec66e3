/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The rounds that find the two sides of an edge. ORC would need several passes for one, since it
 * reads too many rows, so this is a plain loop that the compiler vectorises for each level. */

#pragma once

#include "dof/kernels/surface.h"

INLINE gint16
extreme_of (gint16 a, gint16 b, gboolean is_most)
{
  return (gint16) ((is_most ? a > b : a < b) ? a : b);
}

INLINE gint16
extreme_across (const gint16 *cells, gboolean is_most)
{
  return extreme_of (extreme_of (cells[-1], cells[1], is_most), cells[0], is_most);
}

INLINE gint16
extreme_around (const gint16 *above, const gint16 *own, const gint16 *below, gboolean is_square,
    gboolean is_most)
{
  gint16 up = *above, down = *below;

  if (is_square) {
    up = extreme_across (above, is_most);
    down = extreme_across (below, is_most);
  }
  return extreme_of (extreme_of (up, down, is_most), extreme_across (own, is_most), is_most);
}

INLINE void
follow_shape (
    gint16 *restrict fronts, gint16 *restrict backs, BokehRound in, gboolean is_square, int n)
{
  const BokehSides *rows = in.rows;
  /* Whole vectors leave the compiler no remainder to do one by one. */
  const gssize end = (n + 2 * LANES - 1) & -(2 * LANES);

#ifndef __clang__
#pragma GCC ivdep
#endif
  for (gssize i = 0; i < end; i++) {
    gint16 front = rows[1].front[i], back = rows[1].back[i],
           least = extreme_around (
               rows[0].front + i, rows[1].front + i, rows[2].front + i, is_square, FALSE),
           most = extreme_around (
               rows[0].back + i, rows[1].back + i, rows[2].back + i, is_square, TRUE);
    guint16 jump = (guint16) (extreme_of (back, front, TRUE) - front);
    gint16 slope = (gint16) ((guint32) jump * in.share >> 16),
           open = (gint16) - (extreme_of (slope, in.bias, TRUE) > in.gate[i]);

    fronts[i] = (gint16) ((least & open) | (front & ~open));
    backs[i] = (gint16) ((most & open) | (back & ~open));
  }
}

static void
follow_round (BokehSides dst, const BokehRound *round, int n)
{
  if (round->is_square)
    follow_shape (dst.front, dst.back, *round, TRUE, n);
  else
    follow_shape (dst.front, dst.back, *round, FALSE, n);
}
