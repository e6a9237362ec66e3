/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Takes a picture and its prepass, and gives its estimate and its fields. */

#pragma once

#include "dof/layers.h"
#include "dof/prepare/estimate.h"

typedef struct {
  const BokehPrepass *prepass;
  BokehColourEstimate estimate;
  BokehLayers layer_images[BOKEH_MAX_LEVELS];
  int n_layer_images; /* that this picture needs */
} BokehPrepared;

/* Both return FALSE if memory runs out. */
gboolean bokeh_prepared_init (
    BokehPrepared *self, BokehWorkspace *space, const BokehPrepass *prepass);
gboolean bokeh_prepare (BokehPrepared *self, BokehWorkers *workers, const BokehScene *scene);
