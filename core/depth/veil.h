/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The layers in front of the focus at full size, enlarged only where sharp pixels need them. */

#pragma once

#include "base/blocks.h"
#include "base/rows.h"

typedef struct BokehVeil BokehVeil;

/* `near` is on `pixels` or at half size and keeps two rows, or is NULL if there are no such layers.
 * NULL if memory runs out. */
BokehVeil *bokeh_veil_new (BokehWorkspace *space, BokehRows *near, const BokehGrid *pixels);

/* The planes of a run that starts a block, until the next call. */
BokehPlanes bokeh_veil_get (BokehVeil *self, int y, BokehRun run);
