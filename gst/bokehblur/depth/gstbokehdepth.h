/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The depth pad: queues maps, and pairs them with frames. Thread-safe.
 *
 * The video leads. Frames and maps meet by running time. A seek goes to the video alone, and its
 * first frame afterwards sends the maps to that frame's place, so they never move unless it did. */

#pragma once

#include "common/gstbokehmeta.h"

#include <gst/video/video.h>

G_BEGIN_DECLS

typedef struct GstBokehDepth GstBokehDepth;

typedef enum {
  /* It came to the pad, and the properties say what it means. */
  GST_BOKEH_MAP_STREAMED,
  GST_BOKEH_MAP_META_MASK,
  GST_BOKEH_MAP_META_DISPARITY,
} GstBokehMapKind;

/* A map, or none if `buffer` is NULL. */
typedef struct {
  GstBuffer *buffer;
  GstVideoInfo info;
  GstVideoOrientationMethod orientation;
  guint origin; /* It changes with each link and with new caps. */
  /* It changes with each flush too, and smoothing must then start afresh. */
  guint series;
  GstBokehMapKind kind;
  /* This mask may come with a meta's disparity. Its buffer is the frame's. */
  GstBokehMetaMap people;
  gboolean is_pending; /* There is none, since bokehmap is still making it. */
} GstBokehMap;

/* `video_pad` is the element's sink pad. Neither is referenced. */
GstBokehDepth *gst_bokeh_depth_new (GstElement *element, GstPad *video_pad);
void gst_bokeh_depth_free (GstBokehDepth *depth);

/* Adds the pad to the element and returns it, or NULL if it has one already. */
GstPad *gst_bokeh_depth_request_pad (GstBokehDepth *depth, GstPadTemplate *template);
void gst_bokeh_depth_release_pad (GstBokehDepth *depth, GstPad *pad);

gboolean gst_bokeh_depth_is_linked (GstBokehDepth *depth);

/* Waits for the map of `frame`, and lends it until gst_bokeh_depth_give_back(), which must come
 * before the frame is pushed. Fails only when flushing. */
GstFlowReturn gst_bokeh_depth_pair (GstBokehDepth *depth, GstBuffer *frame,
    const GstVideoInfo *info, GstClockTime timeout, GstBokehMap *map);
void gst_bokeh_depth_give_back (GstBokehDepth *depth);

/* The element reports what happens to it: an event on its sink pad, before it is handled; a state
 * change, before it is made; and the video's latency, to which this adds the maps' and the wait. */
void gst_bokeh_depth_see_video_event (GstBokehDepth *depth, GstEvent *event);
void gst_bokeh_depth_see_transition (GstBokehDepth *depth, GstStateChange transition);
void gst_bokeh_depth_add_latency (GstBokehDepth *depth, GstQuery *query, GstClockTime timeout);

/* These go before and after the element sends an event up its own sink pad. */
void gst_bokeh_depth_begin_upstream_event (GstBokehDepth *depth, GstEvent *event);
void gst_bokeh_depth_end_upstream_event (GstBokehDepth *depth, GstEvent *event, gboolean handled);

G_END_DECLS
