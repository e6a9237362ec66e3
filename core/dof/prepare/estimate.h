/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The colours of the two sides of the closest edges, for every place in the picture. */

#pragma once

#include "dof/prepass/prepass.h"

/* Enough to halve the largest picture down to one sample. */
#define BOKEH_ESTIMATE_LEVELS 16

typedef struct {
  BokehRows *levels[BOKEH_ESTIMATE_LEVELS]; /* images; the first is the result */
  int n_levels;
} BokehColourEstimate;

/* Both return FALSE if memory runs out. */
gboolean bokeh_estimate_init (
    BokehColourEstimate *self, BokehWorkspace *space, const BokehPrepass *prepass);
gboolean bokeh_estimate_find (const BokehColourEstimate *self, BokehWorkers *workers,
    const BokehScene *scene, const BokehPrepass *prepass);

/* All but the light of row `y` of `radii`, which the prepass opened. It has no cells unless
 * the plan mattes_edges, and the caller takes them away outside edgy tiles. */
BokehMixture bokeh_mixture_on_row (
    const BokehPrepass *prepass, const BokehColourEstimate *estimate, BokehRows *radii, int y);
