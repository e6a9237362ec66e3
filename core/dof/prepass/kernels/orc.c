/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* ORC kernels: radii in fixed point. */

#include "dof/prepass/kernels/cells.h"

#include <bokeh-orc-cells.h>

static void
to_fixed (gint16 *dst, const float *src, int n)
{
  bokeh_orc_to_fixed (dst, src, BOKEH_FIXED_UNIT, n);
}

static void
note_row (BokehSides cells, gint16 *steepest, const gint16 *row, const gint16 *above, int n)
{
  bokeh_orc_note_row (cells.front, cells.back, steepest, row, row + 1, above, n);
}

static void
halve_extreme (gint16 *dst, const gint16 *src, gboolean is_most, int n)
{
  (is_most ? bokeh_orc_halve_most : bokeh_orc_halve_least) (dst, (gconstpointer) src, n);
}

static void
extreme_of_three (gint16 *dst, const gint16 *const rows[3], gboolean is_most, int n)
{
  (is_most ? bokeh_orc_most_of_three : bokeh_orc_least_of_three) (
      dst, rows[0], rows[1], rows[2], n);
}

static void
rate_cells (
    gint16 *range, gint16 *gate, BokehSides sides, const gint16 *steepest, gint16 steep, int n)
{
  bokeh_orc_rate_cells (range, gate, sides.front, sides.back, steepest, steep, n);
}

static void
follow_ramps (
    BokehSides around, BokehSides own, const gint16 *gate, guint16 share, gint16 bias, int n)
{
  bokeh_orc_follow_ramps (around.front, around.back, own.front, own.back, gate, share, bias, n);
}

static void
widen_edges (BokehSides around, BokehSides own, gint16 jump, int n)
{
  bokeh_orc_widen_edges (around.front, around.back, own.front, own.back, jump, n);
}

static void
find_least_coc (gint16 *dst, BokehSides own, BokehSides sides, int n)
{
  bokeh_orc_find_least_coc (dst, own.front, own.back, sides.front, sides.back, n);
}

void
bokeh_cell_kernels_use_orc (BokehCellKernels *kernels)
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
