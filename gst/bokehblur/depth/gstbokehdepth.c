/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The video's side of a GstBokehDepth: waits for the map of each frame. */

#include "bokehblur/depth/gstbokehdepth-private.h"

GST_DEBUG_CATEGORY (gst_bokeh_depth_debug);

/* Containers round timestamps to this. */
#define ROUNDING GST_MSECOND

static void
free_entry (gpointer entry)
{
  gst_buffer_unref (((GstBokehEntry *) entry)->map.buffer);
  g_free (entry);
}

void
gst_bokeh_depth_wake (GstBokehDepth *depth)
{
  g_cond_broadcast (&depth->changed);
  if (depth->alarm)
    gst_clock_id_unschedule (depth->alarm);
}

/* A map stays, for a still picture that is not sent again. */
void
gst_bokeh_depth_restart_maps (GstBokehDepth *depth)
{
  GstBokehMaps *maps = &depth->maps;

  if (!maps->current)
    maps->current = g_queue_pop_tail (&maps->queue);
  if (maps->current)
    maps->current->span = (GstBokehSpan){ NO_TIME, NO_TIME };
  g_queue_clear_full (&maps->queue, free_entry);
  maps->known_until = NO_TIME;
  maps->ended = maps->lap_ended = FALSE;
  maps->next.series++;
  gst_bokeh_depth_wake (depth);
}

void
gst_bokeh_depth_drop_maps (GstBokehDepth *depth)
{
  gst_bokeh_depth_restart_maps (depth);
  g_clear_pointer (&depth->maps.current, free_entry);
  depth->maps.next.origin++;
  depth->following.place = GST_CLOCK_TIME_NONE;
  depth->following.shift = 0;
}

GstClockTimeDiff
gst_bokeh_running_time (const GstSegment *segment, GstClockTime position)
{
  guint64 time;

  if (segment->format != GST_FORMAT_TIME || !GST_CLOCK_TIME_IS_VALID (position))
    return NO_TIME;

  /* A reverse segment has to have a stop. */
  int sign = segment->rate < 0 && !GST_CLOCK_TIME_IS_VALID (segment->stop)
      ? 0
      : gst_segment_to_running_time_full (segment, GST_FORMAT_TIME, position, &time);
  return sign ? sign * (GstClockTimeDiff) time : NO_TIME;
}

GstBokehSpan
gst_bokeh_span_of (
    const GstSegment *segment, GstClockTime pts, GstClockTime duration, const GstVideoInfo *info)
{
  if (!GST_CLOCK_TIME_IS_VALID (duration))
    duration = info && info->fps_n > 0
        ? gst_util_uint64_scale_int (GST_SECOND, info->fps_d, info->fps_n)
        : 0;

  GstClockTimeDiff a = gst_bokeh_running_time (segment, pts),
                   b = a == NO_TIME ? NO_TIME : gst_bokeh_running_time (segment, pts + duration);
  return (GstBokehSpan){ MIN (a, b), MAX (a, b) };
}

static void
take_next (GstBokehDepth *depth)
{
  g_clear_pointer (&depth->maps.current, free_entry);
  depth->maps.current = g_queue_pop_head (&depth->maps.queue);
  g_cond_broadcast (&depth->changed);
}

void
gst_bokeh_depth_pass (GstBokehDepth *depth, GstClockTimeDiff time)
{
  for (const GstBokehEntry *next; (next = g_queue_peek_head (&depth->maps.queue))
       && next->span.start != NO_TIME && next->span.start <= time;)
    take_next (depth);
}

/* Moves on to the map for a frame, and says whether no better one can still come. Where either
 * stream has no times, each frame takes the next map, or when live the newest. */
