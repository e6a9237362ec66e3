/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Checks that a buffer holds the frame that its caps promise. */

#pragma once

#include <gst/video/video.h>

G_BEGIN_DECLS

/* Makes `buffer` safe to map as `info`, by a copy if a plane is split over memories. Fails, with
 * the cause, if it is too short. */
gboolean gst_bokeh_buffer_admit (GstBuffer **buffer, const GstVideoInfo *info, GError **error);

/* Replaces `buffer` with a copy in one memory that belongs to no pool. */
gboolean gst_bokeh_buffer_detach (GstBuffer **buffer, GError **error);

/* Whether it holds no picture, and only says that time passes. */
gboolean gst_bokeh_buffer_is_gap (GstBuffer *buffer);

/* Whether an element that ignores video meta finds the planes where they are. */
gboolean gst_bokeh_buffer_has_default_layout (GstBuffer *buffer, const GstVideoInfo *info);

G_END_DECLS
