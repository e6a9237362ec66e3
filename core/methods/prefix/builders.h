/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Shapes to formulas. Each builder adds to an initialised formula, and reports a lack of memory
 * through it. */

#pragma once

#include "aperture/raster.h"
#include "methods/prefix/formula.h"

/* Any raster of weights that are not negative, as weighted vertical spans. A column costs one
 * span for each step in its weights, and mirrored columns are folded. */
void bokeh_build_columns (BokehFormula *formula, const BokehRaster *raster);

/* The hard-edged disc, of the samples whose centres lie inside the ellipse. Taps for radius r: */
void bokeh_build_strips (BokehFormula *formula, double radius_x, double radius_y);     /* 4 r */
void bokeh_build_rectangles (BokehFormula *formula, double radius_x, double radius_y); /* 4.69 r */
void bokeh_build_hybrid (BokehFormula *formula, double radius_x, double radius_y);     /* 2.34 r */
void bokeh_build_octagon_strips (
    BokehFormula *formula, double radius_x, double radius_y); /* 1.43 r */

/* The one of those that a method names, or NULL. */
typedef void (*BokehDiscBuilder) (BokehFormula *formula, double radius_x, double radius_y);
/* Gives the one of those that a method names, or NULL. */
BokehDiscBuilder bokeh_hard_disc_builder (BokehMethod method);

/* The raster of an ellipse, with each stretch of its rim as a linear gradation. */
void bokeh_build_ramps (BokehFormula *formula, const BokehRaster *raster);

/* Builds an antialiased box, in at most 16 taps. */
void bokeh_build_box (BokehFormula *formula, double half_width, double half_height);

/* Builds an octagon with level and upright sides, in 12 taps, or 24 between whole sizes. */
void bokeh_build_octagon (BokehFormula *formula, double radius_x, double radius_y);

/* On a lattice whose six neighbours are one step along x, y or (1, 1). `x` and `y` say where one
 * step along each leads, in samples of the picture. */
typedef struct {
  BokehPoint x, y;
} BokehLattice;

/* Builds a hexagon in 8 taps, or 16 between whole sizes. */
void bokeh_build_lattice_hexagon (
    BokehFormula *formula, const BokehLattice *lattice, double radius_x, double radius_y);

/* Builds a hard-edged disc from a hexagon and stripes, in 1.73 r taps. */
void bokeh_build_lattice_disc (
    BokehFormula *formula, const BokehLattice *lattice, double radius_x, double radius_y);
