/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/base/filter.h"

#include "command/base/elements.h"
#include "command/base/error.h"
#include "command/base/report.h"

struct Filter {
  FilterOptions options;
  GstElement *element;
  GstBus *bus;
  GstPad *feed, *map_feed, *drain;
  GstBuffer *result;
};

/* Tells of the element's messages so far, and fails at an error. */
static gboolean
hear (Filter *self, GError **error)
{
  const GstMessageType heard = GST_MESSAGE_ERROR | GST_MESSAGE_WARNING | GST_MESSAGE_INFO;

  for (GstMessage *next; (next = gst_bus_pop_filtered (self->bus, heard));) {
    g_autoptr (GstMessage) message = next;
    g_autoptr (GError) note = NULL;

    if (self->options.ignores && self->options.ignores (message))
      continue;
    if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR)
      return element_fail_with (message, self->options.subject, error);
    if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_WARNING)
      gst_message_parse_warning (message, &note, NULL);
    else
      gst_message_parse_info (message, &note, NULL);
    if (!g_str_has_prefix (G_OBJECT_TYPE_NAME (message->src), "GstBokeh"))
      continue;

    g_autofree char *line = g_strconcat (note->message, ".", NULL);
    if (g_error_matches (note, GST_LIBRARY_ERROR, GST_LIBRARY_ERROR_SETTINGS)
        || g_error_matches (note, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS))
      report_advice (line);
    else
      report_note ("%s", line);
  }
  return TRUE;
}

static gboolean
answer_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  const Filter *self = gst_pad_get_element_private (pad);

  switch (GST_QUERY_TYPE (query)) {
    case GST_QUERY_LATENCY:
      gst_query_set_latency (query, self->options.is_live, 0, GST_CLOCK_TIME_NONE);
      return TRUE;
    case GST_QUERY_ALLOCATION:
      gst_query_add_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL);
      return TRUE;
    default:
      return gst_pad_query_default (pad, parent, query);
  }
}

static gboolean
drop_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  gst_event_unref (event);
  return TRUE;
}

static GstFlowReturn
take_result (GstPad *pad, GstObject *parent, GstBuffer *buffer)
{
  Filter *self = gst_pad_get_element_private (pad);

  gst_clear_buffer (&self->result);
  self->result = buffer;
  return GST_FLOW_OK;
}

/* Takes `peer`. NULL if that is. */
static GstPad *
connect_to (Filter *self, GstPad *peer)
{
  g_autoptr (GstPad) taken = peer;

  if (!taken)
    return NULL;

  gboolean feeds = GST_PAD_IS_SINK (peer);
  GstPad *pad = gst_object_ref_sink (gst_pad_new (NULL, feeds ? GST_PAD_SRC : GST_PAD_SINK));
  gst_pad_set_element_private (pad, self);
  gst_pad_set_query_function (pad, answer_query);
  gst_pad_set_event_function (pad, drop_event);
  if (!feeds)
    gst_pad_set_chain_function (pad, take_result);
  gst_pad_set_active (pad, TRUE);
  gst_pad_link_full (feeds ? pad : peer, feeds ? peer : pad, GST_PAD_LINK_CHECK_NOTHING);
  return pad;
}

static void
disconnect (GstPad *pad)
{
  g_autoptr (GstPad) peer = pad ? gst_pad_get_peer (pad) : NULL;

  if (!peer)
    return;
  gst_pad_unlink (GST_PAD_IS_SRC (pad) ? pad : peer, GST_PAD_IS_SRC (pad) ? peer : pad);
  gst_pad_set_active (pad, FALSE);
  gst_object_unref (pad);
}

