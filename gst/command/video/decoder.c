/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/video/decoder.h"

#include "bokehblur/video/gstbokehformat.h"
#include "command/base/pipeline.h"
#include "command/base/report.h"

struct Decoder {
  GstElement *pipeline, *sink;
  GstElement *video; /* takes the first video track */
  char *path, *orientation;
  int n_tracks;
  GstVideoColorimetry stated; /* by the container, under the sink's lock */
  GstClockTime end;           /* of the latest frame */
};

gboolean
decoder_is_video (GstPad *parsed)
{
  g_autoptr (GstCaps) caps = gst_pad_query_caps (parsed, NULL);
  const char *media =
      gst_caps_get_size (caps) ? gst_structure_get_name (gst_caps_get_structure (caps, 0)) : "";

  return g_str_has_prefix (media, "video/") || g_str_has_prefix (media, "image/");
}

/* Some demuxers call every range limited, and parsers and decoders take their word over the
 * stream's. So it is kept from them, and counts afterwards for all but the range. */
static GstPadProbeReturn
hide_colorimetry (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  Decoder *self = data;
  GstCaps *caps;

  if (GST_EVENT_TYPE (info->data) != GST_EVENT_CAPS)
    return GST_PAD_PROBE_OK;
  gst_event_parse_caps (info->data, &caps);

  g_autoptr (GstCaps) plain = gst_caps_copy (caps);
  GstStructure *fields = gst_caps_get_structure (plain, 0);
  const char *text = gst_structure_get_string (fields, "colorimetry");
  if (text && !gst_structure_has_name (fields, "video/x-raw")) {
    GST_OBJECT_LOCK (self->sink);
    if (self->stated.matrix == GST_VIDEO_COLOR_MATRIX_UNKNOWN)
      gst_video_colorimetry_from_string (&self->stated, text);
    GST_OBJECT_UNLOCK (self->sink);
    gst_structure_remove_field (fields, "colorimetry");
    gst_event_unref (info->data);
    info->data = gst_event_new_caps (plain);
  }
  return GST_PAD_PROBE_OK;
}

static GstPadProbeReturn
require_video (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  const Decoder *self = data;

  if (!gst_pad_is_linked (self->video->sinkpads->data))
    report_failure ("%s holds no picture or video.", self->path);
  return GST_PAD_PROBE_REMOVE;
}

/* The parser shows all its tracks before any data flows. */
static void
on_track (GstElement *parser, GstPad *pad, Decoder *self)
{
  g_autoptr (GstPad) sink = gst_element_get_static_pad (self->video, "sink");

  self->n_tracks++;
  if (decoder_is_video (pad) && !gst_pad_is_linked (sink))
    gst_pad_link (pad, sink);
  else
    gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_BUFFER, require_video, self, NULL);
}

static void
on_element (GstBin *pipeline, GstBin *bin, GstElement *element, Decoder *self)
{
  const char *kind = gst_element_get_metadata (element, GST_ELEMENT_METADATA_KLASS);
  g_autoptr (GstPad) sink = gst_element_get_static_pad (element, "sink");

  if (sink && kind && strstr (kind, "Parser") && strstr (kind, "Video"))
    gst_pad_add_probe (sink, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, hide_colorimetry, self, NULL);
}

/* The decoder may then lend its own padded frames, and need not copy them. */
static GstPadProbeReturn
accept_strides (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  if (GST_QUERY_TYPE (info->data) != GST_QUERY_ALLOCATION)
    return GST_PAD_PROBE_OK;
  gst_query_add_allocation_meta (info->data, GST_VIDEO_META_API_TYPE, NULL);
  return GST_PAD_PROBE_HANDLED;
}

static Decoder *
decoder_new (const char *path, GstElement *source, GstElement *video, GstElement *sink)
{
  Decoder *self = g_new0 (Decoder, 1);
  GstElement *parser = element_new ("parsebin", NULL);

  *self = (Decoder){
    .pipeline = pipeline_new (path), .sink = sink, .video = video, .path = g_strdup (path)
  };
  pipeline_add (self->pipeline, source, parser, NULL);
  gst_bin_add (GST_BIN (self->pipeline), video);
  g_signal_connect (parser, "pad-added", G_CALLBACK (on_track), self);
  return self;
}

static Decoder *
decoder_open (const char *path, GstElement *source, gboolean syncs, gboolean drops)
{
  GstElement *sink =
      element_new ("appsink", "caps", "video/x-raw", "max-buffers", drops ? "1" : "2", NULL);
  Decoder *self = decoder_new (path, source, element_new ("decodebin", NULL), sink);
  g_autoptr (GstPad) pad = gst_element_get_static_pad (sink, "sink");

  g_object_set (sink, "sync", syncs, "drop", drops, "enable-last-sample", FALSE, NULL);
  gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM, accept_strides, NULL, NULL);
  pipeline_link_later (self->video, "video/x-raw", pipeline_add (self->pipeline, sink, NULL));
  g_signal_connect (self->pipeline, "deep-element-added", G_CALLBACK (on_element), self);
  pipeline_play (self->pipeline);
  return self;
}

