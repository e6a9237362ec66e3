/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the parts of a GstBokehDepth share: its pad, the pairing, and the following of seeks. */

#pragma once

#include "bokehblur/depth/gstbokehdepth.h"

GST_DEBUG_CATEGORY_EXTERN (gst_bokeh_depth_debug);
#define GST_CAT_DEFAULT gst_bokeh_depth_debug

/* In the video's running time, which is negative before a segment. */
#define NO_TIME GST_CLOCK_STIME_NONE

typedef struct {
  GstClockTimeDiff start, end;
} GstBokehSpan;

typedef struct {
  GstBokehMap map;
  GstBokehSpan span;
} GstBokehEntry;

/* The depth pad's stream. */
typedef struct {
  gboolean linked, flushing, started, ended;
  gboolean lap_ended; /* their segment is done, and a loop may bring another */
  GstSegment segment;
  GstBokehMap next;             /* without a buffer */
  GQueue queue;                 /* of entries */
  GstBokehEntry *current;       /* the latest that the video has reached */
  gboolean is_lent;             /* to the frame at hand */
  GstClockTimeDiff known_until; /* no map that starts earlier is still to come */
} GstBokehMaps;

typedef struct {
  gboolean flushing, ended;
  GstSegment segment;
  GstClockTimeDiff passed; /* no frame that starts earlier is still to come */
} GstBokehVideo;

typedef struct {
  int n_seeks;           /* that the video has been sent, and has not refused, in its stream */
  gboolean has_landed;   /* a segment has come since the latest */
  gboolean is_due;       /* the maps are to be sent after the next frame */
  GstClockTime place;    /* the stream time that they were last sent to, or none, */
  GstClockTimeDiff time; /* and the video's running time there */
  gboolean is_shift_due;
  GstClockTimeDiff shift; /* from the maps' running time to the video's */
} GstBokehFollowing;

typedef struct {
  gboolean is_known, is_live, is_video_live;
  GstClockTime least;
} GstBokehLatency;

struct GstBokehDepth {
  GstElement *element;
  GstPad *video_pad;

  GMutex lock; /* guards the rest */
  GCond changed;
  GstPad *pad;
  GstBokehMaps maps;
  GstBokehVideo video;
  GstBokehFollowing following;
  GstBokehLatency latency;
  gboolean is_paused;
  GstClockID alarm;
};

#define LOCK_FOR_SCOPE(depth)                                                                      \
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&(depth)->lock)

/* NO_TIME if there is none. */
GstClockTimeDiff gst_bokeh_running_time (const GstSegment *segment, GstClockTime position);
GstBokehSpan gst_bokeh_span_of (
    const GstSegment *segment, GstClockTime pts, GstClockTime duration, const GstVideoInfo *info);

/* A reference, or NULL. */
GstPad *gst_bokeh_depth_get_pad (GstBokehDepth *depth);

/* The rest need the lock. */
void gst_bokeh_depth_wake (GstBokehDepth *depth);
void gst_bokeh_depth_restart_maps (GstBokehDepth *depth);
void gst_bokeh_depth_drop_maps (GstBokehDepth *depth);

/* Moves on to the latest timed map that starts by `time`. */
void gst_bokeh_depth_pass (GstBokehDepth *depth, GstClockTimeDiff time);

/* These two take every event of their stream. */
void gst_bokeh_following_see_video (GstBokehFollowing *following, GstEvent *event);
void gst_bokeh_following_see_maps (GstBokehFollowing *following, GstEvent *event);

/* Sends the maps to the frame at `pts`. It lets go of the lock meanwhile. FALSE if the frame
 * lies before the start of its stream, so that the next must serve. */
gboolean gst_bokeh_depth_follow (GstBokehDepth *depth, GstClockTime pts);
