/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Recipes for a disc at all radii up to a largest one. They share one list of tables. */

#pragma once

#include "methods/prefix/formula.h"

typedef struct {
  BokehRecipe *recipes; /* the last has all the tables */
  int count;
  gboolean is_hard;
  int reach_x, reach_y;
} BokehRecipeCache;

/* FALSE if memory runs out. */
gboolean bokeh_recipe_cache_init (BokehRecipeCache *cache, BokehArena *arena,
    const BokehFormat *format, const BokehSettings *settings, double largest);

const BokehRecipe *bokeh_recipe_cache_find (const BokehRecipeCache *cache, float radius);
