/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* From a picture's samples to light. */

#pragma once

#include "base/blocks.h"
#include "colour/light.h"

/* Gives the light of a picture on its pixels, in the `wanted` tiles or everywhere if that is
 * NULL. */
BokehRows *bokeh_decode (BokehWorkspace *space, const BokehLight *light,
    const BokehPicture *picture, const BokehTiles *wanted);

/* Tells whether bokeh_decode_halved() may be used, which needs a curve that is near a square. */
gboolean bokeh_light_can_halve (const BokehLight *light);

/* Nearly the mean light of each square of four pixels, for a quarter of the work: the squares of
 * the coded values are averaged, and only then decoded. */
BokehRows *bokeh_decode_halved (
    BokehWorkspace *space, const BokehLight *light, const BokehPicture *picture);
