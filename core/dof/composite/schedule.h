/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The scheduler. Takes a level's layers, and gives its slices on one side, stacked far to near.
 * Rows are made a row of tiles at a time, and a tile takes all its slices while it is cached. */

#pragma once

#include "dof/blur/blur.h"
#include "dof/prepare/prepare.h"

/* What the stacks of one band share. */
typedef struct {
  BokehWorkspace *space; /* a worker's */
  const BokehDofPlan *plan;
  const BokehPrepared *prepared;
  BokehCanvas canvas;
  int end;                /* the furthest that the band may go, in rows of pixels */
  gboolean out_of_memory; /* set if that happens while rows are being made */
} BokehSchedule;

/* FALSE if memory runs out. */
gboolean bokeh_schedule_init (BokehSchedule *self, BokehWorkspace *space, const BokehDofPlan *plan,
    const BokehPrepared *prepared, int end);

/* The planes of light, times the last plane. For a lens that is the coverage; otherwise it is the
 * weight that arrived. The slices go on top of `under`, which is on the level's grid, or is NULL.
 * The first level's far stack is backed,
 * and so has some weight everywhere. */
BokehRows *bokeh_schedule_open (
    BokehSchedule *schedule, const BokehLevel *level, BokehSide side, BokehRows *under);

/* The least weight of a backed stack. */
static inline float
bokeh_least_backing (const BokehDofPlan *plan)
{
  return plan->spread == BOKEH_SPREAD_LENS ? BOKEH_ENOUGH_COVER : BOKEH_OWN_WEIGHT;
}
