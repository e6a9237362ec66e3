/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A map's values, stretched over the picture. */

#pragma once

#include "map/map.h"

/* Gives the values on the picture's pixels, in the `wanted` tiles or everywhere if that is NULL. */
BokehRows *bokeh_map_stretch (
    BokehWorkspace *space, const BokehScene *scene, const BokehTiles *wanted);

/* Gives them on the pixels that the blur works on. A finer map is averaged. A coarser one is
 * refined only if those pixels are the picture's own. */
BokehRows *bokeh_map_stretch_working (BokehWorkspace *space, const BokehScene *scene);
