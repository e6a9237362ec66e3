/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Finds what a map shows at the focus point, and glides there. */

#pragma once

#include "base/rows.h"

/* The median around the point, in a window that grows until it holds more than holes. `map` keeps a
 * row. Leaves `value` alone if there are only holes. */
void bokeh_autofocus_measure (BokehRows *map, double focus_x, double focus_y, double *value);

/* Where the focus is on its way to. */
typedef struct {
  double value, target;
  double x, y; /* the focus point that the target is from */
  double rival,
      age; /* the least that the map has differed by since it left the target, and for how long */
  double time_left; /* Seconds until the value is at the target. */
  BokehFocusOn on;  /* what the target was found by */
} BokehAutofocus;

/* Gives the value that is in focus after so many seconds, which are infinite at a fresh start. */
double bokeh_autofocus_follow (
    BokehAutofocus *self, const BokehSettings *settings, double measured, double seconds);
