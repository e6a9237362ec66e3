/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Blurs on a hexagonal grid, which two shears make of the square one (Condat, Forster-Heinlein and
 * Van De Ville, with Niemitalo's rational amounts of 2/5 and 1/6). */

#pragma once

#include "base/filter.h"
#include "methods/prefix/builders.h"

/* The grid that formulas for this filter are built on. */
extern const BokehLattice bokeh_hex_lattice;

/* NULL if memory ran out, for the formula or now. */
BokehFilter *bokeh_hex_filter_new (
    BokehArena *arena, const BokehFormula *formula, const BokehGrid *grid);
