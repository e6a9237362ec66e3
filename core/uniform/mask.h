/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The two ends of a uniform blur that leaves the subject of a mask sharp. */

#pragma once

#include "map/map.h"

/* Video codecs and converters leave a mask's white a few codes short. */
#define BOKEH_MASK_WHITE (252.5F / 255)

/* Gives the subject's alpha at each pixel, in the `wanted` tiles or everywhere if that is NULL. */
BokehRows *bokeh_mask_subject (
    BokehWorkspace *space, const BokehScene *scene, const BokehTiles *wanted);

/* A pixel of the subject counts for the cube of this share in the background. */
float bokeh_mask_least_share (const BokehLight *light);

/* Gives each pixel's weight in the blurred background. */
BokehRows *bokeh_mask_weights (BokehWorkspace *space, const BokehLight *light, BokehRows *subject);

/* Whether a blur may have negative weights, which can cancel what little background it reaches. */
gboolean bokeh_mask_needs_sharp (const BokehSettings *settings);

/* The light of `blurred`, which is the blur of the weighted light and its weights. `sharp` is an
 * image of it before the blur, or NULL if that is not needed. */
BokehRows *bokeh_mask_normalise (BokehWorkspace *space, BokehRows *blurred, BokehRows *sharp);
