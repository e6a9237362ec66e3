/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The video's side of a GstBokehDepth: waits for the map of each frame. */

#include "gstbokehdepth-private.h"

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

/* The newest map stays, for a still picture that is not sent again. */
void
gst_bokeh_depth_restart_maps (GstBokehDepth *depth)
{
  if (!g_queue_is_empty (&depth->queue) && !depth->current)
    depth->current = g_queue_pop_tail (&depth->queue);
  g_queue_clear_full (&depth->queue, free_entry);
  depth->known_until = NO_TIME;
  depth->maps_ended = FALSE;
  depth->series++;
  gst_bokeh_depth_wake (depth);
}

void
gst_bokeh_depth_drop_maps (GstBokehDepth *depth)
{
  gst_bokeh_depth_restart_maps (depth);
  g_clear_pointer (&depth->current, free_entry);
}

static GstClockTimeDiff
running_time (const GstSegment *segment, GstClockTime position)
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
    duration =
        info->fps_n > 0 ? gst_util_uint64_scale_int (GST_SECOND, info->fps_d, info->fps_n) : 0;

  GstClockTimeDiff a = running_time (segment, pts),
                   b = a == NO_TIME ? NO_TIME : running_time (segment, pts + duration);
  return (GstBokehSpan){ MIN (a, b), MAX (a, b) };
}

/* Moves on to the map for `time`, and says whether no better one can still come. Where either
 * stream has no times, each frame takes the next map, or when live the newest. */
static gboolean
advance (GstBokehDepth *depth, GstClockTimeDiff time)
{
  for (GstBokehEntry *next; (next = g_queue_peek_head (&depth->queue));) {
    gboolean by_order = time == NO_TIME || next->span.start == NO_TIME;

    if (!by_order && next->span.start > time)
      return TRUE;
    g_clear_pointer (&depth->current, free_entry);
    depth->current = g_queue_pop_head (&depth->queue);
    g_cond_broadcast (&depth->changed);
    if (by_order && (!depth->is_live || g_queue_is_empty (&depth->queue)))
      return TRUE;
  }
  return !depth->linked || depth->maps_ended || (time != NO_TIME && depth->known_until > time);
}

/* Returns FALSE once the deadline has passed. */
static gboolean
wait_on_clock (GstBokehDepth *depth, GstClock *clock, GstClockTime deadline)
{
  if (!clock || depth->is_paused || gst_clock_get_time (clock) >= deadline)
    return FALSE;

  GstClockID alarm = depth->alarm = gst_clock_new_single_shot_id (clock, deadline);
  g_mutex_unlock (&depth->lock);
  GstClockReturn result = gst_clock_id_wait (alarm, NULL);
  g_mutex_lock (&depth->lock);
  g_clear_pointer (&depth->alarm, gst_clock_id_unref);
  return result == GST_CLOCK_UNSCHEDULED;
}

static void
learn_latency (GstBokehDepth *depth, GstQuery *answered)
{
  gboolean is_live = FALSE;
  GstClockTime latency = 0;

  if (answered)
    gst_query_parse_latency (answered, &is_live, &latency, NULL);

  LOCK_FOR_SCOPE (depth);
  depth->knows_latency = TRUE;
  depth->is_live = is_live;
  depth->latency = latency;
}

GstFlowReturn
gst_bokeh_depth_pair (GstBokehDepth *depth, const GstSegment *segment, GstBuffer *frame,
    const GstVideoInfo *info, GstClockTime timeout, GstBokehMap *map)
{
  GstBokehSpan span =
      gst_bokeh_span_of (segment, GST_BUFFER_PTS (frame), GST_BUFFER_DURATION (frame), info);
  GstClockTimeDiff middle = span.start + (span.end - span.start) / 2;
  g_autoptr (GstClock) clock =
      span.start == NO_TIME ? NULL : gst_element_get_clock (depth->element);
  GstClockTime due = gst_element_get_base_time (depth->element) + MAX (span.start, 0);

  g_mutex_lock (&depth->lock);
  gboolean must_ask = !depth->knows_latency && depth->linked;
  g_mutex_unlock (&depth->lock);
  if (must_ask) {
    g_autoptr (GstQuery) query = gst_query_new_latency ();
    learn_latency (depth, gst_pad_peer_query (depth->video_pad, query) ? query : NULL);
  }

  /* During a seek the maps are already those of the new position, and this frame may not be. */
  LOCK_FOR_SCOPE (depth);
  while (!depth->video_flushing && (depth->n_seeks > 0 || !advance (depth, middle))) {
    if (depth->n_seeks > 0 || !depth->is_live)
      g_cond_wait (&depth->changed, &depth->lock);
    else if (!wait_on_clock (depth, clock, due + depth->latency + timeout))
      break;
  }
  if (depth->video_flushing)
    return GST_FLOW_FLUSHING;

  *map = depth->current ? depth->current->map : (GstBokehMap){ 0 };
  if (map->buffer)
    gst_buffer_ref (map->buffer);
  return GST_FLOW_OK;
}

