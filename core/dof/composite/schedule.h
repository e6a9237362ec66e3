/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The scheduler blurs a level's slices on one side of the focus, and stacks them from far to near.
 * It makes a row of tiles at a time, and a tile takes all its slices while it is cached. */

#pragma once

#include "dof/blur/blur.h"
#include "dof/prepare/prepare.h"

/* What the stacks of one band share. */
typedef struct {
  BokehWorkspace *space; /* It belongs to the band's worker. */
  const BokehDofPlan *plan;
  const BokehPrepared *prepared;
  BokehCanvas canvas;
  int end; /* The band goes no further than this row of pixels. */
  /* It is set if memory runs out while rows are being made. */
  gboolean out_of_memory;
} BokehSchedule;

/* FALSE if memory runs out. */
gboolean bokeh_schedule_init (BokehSchedule *self, BokehWorkspace *space, const BokehDofPlan *plan,
    const BokehPrepared *prepared, int end);

/* Gives premultiplied light and its weight. For a lens that weight is the coverage, and otherwise
 * it is the weight that arrived. The slices go on top of `under`, which is on the level's grid or
 * is NULL. The first level's far stack is backed, and so has some weight everywhere. */
BokehRows *bokeh_schedule_open (
    BokehSchedule *schedule, const BokehLevel *level, BokehSide side, BokehRows *under);

/* Gives the least weight that a backed stack has. */
static inline float
bokeh_least_backing (const BokehDofPlan *plan)
{
  return plan->spread == BOKEH_SPREAD_LENS ? BOKEH_ENOUGH_COVER : BOKEH_OWN_WEIGHT;
}