Decoder *
decoder_open_file (const char *path, gboolean is_paced)
{
  return decoder_open (path, file_element_new ("filesrc", path), is_paced, is_paced);
}

Decoder *
decoder_open_camera (const char *device)
{
  GstElement *camera = element_new ("v4l2src", NULL);

  g_object_set (camera, "device", device, NULL);
  return decoder_open (device, camera, FALSE, TRUE);
}

void
decoder_free (Decoder *self)
{
  pipeline_free (self->pipeline);
  g_free (self->path);
  g_free (self->orientation);
  g_free (self);
}

static GstCaps *
correct_caps (Decoder *self, GstCaps *decoded, GstVideoInfo *info)
{
  GstCaps *caps = gst_caps_copy (decoded);
  GstVideoColorimetry *own = &info->colorimetry;

  if (!gst_bokeh_format_parse (info, decoded) || MAX (info->width, info->height) > BOKEH_MAX_SIZE)
    report_failure (
        "%s is too large. Scale it to at most %d pixels a side.", self->path, BOKEH_MAX_SIZE);
  GST_OBJECT_LOCK (self->sink);
  GstVideoColorimetry stated = self->stated;
  GST_OBJECT_UNLOCK (self->sink);

  if (stated.range == GST_VIDEO_COLOR_RANGE_0_255)
    own->range = stated.range;
  if (GST_VIDEO_INFO_IS_YUV (info) && stated.matrix > GST_VIDEO_COLOR_MATRIX_RGB)
    own->matrix = stated.matrix;
  own->transfer = stated.transfer ? stated.transfer : own->transfer;
  own->primaries = stated.primaries ? stated.primaries : own->primaries;

  g_autofree char *text = gst_video_colorimetry_to_string (own);
  if (text)
    gst_caps_set_simple (caps, "colorimetry", G_TYPE_STRING, text, NULL);
  return caps;
}

GstSample *
decoder_next (Decoder *self)
{
  g_autoptr (GstSample) sample = gst_app_sink_pull_sample (GST_APP_SINK (self->sink));
  GstVideoInfo info;

  if (!sample)
    return NULL;

  g_autoptr (GstCaps) caps = correct_caps (self, gst_sample_get_caps (sample), &info);
  g_autoptr (GstBuffer) frame = gst_buffer_copy (gst_sample_get_buffer (sample));
  const GstSegment *segment = gst_sample_get_segment (sample);
  GstClockTime time = segment->format == GST_FORMAT_TIME
      ? gst_segment_to_running_time (segment, GST_FORMAT_TIME, GST_BUFFER_PTS (frame))
      : GST_CLOCK_TIME_NONE;

  /* A pool takes a buffer's memory back, unless the copy keeps the buffer too. */
  gst_buffer_add_parent_buffer_meta (frame, gst_sample_get_buffer (sample));
  GST_BUFFER_DTS (frame) = GST_CLOCK_TIME_NONE;
  GST_BUFFER_PTS (frame) = GST_CLOCK_TIME_IS_VALID (time) ? time : self->end;
  if (!GST_BUFFER_DURATION_IS_VALID (frame))
    GST_BUFFER_DURATION (frame) = info.fps_n > 0
        ? gst_util_uint64_scale (GST_SECOND, info.fps_d, info.fps_n)
        : GST_SECOND / 30;
  self->end = GST_BUFFER_PTS (frame) + GST_BUFFER_DURATION (frame);
  return gst_sample_new (frame, caps, NULL, NULL);
}

const char *
decoder_get_orientation (Decoder *self)
{
  g_autoptr (GstPad) pad = gst_element_get_static_pad (self->sink, "sink");
  GstTagList *tags;
  GstEvent *event;

  for (guint i = 0;
       !self->orientation && (event = gst_pad_get_sticky_event (pad, GST_EVENT_TAG, i)); i++) {
    gst_event_parse_tag (event, &tags);
    gst_tag_list_get_string (tags, GST_TAG_IMAGE_ORIENTATION, &self->orientation);
    gst_event_unref (event);
  }
  return self->orientation;
}

GstClockTime
decoder_get_duration (Decoder *self)
{
  gint64 duration;

  return gst_element_query_duration (self->pipeline, GST_FORMAT_TIME, &duration) && duration > 0
      ? (GstClockTime) duration
      : GST_CLOCK_TIME_NONE;
}

gboolean
decoder_has_other_tracks (const Decoder *self)
{
  return self->n_tracks > 1;
}

/* The sink leaves out what an edit list cuts, as the decoder does. */
static void
count_frame (GstElement *sink, GstBuffer *buffer, GstPad *pad, guint64 *count)
{
  (*count)++;
}

guint64
decoder_count_frames (const char *path)
{
  GstElement *sink = element_new ("fakesink", "signal-handoffs", "true", NULL);
  Decoder *self = decoder_new (path, file_element_new ("filesrc", path), sink, sink);
  guint64 count = 0;

  g_signal_connect (sink, "handoff", G_CALLBACK (count_frame), &count);
  pipeline_play (self->pipeline);
  pipeline_finish (self->pipeline);
  decoder_free (self);
  return count;
}
