/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The texts of warnings about the settings or the map. Each function gives NULL if all is well, and
 * otherwise a text for the caller to free. */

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
