/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The shape that a point of light takes. */

#pragma once

#include "aperture/raster.h"

typedef struct {
  double radius_x, radius_y; /* in samples of the grid that is blurred */
} BokehAperture;

/* Returns FALSE if memory runs out. */
gboolean bokeh_aperture_draw (
    const BokehAperture *aperture, BokehArena *arena, BokehRaster *raster);
