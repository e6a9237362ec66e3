/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/base/pipeline.h"

#include "command/base/report.h"

#define ANY_CODEC "gstreamer1.0-libav, gstreamer1.0-plugins-good or gstreamer1.0-plugins-bad"

static G_GNUC_NORETURN void
fail_with (GstMessage *message, const char *subject)
{
  g_autoptr (GError) error = NULL;
  g_autofree char *detail = NULL;

  gst_message_parse_error (message, &error, &detail);
  if (g_error_matches (error, GST_CORE_ERROR, GST_CORE_ERROR_MISSING_PLUGIN)
      || g_error_matches (error, GST_STREAM_ERROR, GST_STREAM_ERROR_CODEC_NOT_FOUND))
    report_failure ("%s: GStreamer has no decoder for it. Install %s.", subject, ANY_CODEC);
  if (g_error_matches (error, GST_STREAM_ERROR, GST_STREAM_ERROR_TYPE_NOT_FOUND))
    report_failure ("%s is no picture or video of a known kind.", subject);
  if (g_str_has_prefix (G_OBJECT_TYPE_NAME (message->src), "GstBokeh"))
    report_failure ("%s", error->message);

  /* The last line of the detail has the cause, such as the system's own words. */
  const char *cause = detail ? strrchr (detail, '\n') : NULL;
  if (g_str_equal (G_OBJECT_TYPE_NAME (message->src), "GstFileSink"))
    report_failure ("Could not write %s: %s. Make room, or choose another folder.", subject,
        g_error_matches (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NO_SPACE_LEFT) || !cause
            ? "the disk is full"
            : cause + 1);
  report_failure (
      "%s: %s%s%.200s", subject, error->message, cause ? " " : "", cause ? cause + 1 : "");
}

static GstBusSyncReply
take_message (GstBus *bus, GstMessage *message, gpointer subject)
{
  g_autoptr (GError) error = NULL;

  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_EOS)
    return GST_BUS_PASS;
  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR)
    fail_with (message, subject);
  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_WARNING) {
    gst_message_parse_warning (message, &error, NULL);
    if (g_str_has_prefix (G_OBJECT_TYPE_NAME (message->src), "GstBokeh"))
      report_note ("%s.", error->message);
    else if (g_error_matches (error, GST_STREAM_ERROR, GST_STREAM_ERROR_DECODE))
      report_note ("%s has damaged frames.", (const char *) subject);
  }
  gst_message_unref (message);
  return GST_BUS_DROP;
}

/* matroskademux counts from whichever block it meets first, and starts again if another track
 * has an earlier one. The first frames would be out of step with the rest. */
static GstPadProbeReturn
count_from_zero (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  GstSegment segment;

  if (GST_EVENT_TYPE (info->data) != GST_EVENT_SEGMENT)
    return GST_PAD_PROBE_OK;
  gst_event_copy_segment (info->data, &segment);
  if (segment.start < GST_SECOND) {
    segment.start = segment.time = 0;
    gst_event_unref (info->data);
    info->data = gst_event_new_segment (&segment);
  }
  return GST_PAD_PROBE_OK;
}

static void
on_matroska_track (GstElement *demuxer, GstPad *pad)
{
  gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, count_from_zero, NULL, NULL);
}

static void
on_element_added (GstBin *pipeline, GstBin *parent, GstElement *element)
{
  if (g_str_equal (G_OBJECT_TYPE_NAME (element), "GstMatroskaDemux"))
    g_signal_connect (element, "pad-added", G_CALLBACK (on_matroska_track), NULL);
}

GstElement *
pipeline_new (const char *subject)
{
  GstElement *pipeline = gst_object_ref_sink (gst_pipeline_new (NULL));
  g_autoptr (GstBus) bus = gst_element_get_bus (pipeline);

  g_signal_connect (pipeline, "deep-element-added", G_CALLBACK (on_element_added), NULL);
  if (subject)
    gst_bus_set_sync_handler (bus, take_message, g_strdup (subject), g_free);
  return pipeline;
}

void
pipeline_play (GstElement *pipeline)
{
  if (gst_element_set_state (pipeline, GST_STATE_PLAYING) == GST_STATE_CHANGE_FAILURE)
    report_failure ("GStreamer could not start, and gave no reason. GST_DEBUG=3 shows more.");
}

void
pipeline_finish (GstElement *pipeline)
{
  g_autoptr (GstBus) bus = gst_element_get_bus (pipeline);

  gst_message_unref (gst_bus_timed_pop_filtered (bus, GST_CLOCK_TIME_NONE, GST_MESSAGE_EOS));
}

void
pipeline_free (GstElement *pipeline)
{
  gst_element_set_state (pipeline, GST_STATE_NULL);
  gst_object_unref (pipeline);
}

static const char *
package_of (const char *factory)
{
  static const char *const packages[][2] = { { "x264enc", "gstreamer1.0-plugins-ugly" },
    { "x265enc h264parse h265parse", "gstreamer1.0-plugins-bad" },
    { "avenc_aac", "gstreamer1.0-libav" }, { "pipewiresink", "gstreamer1.0-pipewire" },
    { "bokehmap", "bokehmap; in the source folder, that is ./run models and then ./run install" },
    { "appsink decodebin parsebin videoconvert videoscale videorate audioconvert audioresample "
      "vorbisenc",
        "gstreamer1.0-plugins-base" } };

  for (guint i = 0; i < G_N_ELEMENTS (packages); i++) {
    if (strstr (packages[i][0], factory))
      return packages[i][1];
  }
  return "gstreamer1.0-plugins-good";
}

