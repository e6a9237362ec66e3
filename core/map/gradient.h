/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The maps that need no stream. */

#pragma once

#include "base/rows.h"

/* From 0 in the sharp zone to 1, on a picture's pixels: for the linear and radial sources. For any
 * other, all ones. */
BokehRows *bokeh_gradient_open (
    BokehWorkspace *space, const BokehFormat *format, const BokehSettings *settings, int step);
