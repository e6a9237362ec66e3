/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Blurs the rungs of one layer and stacks them, far to near. */

#pragma once

#include "depth/pyramid.h"

/* The planes of light, times the last plane. For a lens that is how much the layer hides of what is
 * behind; otherwise it is the weight that arrived. Needs a worker's workspace, and sets
 * `*out_of_memory` if that runs out while rows are being made. */
BokehRows *bokeh_layer_open (BokehWorkspace *space, const BokehLadder *ladder,
    const BokehLayer *layer, const BokehSource *source, gboolean *out_of_memory);
