/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Rows of radii in 16-bit fixed point. They borrow the memory of rows of floats. */

#pragma once

#include "dof/prepass/kernels/cells.h"
#include "dof/prepass/prepass.h"

static inline gint16 *
bokeh_fixed_plane (const BokehRow *row, int plane)
{
  return (gpointer) row->plane[plane];
}

static inline BokehSides
bokeh_sides_in (const BokehRow *row)
{
  return (BokehSides){ bokeh_fixed_plane (row, BOKEH_LEAST), bokeh_fixed_plane (row, BOKEH_MOST) };
}

static inline gint16
bokeh_to_fixed (float radius)
{
  return (gint16) MIN (radius * BOKEH_FIXED_UNIT, G_MAXINT16);
}

/* Repeats the end samples once. */
static inline void
bokeh_fixed_extend (gint16 *row, int n)
{
  row[-1] = row[0];
  row[n] = row[n - 1];
}

/* Allocates one row of each plane. It returns FALSE if memory runs out. */
static inline gboolean
bokeh_fixed_rows_init (BokehRow *rows, BokehArena *arena, int width, int n_planes)
{
  BokehPlane memory = bokeh_plane_new (arena, (width + 1) / 2, n_planes);

  for (int p = 0; memory.samples && p < n_planes; p++)
    rows->plane[p] = bokeh_plane_row (&memory, p);
  return memory.samples != NULL;
}

/* Adds row `index` of a group to the extremes in `sum`. */
static inline void
bokeh_extremes_add (
    const BokehKernels *kernels, gint16 *sum, const gint16 *row, int index, gboolean is_most, int n)
{
  bokeh_cell_kernels (kernels)->extreme_of_three (
      sum, (const gint16 *[]){ index ? sum : row, row, row }, is_most, n);
}

/* Gives the minimum or maximum of each `factor` samples, which is a power of two. It overwrites
 * `src`. */
static inline void
bokeh_extremes_fold (
    const BokehKernels *kernels, gint16 *dst, gint16 *src, gboolean is_most, int n, int factor)
{
  for (; factor > 1; factor /= 2) {
    src[n] = src[n - 1];
    n = (n + 1) / 2;
    bokeh_cell_kernels (kernels)->halve_extreme (src, src, is_most, n);
  }
  memcpy (dst, src, n * sizeof *dst);
}
