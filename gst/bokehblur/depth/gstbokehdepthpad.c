/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The maps' side of a GstBokehDepth: the pad, which queues them. */

#include "bokehblur/depth/gstbokehdepth-private.h"
#include "bokehblur/video/gstbokehbuffer.h"
#include "bokehblur/video/gstbokehformat.h"
#include "common/gstbokehorientation.h"

#define MAX_QUEUED 4

/* Besides those: the current map, and one that a frame is still using. */
#define MAX_HELD (MAX_QUEUED + 2)

/* Notes that the maps have come this far, and gives the span in the video's running time. */
static GstBokehSpan
reach (GstBokehDepth *depth, GstClockTime pts, GstClockTime duration)
{
  GstBokehMaps *maps = &depth->maps;
  GstBokehSpan span = gst_bokeh_span_of (&maps->segment, pts, duration, &maps->next.info);

  if (span.start != NO_TIME)
    span = (GstBokehSpan){ span.start + depth->following.shift, span.end + depth->following.shift };
  maps->known_until = MAX (maps->known_until, span.end);
  gst_bokeh_depth_wake (depth);
  return span;
}

static GstFlowReturn
enqueue (GstBokehDepth *depth, GstBuffer *map)
{
  GstBokehMaps *maps = &depth->maps;

  LOCK_FOR_SCOPE (depth);
  guint origin = maps->next.origin;
  while (maps->queue.length >= MAX_QUEUED && !maps->flushing && !depth->video.ended)
    g_cond_wait (&depth->changed, &depth->lock);
  if (maps->flushing || depth->video.ended)
    return maps->flushing ? GST_FLOW_FLUSHING : GST_FLOW_EOS;
  if (!maps->linked || origin != maps->next.origin)
    return GST_FLOW_OK;

  GstBokehSpan span = reach (depth, GST_BUFFER_PTS (map), GST_BUFFER_DURATION (map));
  GST_LOG_OBJECT (depth->element, "map at %" GST_TIME_FORMAT " starts at %" GST_STIME_FORMAT,
      GST_TIME_ARGS (GST_BUFFER_PTS (map)), GST_STIME_ARGS (span.start));
  if (!gst_bokeh_buffer_is_gap (map)) {
    GstBokehEntry *entry = g_new (GstBokehEntry, 1);

    *entry = (GstBokehEntry){ maps->next, span };
    entry->map.buffer = gst_buffer_ref (map);
    g_queue_push_tail (&maps->queue, entry);
    gst_bokeh_depth_pass (depth, depth->video.passed);
  }
  return GST_FLOW_OK;
}

static GstFlowReturn
fail (GstBokehDepth *depth, const GError *error)
{
  gst_element_message_full (depth->element, GST_MESSAGE_ERROR, error->domain, error->code,
      g_strconcat ("Bad depth map: ", error->message, NULL), NULL, __FILE__, GST_FUNCTION,
      __LINE__);
  return GST_FLOW_ERROR;
}

static GstFlowReturn
chain (GstPad *pad, GstObject *parent, GstBuffer *buffer)
{
  GstBokehDepth *depth = gst_pad_get_element_private (pad);
  g_autoptr (GstBuffer) map = buffer;
  g_autoptr (GError) error = NULL;

  /* Only this thread changes these two. */
  const GstVideoInfo *info = &depth->maps.next.info;
  if (depth->maps.segment.format != GST_FORMAT_TIME) {
    GST_ELEMENT_ERROR (depth->element, STREAM, FORMAT, ("The depth stream is not in time format"),
        ("With appsrc, set format=time"));
    return GST_FLOW_ERROR;
  }
  if (gst_bokeh_buffer_is_gap (map))
    return enqueue (depth, map);
  if (GST_VIDEO_INFO_FORMAT (info) == GST_VIDEO_FORMAT_UNKNOWN)
    return GST_FLOW_NOT_NEGOTIATED;
  return gst_bokeh_buffer_admit (&map, info, &error) ? enqueue (depth, map) : fail (depth, error);
}

