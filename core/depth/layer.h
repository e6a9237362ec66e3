/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Blurs the rungs of one layer and stacks them, far to near. */

#pragma once

#include "depth/pyramid.h"

/* What the layers of one band share. */
typedef struct {
  BokehWorkspace *space; /* a worker's */
  const BokehLadder *ladder;
  BokehRows *full_size;
  int end;                /* the furthest that the band may go, in rows of pixels */
  gboolean out_of_memory; /* set if that happens while rows are being made */
} BokehLayerContext;

/* The planes of light, times the last plane. For a lens that is how much the layer hides of what is
 * behind; otherwise it is the weight that arrived. It goes on top of `under`, unless that is NULL.
 */
BokehRows *bokeh_layer_open (BokehLayerContext *context, BokehSide side, const BokehLayer *layer,
    const BokehLevel *level, BokehRows *under);
