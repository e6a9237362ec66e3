/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Holds the highlight gain to the light that the neighbourhood has room for. */

#pragma once

#include "colour/light.h"

/* `source` has the planes of light, one of what the gain added, and perhaps one of weights. The
 * result lacks the second. It was reduced from `pixels` with nothing outside them, or, if that is
 * NULL, its samples are whole. Only the `counted` tiles have a say, and are right. */
BokehRows *bokeh_limit_open (BokehWorkspace *space, const BokehLight *light, BokehRows *source,
    const BokehGrid *pixels, const BokehTiles *counted);

/* Gives how many rows of pixels it reads ahead. */
int bokeh_limit_measure_lead (const BokehLight *light);
