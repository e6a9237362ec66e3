/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Draws the picture of an aperture as a grid of weights. */

#pragma once

#include "aperture/aperture.h"

/* The picture's longer side spans two radii. It returns FALSE if memory runs out. */
gboolean bokeh_aperture_image_draw (
    const BokehAperture *aperture, BokehArena *arena, BokehRaster *raster);
