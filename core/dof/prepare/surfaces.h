/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* From a picture to the rows of its layers. */

#pragma once

#include "dof/layers.h"
#include "dof/prepare/estimate.h"

/* On the grid that the plan splits on. Tiles that are not lit are black and in focus. */
BokehRows *bokeh_surfaces_open (BokehWorkspace *space, const BokehScene *scene,
    const BokehPrepass *prepass, const BokehColourEstimate *estimate);

/* With no prepass: each pixel is one surface, and the largest blur is `radius`. */
BokehRows *bokeh_surfaces_open_whole (BokehWorkspace *space, const BokehScene *scene, float radius);
