/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A depth network puts a head at another depth than its body, and hair at the wall's. With a mask,
 * each person gets one depth. */

#pragma once

#include "base/workers.h"

typedef struct {
  BokehRows *depth, *mask; /* These images each have their own size. */
  BokehRows *merged;       /* This image is as fine as either. */
} BokehPeople;

/* Gives the grid of the merged map. */
BokehGrid bokeh_people_grid (const BokehGrid *depth, const BokehMask *mask);

/* Both return FALSE if memory runs out. */
gboolean bokeh_people_init (
    BokehPeople *self, BokehWorkspace *space, const BokehGrid *depth, const BokehMask *mask);

/* `depth` must be filled in, with no holes. `half` is the part of the mask that lies over the
 * picture. If `mode` has no depth, the people get the value that is sharp. */
gboolean bokeh_people_merge (const BokehPeople *self, BokehWorkers *workers, const BokehMask *mask,
    BokehHalf half, BokehDepthMode mode);
