/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What is doubtful about the settings or the map, in words. Each gives NULL if nothing is. */

#pragma once

#include "bokeh.h"

#include <gst/video/video.h>

G_BEGIN_DECLS

char *gst_bokeh_warning_about_method (const BokehSettings *settings);
char *gst_bokeh_warning_about_alpha (const BokehSettings *settings, const GstVideoInfo *video);
char *gst_bokeh_warning_about_aspect (
    const GstVideoInfo *map, BokehTurn turn, const GstVideoInfo *video);
char *gst_bokeh_warning_about_values (const BokehMapReading *reading, const GstVideoInfo *map);

G_END_DECLS
