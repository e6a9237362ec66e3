/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gstbokehdepth.h"

#include "gstbokehframe.h"

#define MAX_QUEUED 4

/* In running time, which is negative before a segment. */
#define NO_TIME GST_CLOCK_STIME_NONE

typedef struct {
  GstClockTimeDiff start, end;
} Span;

typedef struct {
  GstBokehMap map;
  Span span;
} Entry;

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
  Entry *current;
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

static void
free_entry (gpointer entry)
{
  gst_buffer_unref (((Entry *) entry)->map.buffer);
  g_free (entry);
}

static void
wake (GstBokehDepth *depth)
{
  g_cond_broadcast (&depth->changed);
  if (depth->alarm)
    gst_clock_id_unschedule (depth->alarm);
}

/* The newest map stays, for a still picture that is not sent again. */
static void
restart_maps (GstBokehDepth *depth)
{
  if (!g_queue_is_empty (&depth->queue) && !depth->current)
    depth->current = g_queue_pop_tail (&depth->queue);
  g_queue_clear_full (&depth->queue, free_entry);
  depth->known_until = NO_TIME;
  depth->maps_ended = FALSE;
  depth->series++;
  wake (depth);
}

static void
drop_maps (GstBokehDepth *depth)
{
  restart_maps (depth);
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

static Span
span_of (
    const GstSegment *segment, GstClockTime pts, GstClockTime duration, const GstVideoInfo *info)
{
  if (!GST_CLOCK_TIME_IS_VALID (duration))
    duration =
        info->fps_n > 0 ? gst_util_uint64_scale_int (GST_SECOND, info->fps_d, info->fps_n) : 0;

  GstClockTimeDiff a = running_time (segment, pts),
                   b = a == NO_TIME ? NO_TIME : running_time (segment, pts + duration);
  return (Span){ MIN (a, b), MAX (a, b) };
}

/* The maps' side */

static GstFlowReturn
chain (GstPad *pad, GstObject *parent, GstBuffer *buffer)
{
  GstBokehDepth *depth = gst_pad_get_element_private (pad);
  g_autoptr (GstBuffer) map = buffer;
  g_autoptr (GError) error = NULL;

  if (GST_VIDEO_INFO_FORMAT (&depth->info) == GST_VIDEO_FORMAT_UNKNOWN)
    return GST_FLOW_NOT_NEGOTIATED;
  if (depth->segment.format != GST_FORMAT_TIME) {
    GST_ELEMENT_ERROR (depth->element, STREAM, FORMAT, ("The depth stream is not in time format"),
        ("With appsrc, set format=time"));
    return GST_FLOW_ERROR;
  }
  if (!gst_bokeh_buffer_check (map, &depth->info, &error)) {
    GST_ELEMENT_ERROR (
        depth->element, STREAM, FORMAT, ("Bad depth map: %s", error->message), (NULL));
    return GST_FLOW_ERROR;
  }

  LOCK_FOR_SCOPE (depth);
  while (depth->queue.length >= MAX_QUEUED && !depth->maps_flushing && !depth->video_ended)
    g_cond_wait (&depth->changed, &depth->lock);
  if (depth->maps_flushing || depth->video_ended)
    return depth->maps_flushing ? GST_FLOW_FLUSHING : GST_FLOW_EOS;

  Entry *entry = g_new (Entry, 1);
  entry->span =
      span_of (&depth->segment, GST_BUFFER_PTS (map), GST_BUFFER_DURATION (map), &depth->info);
  entry->map = (GstBokehMap){ g_steal_pointer (&map), depth->info, depth->series };
  depth->known_until = MAX (depth->known_until, entry->span.end);
  g_queue_push_tail (&depth->queue, entry);
  wake (depth);
  return GST_FLOW_OK;
}

/* Nothing from this pad goes downstream. */
static gboolean
take_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  GstBokehDepth *depth = gst_pad_get_element_private (pad);
  g_autoptr (GstEvent) owned = event;
  GstClockTime pts, duration;
  GstCaps *caps;

  LOCK_FOR_SCOPE (depth);
  switch (GST_EVENT_TYPE (owned)) {
    case GST_EVENT_CAPS:
      gst_event_parse_caps (event, &caps);
      depth->series++;
      return gst_video_info_from_caps (&depth->info, caps);
    case GST_EVENT_SEGMENT:
      gst_event_copy_segment (event, &depth->segment);
      depth->maps_ended = FALSE;
      break;
    case GST_EVENT_GAP:
      gst_event_parse_gap (event, &pts, &duration);
      Span gap = span_of (&depth->segment, pts, duration, &depth->info);
      depth->known_until = MAX (depth->known_until, gap.end);
      break;
    case GST_EVENT_EOS:
    case GST_EVENT_SEGMENT_DONE:
    case GST_EVENT_STREAM_GROUP_DONE:
      depth->maps_ended = TRUE;
      break;
    case GST_EVENT_FLUSH_START:
      depth->maps_flushing = TRUE;
      break;
    case GST_EVENT_FLUSH_STOP:
      depth->maps_flushing = FALSE;
      restart_maps (depth);
      break;
    default:
      break;
  }
  wake (depth);
  return TRUE;
}

