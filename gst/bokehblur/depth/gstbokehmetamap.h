/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "bokehblur/depth/gstbokehdepth.h"

G_BEGIN_DECLS

/* Fills `map` from the meta that bokehmap has left on `frame`, if there is a sound one. */
void gst_bokeh_map_from_meta (
    GstBokehMap *map, GstBuffer *frame, GstVideoOrientationMethod orientation);

G_END_DECLS