static gboolean
advance (GstBokehDepth *depth, GstBokehSpan frame)
{
  const GstBokehMaps *maps = &depth->maps;
  GstClockTimeDiff middle = frame.start + (frame.end - frame.start) / 2;

  gst_bokeh_depth_pass (depth, middle);

  const GstBokehEntry *next = maps->queue.head ? maps->queue.head->data : NULL;
  if (next && (middle == NO_TIME || next->span.start == NO_TIME)) {
    do
      take_next (depth);
    while (depth->latency.is_live && maps->queue.length > 0);
    return TRUE;
  }
  if (next || !maps->linked || maps->ended
      || (maps->lap_ended && depth->video.segment.base <= maps->segment.base))
    return TRUE;

  /* A map with no duration that bears the frame's time was made for it. */
  GstBokehSpan latest = maps->current ? maps->current->span : (GstBokehSpan){ NO_TIME, NO_TIME };
  return middle != NO_TIME
      && (maps->known_until > middle
          || (latest.start == latest.end && latest.start >= frame.start - ROUNDING));
}

/* Returns FALSE once the deadline of a live stream has passed. `time` is running time. */
static gboolean
wait_for_maps (GstBokehDepth *depth, GstClockTimeDiff time, GstClockTime timeout)
{
  g_autoptr (GstClock) clock = gst_element_get_clock (depth->element);
  GstClockTime deadline =
      gst_element_get_base_time (depth->element) + MAX (time, 0) + depth->latency.least + timeout;

  /* Live maps come only once the pipeline plays, and a file can wait for that. */
  if (!depth->latency.is_live || (depth->is_paused && !depth->latency.is_video_live)) {
    g_cond_wait (&depth->changed, &depth->lock);
    return TRUE;
  }
  if (!clock || time == NO_TIME || depth->is_paused || gst_clock_get_time (clock) >= deadline)
    return FALSE;

  GstClockID alarm = depth->alarm = gst_clock_new_single_shot_id (clock, deadline);
  g_mutex_unlock (&depth->lock);
  GstClockReturn result = gst_clock_id_wait (alarm, NULL);
  g_mutex_lock (&depth->lock);
  g_clear_pointer (&depth->alarm, gst_clock_id_unref);
  return result == GST_CLOCK_UNSCHEDULED;
}

GstPad *
gst_bokeh_depth_get_pad (GstBokehDepth *depth)
{
  LOCK_FOR_SCOPE (depth);
  return depth->pad && depth->maps.linked ? gst_object_ref (depth->pad) : NULL;
}

/* As in an aggregator, only live branches count. No answer for the maps is taken as not live. */
void
gst_bokeh_depth_add_latency (GstBokehDepth *depth, GstQuery *query, GstClockTime timeout)
{
  g_autoptr (GstPad) pad = gst_bokeh_depth_get_pad (depth);
  g_autoptr (GstQuery) of_maps = gst_query_new_latency ();
  GstQuery *answers[] = { query, pad && gst_pad_peer_query (pad, of_maps) ? of_maps : NULL };
  GstClockTime least = 0, most = GST_CLOCK_TIME_NONE, own_least, own_most;
  gboolean is_live[2] = { FALSE };

  for (int i = 0; i < 2 && answers[i]; i++) {
    gst_query_parse_latency (answers[i], &is_live[i], &own_least, &own_most);
    least = is_live[i] ? MAX (least, own_least) : least;
    most = is_live[i] ? MIN (most, own_most) : most;
  }
  if (pad && (is_live[0] || is_live[1]))
    gst_query_set_latency (query, TRUE, least + timeout,
        GST_CLOCK_TIME_IS_VALID (most) ? MAX (most, least) + timeout : most);

  LOCK_FOR_SCOPE (depth);
  depth->latency =
      (GstBokehLatency){ depth->latency.is_known, is_live[0] || is_live[1], is_live[0], least };
  gst_bokeh_depth_wake (depth);
}

static void
ask_latency (GstBokehDepth *depth)
{
  g_autoptr (GstQuery) query = gst_query_new_latency ();

  depth->latency.is_known = TRUE;
  g_mutex_unlock (&depth->lock);
  if (!gst_pad_peer_query (depth->video_pad, query))
    gst_query_set_latency (query, FALSE, 0, GST_CLOCK_TIME_NONE);
  gst_bokeh_depth_add_latency (depth, query, 0);
  g_mutex_lock (&depth->lock);
}

gboolean
gst_bokeh_depth_is_linked (GstBokehDepth *depth)
{
  LOCK_FOR_SCOPE (depth);

  return depth->maps.linked;
}

