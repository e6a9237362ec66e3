/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The near stack at full size, enlarged only where sharp pixels need them. */

#pragma once

#include "base/blocks.h"
#include "base/rows.h"

typedef struct BokehNearView BokehNearView;

/* `near` is on `pixels` or at half size and keeps two rows, or is NULL if there is none.
 * NULL if memory runs out. */
BokehNearView *bokeh_near_view_new (
    BokehWorkspace *space, BokehRows *near, const BokehGrid *pixels);

/* The planes of a run that starts a block, until the next call. */
BokehPlanes bokeh_near_view_get (BokehNearView *self, int y, BokehRun run);