void
gst_bokeh_depth_see_video_event (GstBokehDepth *depth, GstEvent *event)
{
  GstEventType type = GST_EVENT_TYPE (event);

  LOCK_FOR_SCOPE (depth);
  if (type == GST_EVENT_FLUSH_START || type == GST_EVENT_FLUSH_STOP)
    depth->video_flushing = type == GST_EVENT_FLUSH_START;
  if (type == GST_EVENT_EOS || type == GST_EVENT_FLUSH_STOP || type == GST_EVENT_STREAM_START)
    depth->video_ended = type == GST_EVENT_EOS;
  if (type == GST_EVENT_STREAM_START)
    depth->knows_latency = FALSE;
  gst_bokeh_depth_wake (depth);
}

void
gst_bokeh_depth_see_transition (GstBokehDepth *depth, GstStateChange transition)
{
  LOCK_FOR_SCOPE (depth);
  depth->is_paused = GST_STATE_TRANSITION_NEXT (transition) != GST_STATE_PLAYING;
  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED
      || transition == GST_STATE_CHANGE_PAUSED_TO_READY) {
    depth->video_flushing = transition == GST_STATE_CHANGE_PAUSED_TO_READY;
    depth->video_ended = FALSE;
  }
  gst_bokeh_depth_wake (depth);
}

void
gst_bokeh_depth_add_latency (GstBokehDepth *depth, GstQuery *query, GstClockTime timeout)
{
  GstClockTime least, most;
  gboolean is_live;

  learn_latency (depth, query);
  gst_query_parse_latency (query, &is_live, &least, &most);

  LOCK_FOR_SCOPE (depth);
  if (is_live && depth->linked)
    gst_query_set_latency (
        query, TRUE, least + timeout, GST_CLOCK_TIME_IS_VALID (most) ? most + timeout : most);
}

static gboolean
is_flushing_seek (GstEvent *event)
{
  GstSeekFlags flags = 0;

  if (GST_EVENT_TYPE (event) == GST_EVENT_SEEK)
    gst_event_parse_seek (event, NULL, NULL, &flags, NULL, NULL, NULL, NULL);
  return (flags & GST_SEEK_FLAG_FLUSH) != 0;
}

/* The maps go first, so that no frame from the new position meets a map from the old. A map's
 * source need not be seekable. */
void
gst_bokeh_depth_begin_upstream_event (GstBokehDepth *depth, GstEvent *event)
{
  g_mutex_lock (&depth->lock);
  g_autoptr (GstPad) pad = depth->pad ? gst_object_ref (depth->pad) : NULL;
  depth->n_seeks += is_flushing_seek (event);
  depth->video_ended &= !is_flushing_seek (event);
  g_mutex_unlock (&depth->lock);

  if (pad
      && (GST_EVENT_TYPE (event) == GST_EVENT_SEEK || GST_EVENT_TYPE (event) == GST_EVENT_LATENCY))
    gst_pad_push_event (pad, gst_event_ref (event));
}

void
gst_bokeh_depth_end_upstream_event (GstBokehDepth *depth, GstEvent *event)
{
  LOCK_FOR_SCOPE (depth);
  if (is_flushing_seek (event)) {
    depth->n_seeks--;
    gst_bokeh_depth_wake (depth);
  }
}

GstBokehDepth *
gst_bokeh_depth_new (GstElement *element, GstPad *video_pad)
{
  GstBokehDepth *depth = g_new0 (GstBokehDepth, 1);

  depth->element = element;
  depth->video_pad = video_pad;
  depth->known_until = NO_TIME;
  g_mutex_init (&depth->lock);
  g_cond_init (&depth->changed);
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