static gboolean
answer_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  switch (GST_QUERY_TYPE (query)) {
    case GST_QUERY_ALLOCATION:
      gst_query_add_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL);
      return TRUE;
    case GST_QUERY_CAPS:
    case GST_QUERY_ACCEPT_CAPS:
      gst_bokeh_format_warn_if_too_large (GST_ELEMENT (parent), query);
      return gst_pad_query_default (pad, parent, query);
    default:
      return FALSE;
  }
}

static gboolean
activate (GstPad *pad, GstObject *parent, GstPadMode mode, gboolean active)
{
  GstBokehDepth *depth = gst_pad_get_element_private (pad);

  LOCK_FOR_SCOPE (depth);
  if (active) {
    gst_segment_init (&depth->segment, GST_FORMAT_TIME);
    gst_video_info_init (&depth->info);
  }
  depth->maps_flushing = !active;
  drop_maps (depth);
  return mode == GST_PAD_MODE_PUSH;
}

static void
set_linked (GstBokehDepth *depth, gboolean linked)
{
  g_mutex_lock (&depth->lock);
  gboolean changes_latency = depth->is_live && depth->linked != linked;
  depth->linked = linked;
  if (!linked)
    drop_maps (depth);
  g_mutex_unlock (&depth->lock);

  if (changes_latency)
    gst_element_post_message (
        depth->element, gst_message_new_latency (GST_OBJECT (depth->element)));
}

static void
on_linked (GstPad *pad, GstPad *peer, gpointer depth)
{
  set_linked (depth, TRUE);
}

static void
on_unlinked (GstPad *pad, GstPad *peer, gpointer depth)
{
  set_linked (depth, FALSE);
}

GstPad *
gst_bokeh_depth_request_pad (GstBokehDepth *depth, GstPadTemplate *template)
{
  g_mutex_lock (&depth->lock);
  GstPad *pad = depth->pad ? NULL : (depth->pad = gst_pad_new_from_template (template, "depth"));
  g_mutex_unlock (&depth->lock);

  if (!pad)
    return NULL;
  gst_pad_set_element_private (pad, depth);
  gst_pad_set_chain_function (pad, chain);
  gst_pad_set_event_function (pad, take_event);
  gst_pad_set_query_function (pad, answer_query);
  gst_pad_set_activatemode_function (pad, activate);
  GST_PAD_SET_ACCEPT_TEMPLATE (pad);
  /* So that caps written by hand, for appsrc, need no frame rate. */
  GST_PAD_SET_ACCEPT_INTERSECT (pad);
  g_signal_connect (pad, "linked", G_CALLBACK (on_linked), depth);
  g_signal_connect (pad, "unlinked", G_CALLBACK (on_unlinked), depth);
  gst_element_add_pad (depth->element, pad);
  return pad;
}

void
gst_bokeh_depth_release_pad (GstBokehDepth *depth, GstPad *pad)
{
  g_autoptr (GstPad) held = gst_object_ref (pad);

  gst_pad_set_active (held, FALSE);
  gst_element_remove_pad (depth->element, held);
  g_signal_handlers_disconnect_by_data (held, depth);

  LOCK_FOR_SCOPE (depth);
  depth->pad = NULL;
}

/* The video's side */

/* Moves on to the map for `time`, and says whether no better one can still come. Where either
 * stream has no times, each frame takes the next map, or when live the newest. */
static gboolean
advance (GstBokehDepth *depth, GstClockTimeDiff time)
{
  for (Entry *next; (next = g_queue_peek_head (&depth->queue));) {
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
  Span span = span_of (segment, GST_BUFFER_PTS (frame), GST_BUFFER_DURATION (frame), info);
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
  wake (depth);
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
  wake (depth);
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
    wake (depth);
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
  drop_maps (depth);
  g_cond_clear (&depth->changed);
  g_mutex_clear (&depth->lock);
  g_free (depth);
}
