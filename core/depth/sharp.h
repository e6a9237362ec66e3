/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The last step of depth of field: puts the pixels that are in focus among the blurred layers. Both
 * stages give the light at full size, and a last plane that says which pixels keep their bytes. */

#pragma once

#include "depth/ladder.h"

/* For a lens. `blurred` is all the layers stacked, and `near` those in front of the focus, or NULL;
 * both are at full or half size, and `near` keeps the rows that enlarging `blurred` spans. */
BokehRows *bokeh_sharp_insert (BokehWorkspace *space, const BokehLadder *ladder, BokehRows *source,
    BokehRows *blurred, BokehRows *near);

/* For the other spreads. `blurred` is the sum of the layers. */
BokehRows *bokeh_sharp_add (
    BokehWorkspace *space, const BokehLadder *ladder, BokehRows *source, BokehRows *blurred);
