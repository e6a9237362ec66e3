/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The two ends of a uniform blur that leaves the subject of a mask sharp. */

#pragma once

#include "map/map.h"

/* Video codecs and converters leave a mask's white a few codes short. */
#define BOKEH_MASK_WHITE (252.5F / 255)

/* The light times the background's weight, and that weight as one more plane. */
BokehRows *bokeh_mask_background (BokehWorkspace *space, const BokehScene *scene);

/* Whether a blur may have negative weights, which can cancel what little background it reaches. */
gboolean bokeh_mask_needs_sharp (const BokehSettings *settings);

/* The light of `blurred`, which is the blur of the above on any grid. `sharp` is an image of it
 * before the blur, or NULL if that is not needed. */
BokehRows *bokeh_mask_normalise (BokehWorkspace *space, BokehRows *blurred, BokehRows *sharp);

/* Writes a band of the subject over that light. */
gboolean bokeh_mask_encode (
    BokehWorkspace *space, const BokehScene *scene, BokehRows *background, BokehBand *band);
