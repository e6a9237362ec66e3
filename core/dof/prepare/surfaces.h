/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Mattes a picture into rows of its two layers. The arithmetic is in kernels/matting.h and
 * kernels/split.h. */

#pragma once

#include "dof/layers.h"
#include "dof/prepare/estimate.h"

/* Gives the layers on the grid that the plan splits on. Tiles that are not lit are black and in
 * focus. */
BokehRows *bokeh_surfaces_open (BokehWorkspace *space, const BokehScene *scene,
    const BokehPrepass *prepass, const BokehColourEstimate *estimate);

/* Gives each pixel as one surface, with no prepass. The largest blur is `radius` pixels. */
BokehRows *bokeh_surfaces_open_whole (BokehWorkspace *space, const BokehScene *scene, float radius);
