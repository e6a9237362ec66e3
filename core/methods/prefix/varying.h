/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The article's convolutions with a disc that varies: each pixel scatters its light over the disc
 * of its own radius, or gathers from it. The formulas are cached by radius. */

#pragma once

#include "base/rows.h"

typedef struct BokehVarying BokehVarying;

gboolean bokeh_varying_can_make (const BokehSettings *settings);

/* For the settings' spread, which is not the lens. NULL if memory runs out. */
BokehVarying *bokeh_varying_new (
    BokehArena *arena, const BokehFormat *format, const BokehSettings *settings, gboolean is_green);

/* `source` starts with `n_light` planes of light, a plane of ones, and one of radii with any sign.
 * The result is the light, a plane that is 1 where a pixel has only its own and 0 elsewhere, and
 * one of sharpness.  */
BokehRows *bokeh_varying_open (
    BokehWorkspace *space, const BokehVarying *varying, BokehRows *source, int n_light);
