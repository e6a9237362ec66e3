/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Runs a recipe: the sums first, then the taps. */

#pragma once

#include "base/filter.h"
#include "methods/prefix/formula.h"

/* `source` convolved with the recipe's kernel, scaled to a total of 1, with zeros outside. */
BokehRows *bokeh_gather (
    BokehWorkspace *space, const BokehRecipe *recipe, BokehRows *source, BokehRange range);

/* The same as a filter, which keeps a copy of `recipe`. NULL if memory ran out, then or now. */
BokehFilter *bokeh_recipe_filter_new (BokehArena *arena, const BokehRecipe *recipe);
