/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The maps that need no stream. */

#pragma once

#include "base/rows.h"

/* Gives the linear or the radial source, from 0 in the sharp zone to 1, on blocks of `step` pixels.
 * Any other source gives all ones. */
BokehRows *bokeh_gradient_open (
    BokehWorkspace *space, const BokehFormat *format, const BokehSettings *settings, int step);
