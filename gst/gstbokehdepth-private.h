/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the two sides of a GstBokehDepth share: its pad, and the pairing of frames with maps. */

#pragma once

#include "gstbokehdepth.h"

/* In running time, which is negative before a segment. */
#define NO_TIME GST_CLOCK_STIME_NONE

typedef struct {
  GstClockTimeDiff start, end;
} GstBokehSpan;

typedef struct {
  GstBokehMap map;
  GstBokehSpan span;
} GstBokehEntry;

struct GstBokehDepth {
  GstElement *element;
  GstPad *video_pad;

  /* The depth pad's streaming thread's */
  GstSegment segment;
  GstVideoInfo info;

  GMutex lock; /* guards the rest */
  GCond changed;
  GstPad *pad;
  gboolean linked;
  GQueue queue;
  GstBokehEntry *current;
  GstClockTimeDiff known_until; /* no map that starts earlier is still to come */
  guint series;
  gboolean maps_flushing, maps_ended;

  gboolean video_flushing, video_ended;
  int n_seeks; /* flushing ones under way */
  gboolean knows_latency, is_live, is_paused;
  GstClockTime latency;
  GstClockID alarm;
};

#define LOCK_FOR_SCOPE(depth)                                                                      \
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&(depth)->lock)

/* These three need the lock. */
void gst_bokeh_depth_wake (GstBokehDepth *depth);
void gst_bokeh_depth_restart_maps (GstBokehDepth *depth);
void gst_bokeh_depth_drop_maps (GstBokehDepth *depth);

GstBokehSpan gst_bokeh_span_of (
    const GstSegment *segment, GstClockTime pts, GstClockTime duration, const GstVideoInfo *info);
