/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The foreground and background colour estimate. It gives every place the mean colours on the two
 * sides of the closest depth edges, which matting then explains its pixel by. */

#pragma once

#include "dof/prepass/prepass.h"

/* This many levels halve the largest picture down to one sample. */
#define BOKEH_ESTIMATE_LEVELS 16

typedef struct {
  /* These images are a pyramid, whose first level is the result. */
  BokehRows *levels[BOKEH_ESTIMATE_LEVELS];
  int n_levels;
} BokehColourEstimate;

/* Allocates the pyramid. It returns FALSE if memory runs out. */
gboolean bokeh_estimate_init (
    BokehColourEstimate *self, BokehWorkspace *space, const BokehPrepass *prepass);
/* Fills it for the scene, whose prepass has run. It returns FALSE if memory runs out. */
gboolean bokeh_estimate_find (const BokehColourEstimate *self, BokehWorkers *workers,
    const BokehScene *scene, const BokehPrepass *prepass);

/* Gives the input of matting for row `y` of `radii`, but for its light. It has cells only if the
 * plan mattes edges, and the caller takes them away outside the edgy tiles. */
BokehMixture bokeh_mixture_on_row (
    const BokehPrepass *prepass, const BokehColourEstimate *estimate, BokehRows *radii, int y);
