/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Buffers and mapped frames, as the core's pictures. */

#pragma once

#include "bokehblur/video/gstbokehformat.h"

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

void gst_bokeh_frame_copy (GstVideoFrame *out, const GstVideoFrame *in);

/* Lists the parts of `frame` that have rows, and returns their number. */
int gst_bokeh_frame_get_parts (const GstVideoFrame *frame, GstBokehPart parts[2]);

typedef struct {
  BokehPicture picture;
  GstVideoFrame *frame;
  GstVideoRectangle columns;
  int first_row, row_step;
} GstBokehPicture;

/* An output if the frame is mapped for writing, else an input. `self` must then stay in place. */
void gst_bokeh_picture_init (
    GstBokehPicture *self, GstVideoFrame *frame, const GstBokehView *view, GstBokehPart part);

G_END_DECLS
