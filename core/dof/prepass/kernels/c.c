/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Plain kernels: radii in fixed point. */

#include "dof/prepass/kernels/cells.h"
#include "simd/c/plain.h"

static inline int
saturated (int value)
{
  return CLAMP (value, G_MININT16, G_MAXINT16);
}

static inline int
distance (int a, int b)
{
  return saturated (ABS (a - b));
}

static inline gint16
extreme (gint16 a, gint16 b, gboolean is_most)
{
  return (gint16) (is_most ? MAX (a, b) : MIN (a, b));
}

static void
to_fixed (gint16 *dst, const float *src, int n)
{
  for (int i = 0; i < n; i++)
    dst[i] = (gint16) clamp (src[i] * BOKEH_FIXED_UNIT, G_MININT16, G_MAXINT16);
}

static void
note_row (BokehSides cells, gint16 *steepest, const gint16 *row, const gint16 *above, int n)
{
  for (int i = 0; i < n; i++) {
    int step = MAX (distance (row[i], row[i + 1]), distance (row[i], above[i]));

    cells.front[i] = extreme (cells.front[i], row[i], FALSE);
    cells.back[i] = extreme (cells.back[i], row[i], TRUE);
    steepest[i] = (gint16) MAX (steepest[i], step);
  }
}

static void
halve_extreme (gint16 *dst, const gint16 *src, gboolean is_most, int n)
{
  for (gssize i = 0; i < n; i++)
    dst[i] = extreme (src[2 * i], src[2 * i + 1], is_most);
}

static void
extreme_of_three (gint16 *dst, const gint16 *const rows[3], gboolean is_most, int n)
{
  for (int i = 0; i < n; i++)
    dst[i] = extreme (extreme (rows[0][i], rows[1][i], is_most), rows[2][i], is_most);
}

static void
rate_cells (
    gint16 *range, gint16 *gate, BokehSides sides, const gint16 *steepest, gint16 steep, int n)
{
  for (int i = 0; i < n; i++) {
    range[i] = (gint16) saturated (sides.back[i] - sides.front[i]);
    gate[i] = (gint16) (range[i] > steep ? steepest[i] : G_MAXINT16);
  }
}

static void
follow_ramps (
    BokehSides around, BokehSides own, const gint16 *gate, guint16 share, gint16 bias, int n)
{
  for (int i = 0; i < n; i++) {
    guint32 jump = MAX (saturated (own.back[i] - own.front[i]), 0);

    if (saturated ((int) (jump * share >> 16) + bias) <= gate[i]) {
      around.front[i] = own.front[i];
      around.back[i] = own.back[i];
    }
  }
}

static void
widen_edges (BokehSides around, BokehSides own, gint16 jump, int n)
{
  for (int i = 0; i < n; i++) {
    gboolean is_new = own.back[i] - own.front[i] < jump;
    gboolean is_front =
        saturated (around.back[i] - own.back[i]) > saturated (own.front[i] - around.front[i]);

    if (!is_new || is_front)
      around.front[i] = own.front[i];
    if (!is_new || !is_front)
      around.back[i] = own.back[i];
  }
}

static void
find_least_coc (gint16 *dst, BokehSides own, BokehSides sides, int n)
{
  for (int i = 0; i < n; i++) {
    int within = MAX (MAX (own.front[i], saturated (-own.back[i])), 0),
        at_ends = MIN (distance (sides.front[i], 0), distance (sides.back[i], 0));

    dst[i] = (gint16) MIN (within, at_ends);
  }
}

void
bokeh_cell_kernels_use_c (BokehCellKernels *kernels)
{
  kernels->to_fixed = to_fixed;
  kernels->note_row = note_row;
  kernels->halve_extreme = halve_extreme;
  kernels->extreme_of_three = extreme_of_three;
  kernels->rate_cells = rate_cells;
  kernels->follow_ramps = follow_ramps;
  kernels->widen_edges = widen_edges;
  kernels->find_least_coc = find_least_coc;
}
