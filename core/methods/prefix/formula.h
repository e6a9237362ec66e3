/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A shape as a sparse list of taps into tables of running sums (after Olli Niemitalo).
 *
 *   A table is the running sum of its parent along one direction. Table 0 is the picture.
 *   A pair is one table entry minus another.
 *   A term adds up pairs, giving an exact whole-number sum over a region, and has a weight.
 *   A line adds up terms. It counts once, or is folded: counted at -fold and at +fold along x,
 *   which halves the work for a shape with a vertical mirror line.
 *
 * Tables wrap around and may start from any value, since only their differences are used. */

#pragma once

#include "base/arena.h"

#define BOKEH_PICTURE_TABLE 0
#define BOKEH_MAX_TABLES 8

/* T (x, y) = parent (x, y) + T (x - step_x, y - step_y). The step is (1, 0), or has step_y 1.
 * With no step at all, T (x, y) = parent (x, y) + parent (x, y - 1): over a vertical table, that
 * counts the last sample half as much as the others. */
typedef struct {
  int parent;
  int step_x, step_y;
} BokehTable;

typedef struct {
  int x, y;
} BokehOffset;

typedef struct {
  int table;
  int dx, dy;
} BokehTap;

typedef struct {
  BokehTap plus, minus;
} BokehPair;

typedef struct {
  int first_pair, n_pairs;
  double weight;
} BokehTerm;

typedef struct {
  int first_term, n_terms;
  int fold;
} BokehLine;

typedef struct {
  BokehTable tables[BOKEH_MAX_TABLES];
  int n_tables;
  BokehPair *pairs;
  BokehTerm *terms;
  BokehLine *lines;
  int n_pairs, n_terms, n_lines;

  int reach_x, reach_y; /* No tap is further away, folds included. */
  /* No term sums more samples. It sets how many bits are left for each. */
  double largest_area;
  double total; /* This is the sum of the shape's weights. */

  BokehArena *arena;
  int next_fold;          /* The next term gets this fold. */
  gboolean out_of_memory; /* Once it is set, additions are ignored. */
} BokehFormula;

/* Builders add terms, each followed by its pairs; a change of fold starts a new line. `area` is
 * the term's sum over a picture of ones. */
void bokeh_formula_init (BokehFormula *formula, BokehArena *arena);
int bokeh_formula_table (BokehFormula *formula, int parent, int step_x, int step_y);
void bokeh_formula_set_fold (BokehFormula *formula, int fold);
void bokeh_formula_add_term (BokehFormula *formula, double weight, double area);

/* Adds the pair that sums `count` entries of table `parent`, from `first` on by `step`, to the
 * current term (`sign` 1) or takes it off (-1). Does nothing if there are none. */
void bokeh_formula_add_strip (
    BokehFormula *formula, int parent, BokehOffset first, BokehOffset step, int count, int sign);

/* The same for samples of the picture: column `dx` from `top` to `bottom`. */
void bokeh_formula_add_column (BokehFormula *formula, int dx, int top, int bottom);
