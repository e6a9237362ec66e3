/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Steps 1 to 5 of the model. Takes a picture and its map, and gives the fields and sharp surfaces.
 */

#pragma once

#include "dof/prepare/inpaint.h"
#include "map/map.h"

typedef struct {
  const BokehDofPlan *plan;
  BokehSeeds seeds;
  BokehPrepared prepared; /* the result */
} BokehPreparer;

/* Both return FALSE if memory runs out. */
gboolean bokeh_preparer_init (BokehPreparer *self, BokehWorkspace *space, const BokehDofPlan *plan);
gboolean bokeh_prepare (BokehPreparer *self, BokehWorkers *workers, const BokehScene *scene);
