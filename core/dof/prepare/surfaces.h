/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* From a picture to the rows of its field. */

#pragma once

#include "dof/field.h"
#include "dof/prepare/palette.h"

/* On the grid that the plan splits on. Tiles that are not lit are black and in focus. */
BokehRows *bokeh_surfaces_open (BokehWorkspace *space, const BokehScene *scene,
    const BokehChart *chart, const BokehPalette *palette);

/* With no chart: each pixel is one surface, and the largest blur is `radius`. */
BokehRows *bokeh_surfaces_open_whole (BokehWorkspace *space, const BokehScene *scene, float radius);
