/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Reduces a source, taking a share of each sample by its radius. */

#pragma once

#include "depth/ladder.h"

typedef struct BokehSifter BokehSifter;

/* Halves `source` along x, into light, a weight, and radii unless it sifts the background.
 * Along y it halves by a tent, or quarters by a box, as `grid` says; `source` keeps
 * BOKEH_SIEVE_ROWS. NULL if memory runs out. */
BokehSifter *bokeh_sifter_new (BokehWorkspace *space, BokehRows *source, const BokehGrid *grid,
    BokehSifting sifting, BokehRamp share);

/* The result as a stage. */
BokehRows *bokeh_sifter_rows (BokehSifter *sifter);

/* Puts a row over an earlier one. `holds` is the blocks that may have anything but zeros, before
 * and after. */
void bokeh_sifter_overwrite (BokehSifter *self, int y, const BokehRow *out, BokehBlocks *holds);
