/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* One component of a picture, on its own grid and scaled as the light's `loads` say. */

#pragma once

#include "base/blocks.h"
#include "colour/light.h"

/* A `sibling`, if not NULL, is another component that is read in step with this one. They then
 * share the lines of the picture's callback. */
BokehRows *bokeh_component_open (BokehWorkspace *space, const BokehLight *light,
    const BokehPicture *picture, int index, BokehRows *sibling);

/* Puts a run of a row at the start of `dst`. */
void bokeh_component_load (BokehRows *rows, int y, float *dst, BokehRun run);

/* Gives the root of the mean square of each square of four samples. */
BokehRows *bokeh_component_halve (BokehWorkspace *space, BokehRows *source, const BokehGrid *grid);
