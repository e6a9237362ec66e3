/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Stacks the slices of a picture, and puts its sharp pixels among them. */

#pragma once

#include "dof/composite/draft.h"

typedef struct {
  BokehRows *flat; /* opaque light on the first level's grid, in and around the changed tiles */
  BokehRows *fine; /* light and its shares on the pixels, in the fine tiles */
} BokehComposite;

/* `drafts` are those of the two sides. FALSE if memory runs out. */
gboolean bokeh_composite_open (BokehComposite *self, BokehSchedule *schedule,
    const BokehDraft *drafts, const BokehScene *scene);
