/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A map's values, stretched over the picture. */

#pragma once

#include "map/map.h"

/* On the picture's pixels, in the `wanted` tiles or everywhere if that is NULL. */
BokehRows *bokeh_map_stretch (
    BokehWorkspace *space, const BokehScene *scene, const BokehTiles *wanted);

/* On the pixels that the blur works on. A map that is finer than those is averaged, and one that is
 * coarser is not refined unless they are the picture's own. */
BokehRows *bokeh_map_stretch_working (BokehWorkspace *space, const BokehScene *scene);
