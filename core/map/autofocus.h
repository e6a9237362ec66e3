/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Finds what a map shows at the focus point. */

#pragma once

#include "base/rows.h"

/* The median around the point, in a window that grows until it holds more than holes. `map` keeps a
 * row. Leaves `value` alone if there are only holes. */
void bokeh_autofocus_measure (BokehRows *map, double focus_x, double focus_y, double *value);
