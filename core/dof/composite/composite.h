/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Stacks the slices of a picture, and puts its sharp pixels among them. */

#pragma once

#include "dof/composite/schedule.h"

typedef struct {
  /* This is opaque light on the first level's grid, in and around the changed tiles. */
  BokehRows *flat;
  /* This is light and the planes of working/shares.h on the pixels, in the fine tiles. At a working
   * size, the light is defined in all the changed tiles. */
  BokehRows *fine;
  BokehRows *input; /* The light before the blur, in the fine tiles. */
  BokehRows *near; /* The near field's stack on the first level's grid, or NULL if there is none. */
} BokehComposite;

/* Opens the stages for one band. It returns FALSE if memory runs out. */
gboolean bokeh_composite_open (
    BokehComposite *self, BokehSchedule *schedule, const BokehScene *scene);
