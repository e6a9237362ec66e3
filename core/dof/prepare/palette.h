/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The colours of the two sides of the closest edges, for every place in the picture. */

#pragma once

#include "dof/chart/chart.h"

/* Enough to halve the largest picture down to one sample. */
#define BOKEH_PALETTE_LEVELS 16

typedef struct {
  BokehRows *levels[BOKEH_PALETTE_LEVELS]; /* images; the first is the result */
  int n_levels;
} BokehPalette;

/* Both return FALSE if memory runs out. */
gboolean bokeh_palette_init (BokehPalette *self, BokehWorkspace *space, const BokehChart *chart);
gboolean bokeh_palette_find (const BokehPalette *self, BokehWorkers *workers,
    const BokehScene *scene, const BokehChart *chart);

/* All but the light of row `y` of `radii`, which the chart opened. It has no cells unless
 * the plan unmixes, and the caller takes them away outside edgy tiles. */
BokehMixture bokeh_mixture_on_row (
    const BokehChart *chart, const BokehPalette *palette, BokehRows *radii, int y);
