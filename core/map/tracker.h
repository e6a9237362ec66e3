/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Follows a thing through a stream, by the picture's motion and the thing's depth. */

#pragma once

#include "map/motion.h"

/* All zeros is a valid start. */
typedef struct {
  BokehMotion motion;
  double start_x, start_y; /* It set out from this focus point. */
  double x, y;             /* The thing is here, from 0 to 1. */
  double value;            /* This is the thing's value in the map. */
  BokehShift speed;        /* The thing moves this far in a frame. */
  /* The search window is wider by this share while the thing is lost. */
  double widening;
  gboolean resumes; /* The next picture has another size, and the thing is still at `x` and `y`. */
} BokehTracker;

/* For a new tracker. It goes on from where the state has the thing, if that was being tracked. */
void bokeh_tracker_resume (BokehTracker *self, const BokehFocusState *state);

/* Takes the next picture, on the grid for motion, and its map, which keeps a row. Gives the thing's
 * value, which holds while it is hidden. */
double bokeh_tracker_follow (BokehTracker *self, const BokehPlane *brightness, BokehRows *map,
    const BokehSettings *settings, double fallback);
