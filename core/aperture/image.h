/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "aperture/aperture.h"

/* The aperture_image of the aperture's settings, with its longer side spanning two radii. */
gboolean bokeh_aperture_image_draw (
    const BokehAperture *aperture, BokehArena *arena, BokehRaster *raster);
