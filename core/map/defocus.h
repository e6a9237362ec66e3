/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The map as a signed radius for each pixel: positive behind the focus. */

#pragma once

#include "map/map.h"

/* For the picture at hand, and a largest blur of `radius`. */
BokehDefocus bokeh_defocus_for (const BokehMapReader *maps, float radius);

BokehRows *bokeh_defocus_open (
    BokehWorkspace *space, const BokehScene *scene, BokehDefocus defocus);
