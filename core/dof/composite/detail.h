/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Step 8 of the model. Takes the result on a halved picture, and says what stays as it was. */

#pragma once

#include "base/rows.h"
#include "map/map.h"

/* The kept share of each pixel. `clear` is how clear of near blur the result is, on any grid.
 * `radius` is the largest blur, in pixels. */
BokehRows *bokeh_detail_open (
    BokehWorkspace *space, const BokehScene *scene, BokehRows *clear, float radius);
