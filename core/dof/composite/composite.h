/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Stacks the slices of a picture, and puts its sharp pixels among them. */

#pragma once

#include "dof/composite/schedule.h"

typedef struct {
  BokehRows *flat; /* opaque light on the first level's grid, in and around the changed tiles */
  /* Light and its shares on the pixels, in the fine tiles. At a working size, the light is defined
   * in all the changed tiles. */
  BokehRows *fine;
  BokehRows *input; /* The light before the blur, in the fine tiles. */
  BokehRows *near; /* The near field's stack on the first level's grid, or NULL if there is none. */
} BokehComposite;

/* FALSE if memory runs out. */
gboolean bokeh_composite_open (
    BokehComposite *self, BokehSchedule *schedule, const BokehScene *scene);
