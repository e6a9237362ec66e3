/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Runs a formula: the sums first, then the taps. */

#pragma once

#include "base/filter.h"
#include "methods/prefix/formula.h"

/* `source` convolved with the formula's shape, scaled to a total of 1, with zeros outside. */
BokehRows *bokeh_gather (
    BokehWorkspace *space, const BokehFormula *formula, BokehRows *source, BokehRange range);

/* The same as a filter, which keeps a copy of `formula`. NULL if memory ran out, then or now. */
BokehFilter *bokeh_formula_filter_new (BokehArena *arena, const BokehFormula *formula);
