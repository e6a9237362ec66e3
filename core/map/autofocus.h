/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Finds what a map shows at the focus point, and glides there. */

#pragma once

#include "base/rows.h"

/* Gives the median around the point, in a window that grows until it holds more than holes. `map`
 * keeps a row. It leaves `value` alone if there are only holes. */
void bokeh_autofocus_measure (BokehRows *map, double focus_x, double focus_y, double *value);

/* The state of a glide, in the map's values. */
typedef struct {
  double value;  /* This is in focus now. */
  double target; /* The focus is on its way to this. */
  double x, y;   /* The target was measured at this focus point. */
  /* Since the map left the target, it has differed from it by at least this much. */
  double rival;
  /* That has lasted this many seconds. A brief change does not move the focus. */
  double age;
  double time_left; /* The value reaches the target in this many seconds. */
  BokehFocusOn on;  /* The target was found in this way. */
} BokehAutofocus;

/* Gives the value that is in focus after so many seconds, which are infinite at a fresh start. */
double bokeh_autofocus_follow (
    BokehAutofocus *self, const BokehSettings *settings, double measured, double seconds);
