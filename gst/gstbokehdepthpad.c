/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The maps' side of a GstBokehDepth: the pad, which queues them. */

#include "gstbokehdepth-private.h"
#include "gstbokehframe.h"

#define MAX_QUEUED 4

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

  GstBokehEntry *entry = g_new (GstBokehEntry, 1);
  entry->span = gst_bokeh_span_of (
      &depth->segment, GST_BUFFER_PTS (map), GST_BUFFER_DURATION (map), &depth->info);
  entry->map = (GstBokehMap){ g_steal_pointer (&map), depth->info, depth->series };
  depth->known_until = MAX (depth->known_until, entry->span.end);
  g_queue_push_tail (&depth->queue, entry);
  gst_bokeh_depth_wake (depth);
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
      GstBokehSpan gap = gst_bokeh_span_of (&depth->segment, pts, duration, &depth->info);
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
      gst_bokeh_depth_restart_maps (depth);
      break;
    default:
      break;
  }
  gst_bokeh_depth_wake (depth);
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
  gst_bokeh_depth_drop_maps (depth);
  return mode == GST_PAD_MODE_PUSH;
}

static void
set_linked (GstBokehDepth *depth, gboolean linked)
{
  g_mutex_lock (&depth->lock);
  gboolean changes_latency = depth->is_live && depth->linked != linked;
  depth->linked = linked;
  if (!linked)
    gst_bokeh_depth_drop_maps (depth);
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