Filter *
filter_new (GstElement *element, const FilterOptions *options, GError **error)
{
  g_autoptr (Filter) self = g_new0 (Filter, 1);

  self->options = *options;
  self->element = gst_object_ref (element);
  self->bus = gst_element_get_bus (element);
  if (!self->bus)
    gst_element_set_bus (element, self->bus = gst_bus_new ());
  gst_bus_set_flushing (self->bus, FALSE);
  self->feed = connect_to (self, gst_element_get_static_pad (element, "sink"));
  self->drain = connect_to (self, gst_element_get_static_pad (element, "src"));

  report_mute_libraries (TRUE);
  GstStateChangeReturn change = gst_element_set_state (element, GST_STATE_PLAYING);
  report_mute_libraries (FALSE);
  if (!hear (self, error))
    return NULL;
  if (change == GST_STATE_CHANGE_FAILURE)
    return FAIL_NULL (
        error, "GStreamer could not start, and gave no reason. GST_DEBUG=3 shows more.");
  return g_steal_pointer (&self);
}

void
filter_free (Filter *self)
{
  gst_element_set_state (self->element, GST_STATE_READY);
  gst_bus_set_flushing (self->bus, TRUE);
  disconnect (self->feed);
  disconnect (self->map_feed);
  disconnect (self->drain);
  gst_clear_buffer (&self->result);
  gst_object_unref (self->bus);
  gst_object_unref (self->element);
  g_free (self);
}

static void
push_segment (GstPad *feed)
{
  GstSegment segment;

  gst_segment_init (&segment, GST_FORMAT_TIME);
  gst_pad_push_event (feed, gst_event_new_segment (&segment));
}

static gboolean
push (Filter *self, GstPad *feed, GstSample *sample, GError **error)
{
  g_autoptr (GstCaps) before = gst_pad_get_current_caps (feed);
  GstCaps *caps = gst_sample_get_caps (sample);

  if (!before)
    gst_pad_push_event (feed, gst_event_new_stream_start (GST_PAD_NAME (feed)));
  if (!before || !gst_caps_is_equal (before, caps))
    gst_pad_push_event (feed, gst_event_new_caps (caps));
  if (!before)
    push_segment (feed);

  GstFlowReturn flow = gst_pad_push (feed, gst_buffer_ref (gst_sample_get_buffer (sample)));
  if (!hear (self, error))
    return FALSE;
  if (flow == GST_FLOW_OK)
    return TRUE;

  GstVideoInfo info = sample_get_info (sample);
  return FAIL (error,
      "%s: GStreamer could not pass on a %dx%d %s frame: %s. GST_DEBUG=3 shows more.",
      self->options.subject, info.width, info.height, GST_VIDEO_INFO_NAME (&info),
      gst_flow_get_name (flow));
}

gboolean
filter_push_map (Filter *self, GstSample *map, GError **error)
{
  /* Without a time, it is for whichever frame comes next. */
  g_autoptr (GstSample) untimed = sample_copy (map);

  GST_BUFFER_PTS (gst_sample_get_buffer (untimed)) = GST_CLOCK_TIME_NONE;
  if (!self->map_feed)
    self->map_feed = connect_to (self, gst_element_request_pad_simple (self->element, "depth"));
  return push (self, self->map_feed, untimed, error);
}

gboolean
filter_push (Filter *self, GstSample *frame, GstSample **result, GError **error)
{
  if (!push (self, self->feed, frame, error))
    return FALSE;
  if (!result)
    return TRUE;

  g_autoptr (GstBuffer) buffer = g_steal_pointer (&self->result);
  if (!buffer)
    return FAIL (error, "%s: GStreamer dropped a frame.", self->options.subject);
  *result = gst_sample_new (buffer, gst_sample_get_caps (frame), NULL, NULL);
  return TRUE;
}

void
filter_flush (Filter *self)
{
  if (!gst_pad_has_current_caps (self->feed))
    return;
  gst_pad_push_event (self->feed, gst_event_new_flush_start ());
  gst_pad_push_event (self->feed, gst_event_new_flush_stop (FALSE));
  push_segment (self->feed);
}

gboolean
filter_finish (Filter *self, GError **error)
{
  gst_pad_push_event (self->feed, gst_event_new_eos ());
  return hear (self, error);
}
