/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Mapped frames, as the core's pictures. */

#pragma once

#include "bokehblur/video/gstbokehformat.h"

G_BEGIN_DECLS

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
