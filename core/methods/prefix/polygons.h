/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Polygons of whole samples at a constant number of taps, for the builders to share.
 *
 * The sum of a column is one entry of the vertical table minus another. Along a level or diagonal
 * edge those entries lie in a line, so a second running sum gives the whole edge in one pair. */

#pragma once

#include "methods/prefix/builders.h"

/* The samples with |x| <= half_width and |y| <= half_height, and within two pairs of diagonals. */
typedef struct {
  int half_width, half_height;
  int max_sum;        /* This bounds |x + y|. */
  int max_difference; /* This bounds |x - y|. */
} BokehPolygon;

#define BOKEH_NO_DIAGONAL (G_MAXINT / 4)

/* Adds its pairs to the current term. It must reach `half_width` and `half_height`. */
void bokeh_polygon_add (BokehFormula *formula, const BokehPolygon *polygon);

/* The largest |x|, |y| and |x - y| on an ellipse, in steps of the lattice. */
void bokeh_lattice_extents (
    const BokehLattice *lattice, double radius_x, double radius_y, double extents[3]);
