/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Reads a map that is painted with a colormap. */

#pragma once

#include "colour/light.h"
#include "map/colormaps.h"

/* For each small cube of colours, the linear function that gives their place on the colormap. */
typedef struct BokehUnpainter BokehUnpainter;

/* Undefined until it has learnt a colormap. NULL if memory runs out. */
BokehUnpainter *bokeh_unpainter_new (BokehArena *arena);
void bokeh_unpainter_learn (BokehUnpainter *self, const BokehColormap *colormap);

/* Places from 0 to 1, give or take a little. */
BokehRows *bokeh_unpaint (BokehWorkspace *space, const BokehUnpainter *unpainter,
    const BokehLight *light, const BokehPicture *picture);
