/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Reads a map that is painted with a colormap. */

#pragma once

#include "colour/light.h"
#include "map/colormaps.h"

/* For each small cube of colours, the linear function that gives their place on the colormap. */
typedef struct BokehColormapInverse BokehColormapInverse;

/* It is undefined until it has learnt a colormap. It returns NULL if memory runs out. */
BokehColormapInverse *bokeh_colormap_inverse_new (BokehArena *arena);
void bokeh_colormap_inverse_learn (BokehColormapInverse *self, const BokehColormap *colormap);

/* Gives each pixel's place on the colormap, from 0 to 1, which it may pass a little. */
BokehRows *bokeh_colormap_invert (BokehWorkspace *space, const BokehColormapInverse *inverse,
    const BokehLight *light, const BokehPicture *picture);
