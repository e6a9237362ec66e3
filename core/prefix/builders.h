/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Shapes to recipes. Each builder adds to an initialised recipe, and reports a lack of memory
 * through it. */

#pragma once

#include "aperture/raster.h"
#include "prefix/recipe.h"

/* Any raster of weights that are not negative, as weighted vertical spans. A column costs one
 * span for each step in its weights, and mirrored columns are folded. */
void bokeh_build_columns (BokehRecipe *recipe, const BokehRaster *raster);
