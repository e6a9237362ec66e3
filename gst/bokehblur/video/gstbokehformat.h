/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* GStreamer's video formats, described for the core. */

#pragma once

#include "bokeh.h"

#include <gst/video/video.h>

G_BEGIN_DECLS

/* The part of a buffer that is blurred as one picture. */
typedef enum {
  GST_BOKEH_PART_FRAME,
  GST_BOKEH_PART_TOP_FIELD,
  GST_BOKEH_PART_BOTTOM_FIELD,
  GST_BOKEH_N_PARTS,
} GstBokehPart;

/* Names the cause if `query` offers only frames that are too large, since all that upstream can say
 * is "not negotiated". It may have something else to offer, so this is no error. */
void gst_bokeh_format_warn_if_too_large (GstElement *element, GstQuery *query);

/* Whether the core works on the format's own memory, and not on unpacked lines. */
gboolean gst_bokeh_format_is_direct (const GstVideoFormatInfo *finfo);

/* Whether the rows of `part` alternate in the buffer with those of the other field. */
gboolean gst_bokeh_part_is_woven (const GstVideoInfo *info, GstBokehPart part);

BokehFormat gst_bokeh_format_describe (const GstVideoInfo *info, GstBokehPart part);

/* As gst_video_info_from_caps(), which forgets all of a colorimetry that lacks its matrix. */
gboolean gst_bokeh_format_parse (GstVideoInfo *info, const GstCaps *caps);

/* What one eye sees of a stereo frame, or else the whole frame. */
typedef struct {
  /* It has the view's size and pixel aspect, but the frame's layout. */
  GstVideoInfo info;
  int x, y; /* The view's corner is here in the buffer. */
  BokehHalf half;
} GstBokehView;

#define GST_BOKEH_MAX_VIEWS 2

/* Fills in the views of a frame, and returns their number. */
int gst_bokeh_format_get_views (const GstVideoInfo *info, GstBokehView views[GST_BOKEH_MAX_VIEWS]);

G_END_DECLS
