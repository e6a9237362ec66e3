/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* How bright the picture is, at each pixel and under each value of a smaller map. */

#pragma once

#include "base/workers.h"
#include "colour/light.h"

/* Gives the component that stands for brightness, on the pixels. */
BokehRows *bokeh_brightness_open (
    BokehWorkspace *space, const BokehLight *light, const BokehPicture *picture);

/* Fills the image `guide` with its means. FALSE if memory runs out. */
gboolean bokeh_guide_measure (
    BokehWorkers *workers, BokehRows *guide, const BokehLight *light, const BokehPicture *picture);