GstElement *
element_new (const char *factory, ...)
{
  GstElement *element = gst_element_factory_make (factory, NULL);
  va_list args;

  if (!element)
    report_failure (
        "GStreamer's element %s is missing. Install %s.", factory, package_of (factory));
  va_start (args, factory);
  for (const char *name; (name = va_arg (args, const char *));)
    gst_util_set_object_arg (G_OBJECT (element), name, va_arg (args, const char *));
  va_end (args);
  return element;
}

GstElement *
caps_filter_new (GstCaps *caps)
{
  GstElement *filter = element_new ("capsfilter", NULL);

  g_object_set (filter, "caps", caps, NULL);
  return filter;
}

GstElement *
file_element_new (const char *factory, const char *path)
{
  GstElement *element = element_new (factory, NULL);

  g_object_set (element, "location", path, NULL);
  return element;
}

GstElement *
pipeline_append (GstElement *last, GstElement *next)
{
  gst_bin_add (GST_BIN (GST_ELEMENT_PARENT (last)), next);
  if (!gst_element_link (last, next))
    report_failure ("GStreamer's %s cannot take what its %s gives.", GST_ELEMENT_NAME (next),
        GST_ELEMENT_NAME (last));
  return next;
}

GstElement *
pipeline_add (GstElement *pipeline, GstElement *first, ...)
{
  GstElement *last = first;
  va_list args;

  gst_bin_add (GST_BIN (pipeline), first);
  va_start (args, first);
  for (GstElement *next; (next = va_arg (args, GstElement *));)
    last = pipeline_append (last, next);
  va_end (args);
  return last;
}

static void
on_pad_added (GstElement *decoder, GstPad *pad, GstElement *next)
{
  g_autoptr (GstCaps) caps = gst_pad_query_caps (pad, NULL);
  g_autoptr (GstPad) sink = gst_element_get_static_pad (next, "sink");

  if (gst_caps_get_size (caps) > 0 && !gst_pad_is_linked (sink)
      && g_str_has_prefix (gst_structure_get_name (gst_caps_get_structure (caps, 0)),
          g_object_get_data (G_OBJECT (next), "media")))
    gst_pad_link (pad, sink);
}

void
pipeline_link_later (GstElement *decoder, const char *media, GstElement *next)
{
  g_object_set_data_full (G_OBJECT (next), "media", g_strdup (media), g_free);
  g_signal_connect (decoder, "pad-added", G_CALLBACK (on_pad_added), next);
}

GstPad *
feed_new (GstElement *element, const char *sink_name)
{
  GstPad *feed = gst_object_ref_sink (gst_pad_new ("feed", GST_PAD_SRC));
  g_autoptr (GstPad) sink = gst_element_get_static_pad (element, sink_name);

  if (!sink)
    sink = gst_element_request_pad_simple (element, sink_name);
  gst_pad_set_active (feed, TRUE);
  gst_pad_link_full (feed, sink, GST_PAD_LINK_CHECK_NOTHING);
  gst_pad_push_event (feed, gst_event_new_stream_start (sink_name));
  return feed;
}

void
feed_push (GstPad *feed, GstSample *sample)
{
  g_autoptr (GstCaps) before = gst_pad_get_current_caps (feed);
  GstCaps *caps = gst_sample_get_caps (sample);
  GstSegment segment;

  if (!before || !gst_caps_is_equal (before, caps))
    gst_pad_push_event (feed, gst_event_new_caps (caps));
  if (!before) {
    gst_segment_init (&segment, GST_FORMAT_TIME);
    gst_pad_push_event (feed, gst_event_new_segment (&segment));
  }

  /* An element that knows the cause has ended the command before this returns. */
  GstFlowReturn flow = gst_pad_push (feed, gst_buffer_ref (gst_sample_get_buffer (sample)));
  GstVideoInfo info = info_of_sample (sample);
  if (flow != GST_FLOW_OK)
    report_failure ("GStreamer could not pass on a %dx%d %s frame: %s. GST_DEBUG=3 shows more.",
        info.width, info.height, GST_VIDEO_INFO_NAME (&info), gst_flow_get_name (flow));
}

GstSample *
convert_sample (GstSample *sample, GstCaps *caps, GstElement *encoder, const char *subject)
{
  GstElement *pipeline = pipeline_new (subject),
             *first = element_new ("videoconvert", "dither", "none", NULL);
  GstElement *last = pipeline_add (pipeline, first, caps_filter_new (caps), encoder, NULL);

  last = pipeline_append (last, element_new ("appsink", "sync", "false", "async", "false", NULL));
  pipeline_play (pipeline);

  g_autoptr (GstPad) feed = feed_new (first, "sink");
  feed_push (feed, sample);

  GstSample *result = gst_app_sink_try_pull_sample (GST_APP_SINK (last), 0);
  if (!result)
    report_failure ("%s: the encoder gave no picture.", subject);
  pipeline_free (pipeline);
  return result;
}

GstVideoInfo
info_of_sample (GstSample *sample)
{
  GstVideoInfo info;

  if (!gst_video_info_from_caps (&info, gst_sample_get_caps (sample)))
    report_failure ("The frames are too large, or of no known format.");
  return info;
}
