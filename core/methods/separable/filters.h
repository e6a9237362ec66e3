/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The two ways to run a set's factors. Both return NULL if memory runs out. */

#pragma once

#include "base/filter.h"
#include "methods/separable/factors.h"

/* As taps, down and then across. */
BokehFilter *bokeh_fir_filter_new (BokehArena *arena, const BokehFactors *factors,
    const BokehAperture *aperture, const BokehGrid *grid);

/* As banks of one-pole filters, each run forwards and backwards: the same cost at any radius. */
BokehFilter *bokeh_iir_filter_new (BokehArena *arena, const BokehFactors *factors,
    const BokehAperture *aperture, const BokehGrid *grid);
