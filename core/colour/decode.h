/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* From a picture's samples to light. */

#pragma once

#include "base/blocks.h"
#include "colour/light.h"

/* The light of a picture, on its pixels. */
BokehRows *bokeh_decode (BokehWorkspace *space, const BokehLight *light,
    const BokehPicture *picture, const BokehTiles *wanted);

/* Whether the curve is near a square, and nothing else bars the next function. */
gboolean bokeh_light_can_halve (const BokehLight *light);

/* Nearly the mean light of each square of four pixels, for a quarter of the work: the squares of
 * the coded values are averaged, and only then decoded. */
BokehRows *bokeh_decode_halved (
    BokehWorkspace *space, const BokehLight *light, const BokehPicture *picture);
