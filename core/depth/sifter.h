/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Halves a source, taking a share of each sample by its radius. */

#pragma once

#include "depth/ladder.h"

/* The first `n_planes` of `source`, which keeps BOKEH_SIEVE_ROWS, on `half`. Every sample gets a
 * share of at least `least`. */
BokehRows *bokeh_sift (BokehWorkspace *space, BokehRows *source, const BokehGrid *half,
    int n_planes, BokehRamp share, float least);
