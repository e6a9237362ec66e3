/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Pictures for setting up: the map as it is used, or the picture tinted by what is in focus. */

#pragma once

#include "map/map.h"

/* The scene's light must be coded values without alpha. `radius` is the largest blur. */
gboolean bokeh_view_run (
    BokehView view, float radius, BokehWorkers *workers, const BokehScene *scene);
