/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Formulas for a disc at all radii up to a largest one. They share one list of tables. */

#pragma once

#include "methods/prefix/formula.h"

typedef struct {
  /* They are in order of radius, and the last has all the tables. */
  BokehFormula *formulas;
  int count;
  gboolean is_hard; /* The discs have hard edges, and are not antialiased. */
  int reach_x, reach_y;
} BokehFormulaCache;

/* FALSE if memory runs out. */
gboolean bokeh_formula_cache_init (BokehFormulaCache *cache, BokehArena *arena,
    const BokehFormat *format, const BokehSettings *settings, double largest);

/* Gives the formula for the cached radius that stands for this one. */
const BokehFormula *bokeh_formula_cache_find (const BokehFormulaCache *cache, float radius);
