/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Enlarging a halved picture spreads a sharp thing a pixel past its outline. This takes that back,
 * as step 8 of dof/model.h says. */

#pragma once

#include "colour/light.h"

typedef struct BokehOutline BokehOutline;

/* Both stages have a sample for each square of four pixels. An outline lies where `sharpness`
 * changes by more than `step`. NULL if memory runs out. */
BokehOutline *bokeh_outline_new (
    BokehWorkspace *space, BokehRows *sharpness, float step, BokehRows *coded);

/* Changes row `y` of component `index` in place. `original` is that component before the blur. */
void bokeh_outline_trim (BokehOutline *self, BokehRows *original, int index, int y, float *row);
