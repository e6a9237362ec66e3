/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Clicks on the video, which come upstream from a sink. */

#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

/* Tells whether the event is a left click or a touch on the picture that passes `pad`, and where,
 * from 0 to 1. */
gboolean gst_bokeh_navigation_parse_click (GstEvent *event, GstPad *pad, double *x, double *y);

G_END_DECLS
