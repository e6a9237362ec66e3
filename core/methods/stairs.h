/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Convolution with a convex shape that has both mirror lines, such as a disc.
 *
 * From the side of such a shape inwards, each column holds the one before it. So one walk up the
 * stairs of a quarter of the rim sums every column, and the columns are then added at -dx and +dx.
 * The sums hold nothing from outside the shape, so floats are exact enough for any light. */

#pragma once

#include "aperture/raster.h"
#include "base/filter.h"

/* Whether the raster is such a shape, and flat inside its rim. */
gboolean bokeh_stairs_can_make (const BokehRaster *raster);

/* NULL if memory runs out. */
BokehFilter *bokeh_stairs_filter_new (BokehArena *arena, const BokehRaster *raster);
