/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The video that the elements take. */

#pragma once

#include <gst/video/video.h>

G_BEGIN_DECLS

GstCaps *gst_bokeh_caps_of_frames (void);

/* The same, without fields that come one at a time. */
GstCaps *gst_bokeh_caps_of_maps (void);

G_END_DECLS
