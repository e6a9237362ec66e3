/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A formula's tables of running sums, for the band of rows that its taps reach. */

#pragma once

#include "methods/prefix/fixed-point.h"
#include "methods/prefix/formula.h"

typedef struct BokehTables BokehTables;

/* Outside `source` all is zero. Returns NULL if memory runs out. */
BokehTables *bokeh_tables_new (BokehWorkspace *space, const BokehFormula *formula,
    const BokehFixedPoint *fixed, BokehRows *source);

/* Makes the rows within the formula's reach of `y` valid. Going back starts the sums afresh. */
void bokeh_tables_move_to (BokehTables *tables, int y);

/* The word that `tap` reads for the first sample of the current row, in plane 0 and limb 0. The
 * row may be read from two blocks before the formula's reach to two blocks after it. */
const guint32 *bokeh_tables_locate (const BokehTables *tables, const BokehTap *tap);

/* Words from there to the same place in another plane and limb. */
int bokeh_tables_offset (const BokehTables *tables, int plane, int limb);
