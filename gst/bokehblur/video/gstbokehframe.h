/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Mapped frames, as the core's pictures. */

#pragma once

#include "bokehblur/video/gstbokehformat.h"

G_BEGIN_DECLS

void gst_bokeh_frame_copy (GstVideoFrame *out, const GstVideoFrame *in);

/* Lists the parts of `frame` that have rows, and returns their number. */
int gst_bokeh_frame_get_parts (const GstVideoFrame *frame, GstBokehPart parts[2]);

/* One view of one part of a frame. */
typedef struct {
  BokehPicture picture;
  GstVideoFrame *frame;
  /* A line callback packs or unpacks this part of each row. */
  GstVideoRectangle columns;
  /* Row y of the picture is row `first_row + y * row_step` of the frame. */
  int first_row, row_step;
} GstBokehPicture;

/* Makes an output if the frame is mapped for writing, and otherwise an input. `self` must then stay
 * in place. */
void gst_bokeh_picture_init (
    GstBokehPicture *self, GstVideoFrame *frame, const GstBokehView *view, GstBokehPart part);

G_END_DECLS
