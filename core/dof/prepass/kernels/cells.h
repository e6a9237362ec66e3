/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The row kernels of the prepass, which work on circles of confusion in 16-bit fixed point. They
 * follow the rules of simd/kernels.h, and are filled in the same way: by C, ORC and wide vectors.
 */

#pragma once

#include "simd/kernels.h"

typedef struct {
  /* Converts radii from pixels to fixed point, and saturates. */
  void (*to_fixed) (gint16 *dst, const float *src, int n);
  /* Widens each cell's least and greatest radius by one more row of pixels. `steepest` keeps the
   * largest step from a pixel to the one on its right or `above` it. */
  void (*note_row) (
      BokehSides cells, gint16 *steepest, const gint16 *row, const gint16 *above, int n);
  /* Gives the minimum of each pair of samples, or the maximum. */
  void (*halve_extreme) (gint16 *dst, const gint16 *src, gboolean is_most, int n);
  /* Gives the minimum of three rows, or the maximum. */
  void (*extreme_of_three) (gint16 *dst, const gint16 *const rows[3], gboolean is_most, int n);
  /* Gives the difference of each cell's `sides`. Its gate is its steepest step if that difference
   * is over `steep`, and otherwise G_MAXINT16, which no jump can pass. */
  void (*rate_cells) (
      gint16 *range, gint16 *gate, BokehSides sides, const gint16 *steepest, gint16 steep, int n);
  /* A cell keeps the sides `around` it if `jump * share / 65536 + bias` is over its gate, where the
   * jump is the difference of its `own` sides. Otherwise those replace them. */
  void (*follow_ramps) (
      BokehSides around, BokehSides own, const gint16 *gate, guint16 share, gint16 bias, int n);
  /* A cell whose own jump is less than `jump` takes the one side `around` it that is further from
   * its own. That gives the matte a margin beside the map's edge. */
  void (*widen_edges) (BokehSides around, BokehSides own, gint16 jump, int n);
  /* Gives the least absolute radius within the range `own`, or at either end of `sides`. */
  void (*find_least_coc) (gint16 *dst, BokehSides own, BokehSides sides, int n);
} BokehCellKernels;

/* Gives the table of the same vector level as `shared`. */
const BokehCellKernels *bokeh_cell_kernels (const BokehKernels *shared);

/* Each of these installs the kernels that its level has. */
void bokeh_cell_kernels_use_c (BokehCellKernels *kernels);
void bokeh_cell_kernels_use_orc (BokehCellKernels *kernels);
void bokeh_cell_kernels_use_neon (BokehCellKernels *kernels);
void bokeh_cell_kernels_use_sse4 (BokehCellKernels *kernels);
void bokeh_cell_kernels_use_avx2 (BokehCellKernels *kernels);
void bokeh_cell_kernels_use_avx512 (BokehCellKernels *kernels);
