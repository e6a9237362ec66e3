/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Finds the farthest things in a map, whose blur `radius-mode=background` sets. */

#pragma once

#include "base/rows.h"

/* Moves `value` towards the least of the map's values, leaving out holes and a few outliers. It
 * glides for so many seconds, which are infinite at a fresh start. `map` keeps a row. */
void bokeh_farthest_follow (BokehRows *map, double seconds, double *value);
