/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Turns a picture and its prepass into the colour estimate and the layers, at each size that a
 * slice needs. */

#pragma once

#include "dof/layers.h"
#include "dof/prepare/estimate.h"

typedef struct {
  const BokehPrepass *prepass;
  BokehColourEstimate estimate;
  /* Each is half the size of the one before. */
  BokehLayers layer_images[BOKEH_MAX_LEVELS];
  int n_layer_images; /* The picture at hand needs this many of them. */
} BokehPrepared;

/* Allocates the images. It returns FALSE if memory runs out. */
gboolean bokeh_prepared_init (
    BokehPrepared *self, BokehWorkspace *space, const BokehPrepass *prepass);
/* Fills them for the scene. It returns FALSE if memory runs out. */
gboolean bokeh_prepare (BokehPrepared *self, BokehWorkers *workers, const BokehScene *scene);
