/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The tuned way from 8-bit YUV to light at half size. Only luma is read at full size, in 16-bit
 * integers, and the curve runs on a quarter of the pixels. A tiny lamp keeps its energy within a
 * tenth. Chroma is taken to lie in the middle of its pixels, as it is again when it is written. */

#pragma once

#include "colour/light.h"

gboolean bokeh_halve_suits (const BokehLight *light, const BokehPicture *picture);

/* The light on the centres of squares of four pixels, in the `wanted` tiles. If it is limited, a
 * fourth plane holds what the gain added. */
BokehRows *bokeh_halve_open (BokehWorkspace *space, const BokehLight *light,
    const BokehPicture *picture, const BokehTiles *wanted);
