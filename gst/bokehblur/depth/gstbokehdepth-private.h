/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the parts of a GstBokehDepth share: its pad, the pairing, and the following of seeks. */

#pragma once

#include "bokehblur/depth/gstbokehdepth.h"

GST_DEBUG_CATEGORY_EXTERN (gst_bokeh_depth_debug);
#define GST_CAT_DEFAULT gst_bokeh_depth_debug

/* Times are in the video's running time, which is negative before a segment. This stands for
 * none. */
#define NO_TIME GST_CLOCK_STIME_NONE

typedef struct {
  GstClockTimeDiff start, end;
} GstBokehSpan;

/* A queued map, and the times that it is for. */
typedef struct {
  GstBokehMap map;
  GstBokehSpan span;
} GstBokehEntry;

/* The depth pad's stream. */
typedef struct {
  gboolean linked, flushing, started, ended;
  /* Their segment is done, and a loop may bring another. */
  gboolean lap_ended;
  GstSegment segment;
  /* It describes the next map to arrive, and has no buffer. */
  GstBokehMap next;
  GQueue queue; /* It holds the entries that the video has not reached. */
  /* This is the latest that the video has reached. */
  GstBokehEntry *current;
  gboolean is_lent; /* The frame at hand is using that one. */
  /* No map that starts earlier is still to come. */
  GstClockTimeDiff known_until;
} GstBokehMaps;

/* The video's stream, as far as pairing needs it. */
typedef struct {
  gboolean flushing, ended;
  GstSegment segment;
  /* No frame that starts earlier is still to come. */
  GstClockTimeDiff passed;
} GstBokehVideo;

/* How far the maps have followed the video's seeks. */
typedef struct {
  /* The video has been sent this many in its stream, and has not refused them. */
  int n_seeks;
  gboolean has_landed; /* A segment has come since the latest. */
  /* The maps are to be sent to the place of the next frame. */
  gboolean is_due;
  /* They were last sent to this stream time, which may be none. */
  GstClockTime place;
  GstClockTimeDiff time; /* This was the video's running time there. */
  /* The shift is to be found from the maps' next segment. */
  gboolean is_shift_due;
  /* Adding this to the maps' running time gives the video's. */
  GstClockTimeDiff shift;
} GstBokehFollowing;

/* What the last latency query found. */
typedef struct {
  gboolean is_known, is_live, is_video_live;
  GstClockTime least;
} GstBokehLatency;

struct GstBokehDepth {
  GstElement *element;
  GstPad *video_pad;

  GMutex lock; /* It guards all that follows. */
  GCond changed;
  GstPad *pad;
  GstBokehMaps maps;
  GstBokehVideo video;
  GstBokehFollowing following;
  GstBokehLatency latency;
  gboolean is_paused;
  GstClockID alarm; /* It ends a live frame's wait for its map. */
};

#define LOCK_FOR_SCOPE(depth)                                                                      \
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&(depth)->lock)

/* Gives the signed running time of a position, or NO_TIME. */
GstClockTimeDiff gst_bokeh_running_time (const GstSegment *segment, GstClockTime position);
/* Gives the running times that a buffer covers. */
GstBokehSpan gst_bokeh_span_of (
    const GstSegment *segment, GstClockTime pts, GstClockTime duration, const GstVideoInfo *info);

/* Gives a reference to the depth pad, or NULL. */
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
