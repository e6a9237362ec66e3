/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Steps 1 to 3 of the model. Takes a picture and its map, and gives their field at full size. */

#pragma once

#include "dof/field.h"
#include "map/map.h"

/* `radius` is the largest blur. Unless it `unmixes`, each pixel is one surface. */
BokehRows *bokeh_surfaces_open (
    BokehWorkspace *space, const BokehScene *scene, float radius, gboolean unmixes);