/* Nothing from this pad goes downstream. */
static gboolean
take_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  GstBokehDepth *depth = gst_pad_get_element_private (pad);
  GstBokehMaps *maps = &depth->maps;
  g_autoptr (GstEvent) owned = event;
  GstClockTime pts, duration;
  GstCaps *caps;

  LOCK_FOR_SCOPE (depth);
  gst_bokeh_following_see_maps (&depth->following, event);
  gst_bokeh_orientation_follow (&maps->next.orientation, event);
  switch (GST_EVENT_TYPE (owned)) {
    case GST_EVENT_STREAM_START:
      depth->latency.is_known = FALSE;
      break;
    case GST_EVENT_CAPS:
      gst_event_parse_caps (event, &caps);
      maps->next.origin++;
      maps->next.series++;
      return gst_bokeh_format_parse (&maps->next.info, caps);
    case GST_EVENT_SEGMENT:
      gst_event_copy_segment (event, &maps->segment);
      maps->started = TRUE;
      maps->ended = maps->lap_ended = FALSE;
      break;
    case GST_EVENT_GAP:
      gst_event_parse_gap (event, &pts, &duration);
      reach (depth, pts, duration);
      break;
    case GST_EVENT_SEGMENT_DONE:
      maps->lap_ended = TRUE;
      break;
    case GST_EVENT_EOS:
    case GST_EVENT_STREAM_GROUP_DONE:
      maps->ended = TRUE;
      break;
    case GST_EVENT_FLUSH_START:
      maps->flushing = TRUE;
      break;
    case GST_EVENT_FLUSH_STOP:
      maps->flushing = FALSE;
      gst_bokeh_depth_restart_maps (depth);
      break;
    default:
      break;
  }
  gst_bokeh_depth_wake (depth);
  return TRUE;
}

static gboolean
detach (GstBokehEntry *entry, GError **error)
{
  return !entry || gst_bokeh_buffer_detach (&entry->map.buffer, error);
}

/* Gives every buffer back to its pool, and keeps copies. */
static gboolean
drain (GstBokehDepth *depth, GError **error)
{
  GstBokehMaps *maps = &depth->maps;

  LOCK_FOR_SCOPE (depth);
  while (maps->is_lent)
    g_cond_wait (&depth->changed, &depth->lock);
  for (GList *link = maps->queue.head; link; link = link->next) {
    if (!detach (link->data, error))
      return FALSE;
  }
  return detach (maps->current, error);
}

static gboolean
propose_allocation (GstQuery *query)
{
  GstVideoInfo info;
  GstCaps *caps;

  gst_query_parse_allocation (query, &caps, NULL);
  if (!caps || !gst_video_info_from_caps (&info, caps))
    return FALSE;
  gst_query_add_allocation_pool (query, NULL, info.size, MAX_HELD, 0);
  gst_query_add_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL);
  return TRUE;
}

static gboolean
answer_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  GstBokehDepth *depth = gst_pad_get_element_private (pad);
  g_autoptr (GError) error = NULL;

  switch (GST_QUERY_TYPE (query)) {
    case GST_QUERY_ALLOCATION:
      return propose_allocation (query);
    case GST_QUERY_DRAIN:
      if (!drain (depth, &error))
        fail (depth, error);
      return error == NULL;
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
    gst_segment_init (&depth->maps.segment, GST_FORMAT_TIME);
    gst_video_info_init (&depth->maps.next.info);
    depth->maps.next.orientation = GST_BOKEH_UNTAGGED;
  }
  depth->maps.flushing = !active;
  depth->maps.started = FALSE;
  gst_bokeh_depth_drop_maps (depth);
  return mode == GST_PAD_MODE_PUSH;
}

/* `peer` is NULL after an unlink. A branch that ran on by itself is sent after the video, as a new
 * one is if the video has been sought. One with an offset has been put in place by the application.
 */
static void
set_peer (GstBokehDepth *depth, GstPad *peer)
{
  /* The peer may be pushing already. Without the lock, an event could come between the look at it
   * and the note of what it has sent, and be forgotten. */
  g_mutex_lock (&depth->lock);
  g_autoptr (GstEvent) segment =
      peer ? gst_pad_get_sticky_event (peer, GST_EVENT_SEGMENT, 0) : NULL,
                       end = peer ? gst_pad_get_sticky_event (peer, GST_EVENT_EOS, 0) : NULL;
  gboolean may_move = peer && gst_pad_get_offset (peer) == 0;
  gboolean is_running = depth->video.segment.format != GST_FORMAT_UNDEFINED;

  gst_bokeh_depth_drop_maps (depth);
  depth->maps.linked = peer != NULL;
  depth->maps.started = segment || (is_running && depth->maps.flushing);
  depth->maps.ended = end != NULL;
  depth->latency.is_known = FALSE;
  depth->following.is_due = may_move && is_running
      && (depth->following.n_seeks > 0 || (segment && !depth->latency.is_live));
  gboolean changes_latency = is_running || depth->latency.is_live;
  g_mutex_unlock (&depth->lock);

  if (changes_latency)
    gst_element_post_message (
        depth->element, gst_message_new_latency (GST_OBJECT (depth->element)));
}

static void
on_linked (GstPad *pad, GstPad *peer, gpointer depth)
{
  set_peer (depth, peer);
}

static void
on_unlinked (GstPad *pad, GstPad *peer, gpointer depth)
{
  set_peer (depth, NULL);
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
