/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The larger slices of the first level are drafted on the second, and redone only where the draft
 * bends too sharply for its grid. */

#pragma once

#include "dof/composite/schedule.h"
#include "resample/refine.h"

typedef struct {
  const BokehDofPlan *plan;
  const BokehPrepared *prepared;
  BokehSide side;
  BokehRows *layer; /* an image */
  BokehRefinement refinement;
} BokehDraft;

/* Both return FALSE if memory runs out. */
gboolean bokeh_draft_init (BokehDraft *self, BokehWorkspace *space, const BokehDofPlan *plan,
    const BokehPrepared *prepared, BokehSide side);
gboolean bokeh_draft_run (BokehDraft *self, BokehWorkers *workers);

static inline gboolean
bokeh_draft_is_used (const BokehDraft *draft)
{
  return bokeh_level_is_used (&draft->plan->draft, draft->prepared->fields, draft->side);
}

/* The finished layer of a draft that is used, on the first level's grid. */
BokehRows *bokeh_draft_open (const BokehDraft *self, BokehSchedule *schedule);
