/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Reduces a source, taking a share of each sample by its radius. */

#pragma once

#include "depth/ladder.h"

typedef struct BokehSifter BokehSifter;

/* Halves the first `n_planes` of `source` along x, with moments in place of radii. Along y it
 * halves them by a tent, or quarters them by a box, as `grid` says; `source` keeps
 * BOKEH_SIEVE_ROWS. Every sample gets a share of at least `least`. NULL if memory runs out. */
BokehSifter *bokeh_sifter_new (BokehWorkspace *space, BokehRows *source, const BokehGrid *grid,
    int n_planes, BokehRamp share, float least);

/* The result as a stage. */
BokehRows *bokeh_sifter_rows (BokehSifter *sifter);

/* Puts a row over an earlier one. `holds` is the blocks that may have anything but zeros, before
 * and after. */
void bokeh_sifter_overwrite (BokehSifter *self, int y, const BokehRow *out, BokehBlocks *holds);
