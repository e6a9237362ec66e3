/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A map's values, stretched over the picture's pixels. */

#pragma once

#include "map/map.h"

BokehRows *bokeh_map_stretch (BokehWorkspace *space, const BokehScene *scene);