GstFlowReturn
gst_bokeh_depth_pair (GstBokehDepth *depth, GstBuffer *frame, const GstVideoInfo *info,
    GstClockTime timeout, GstBokehMap *map)
{
  LOCK_FOR_SCOPE (depth);
  GstBokehSpan span = gst_bokeh_span_of (
      &depth->video.segment, GST_BUFFER_PTS (frame), GST_BUFFER_DURATION (frame), info);

  /* Anything may change while the lock is let go, so each step starts the checks again. */
  for (gboolean has_no_place = FALSE; !depth->video.flushing;) {
    if (!depth->latency.is_known && depth->maps.linked) {
      ask_latency (depth);
    } else if (depth->following.is_due && depth->maps.started && !has_no_place) {
      has_no_place = !gst_bokeh_depth_follow (depth, GST_BUFFER_PTS (frame));
    } else if (advance (depth, span) || !wait_for_maps (depth, span.start, timeout)) {
      GST_LOG_OBJECT (depth->element, "frame at %" GST_TIME_FORMAT " starts at %" GST_STIME_FORMAT,
          GST_TIME_ARGS (GST_BUFFER_PTS (frame)), GST_STIME_ARGS (span.start));
      *map = depth->maps.current ? depth->maps.current->map : (GstBokehMap){ 0 };
      if ((depth->maps.is_lent = map->buffer != NULL))
        gst_buffer_ref (map->buffer);
      return GST_FLOW_OK;
    }
  }
  return GST_FLOW_FLUSHING;
}

void
gst_bokeh_depth_give_back (GstBokehDepth *depth)
{
  LOCK_FOR_SCOPE (depth);
  depth->maps.is_lent = FALSE;
  g_cond_broadcast (&depth->changed);
}

void
gst_bokeh_depth_see_video_event (GstBokehDepth *depth, GstEvent *event)
{
  GstBokehVideo *video = &depth->video;
  GstClockTime pts, duration;

  LOCK_FOR_SCOPE (depth);
  gst_bokeh_following_see_video (&depth->following, event);
  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_FLUSH_START:
      video->flushing = TRUE;
      break;
    case GST_EVENT_FLUSH_STOP:
      *video = (GstBokehVideo){ .passed = NO_TIME };
      break;
    case GST_EVENT_STREAM_START:
      video->ended = depth->latency.is_known = FALSE;
      break;
    case GST_EVENT_SEGMENT:
      gst_event_copy_segment (event, &video->segment);
      break;
    case GST_EVENT_GAP:
      gst_event_parse_gap (event, &pts, &duration);
      video->passed = gst_bokeh_span_of (&video->segment, pts, duration, NULL).end;
      gst_bokeh_depth_pass (depth, video->passed);
      break;
    case GST_EVENT_EOS:
      video->ended = TRUE;
      break;
    default:
      break;
  }
  gst_bokeh_depth_wake (depth);
}

void
gst_bokeh_depth_see_transition (GstBokehDepth *depth, GstStateChange transition)
{
  LOCK_FOR_SCOPE (depth);
  depth->is_paused = GST_STATE_TRANSITION_NEXT (transition) != GST_STATE_PLAYING;
  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED
      || transition == GST_STATE_CHANGE_PAUSED_TO_READY)
    depth->video = (GstBokehVideo){ .flushing = transition == GST_STATE_CHANGE_PAUSED_TO_READY,
      .passed = NO_TIME };
  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY)
    depth->following = (GstBokehFollowing){ .place = GST_CLOCK_TIME_NONE };
  gst_bokeh_depth_wake (depth);
}

GstBokehDepth *
gst_bokeh_depth_new (GstElement *element, GstPad *video_pad)
{
  GstBokehDepth *depth = g_new0 (GstBokehDepth, 1);

  depth->element = element;
  depth->video_pad = video_pad;
  depth->video.passed = NO_TIME;
  g_mutex_init (&depth->lock);
  g_cond_init (&depth->changed);
  gst_bokeh_depth_drop_maps (depth);
  return depth;
}

void
gst_bokeh_depth_free (GstBokehDepth *depth)
{
  gst_bokeh_depth_drop_maps (depth);
  g_cond_clear (&depth->changed);
  g_mutex_clear (&depth->lock);
  g_free (depth);
}
