/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Lays a map as its video lies, by their image-orientation tags and their shapes. */

#pragma once

#include "bokeh.h"

#include <gst/video/video.h>

G_BEGIN_DECLS

/* Stands for a stream that has no such tag. */
#define GST_BOKEH_UNTAGGED GST_VIDEO_ORIENTATION_AUTO

/* Updates `orientation` from any event of its stream. */
void gst_bokeh_orientation_follow (GstVideoOrientationMethod *orientation, GstEvent *event);

/* Gives the turn from the axes on screen to those in memory. */
BokehTurn gst_bokeh_orientation_get_turn (GstVideoOrientationMethod orientation);

/* Gives the turn from the video's stored axes to the map's. */
BokehTurn gst_bokeh_orientation_match (const GstVideoInfo *map, GstVideoOrientationMethod of_map,
    const GstVideoInfo *video, GstVideoOrientationMethod of_video);

/* Gives the width over the height, with the pixel aspect applied. */
double gst_bokeh_aspect_of (const GstVideoInfo *info);

/* Whether one shape is the other on its side, and they are far enough from square to tell. */
gboolean gst_bokeh_aspects_are_crossed (double a, double b);

G_END_DECLS
