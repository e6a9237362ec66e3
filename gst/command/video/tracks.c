/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The input is read a second time for its sound and subtitles, so that they never wait for frames.
 */

#include "command/video/clip.h"

#include "command/base/pipeline.h"
#include "command/base/report.h"

typedef struct {
  GstElement *pipeline, *muxer;
  const Container *container;
  int n_videos;
  GAsyncQueue *done;
} Tracks;

static gboolean
can_hold (const Tracks *self, const char *template, GstCaps *caps)
{
  GstPadTemplate *pads = gst_element_get_pad_template (self->muxer, template);

  return pads && gst_caps_can_intersect (caps, GST_PAD_TEMPLATE_CAPS (pads));
}

/* Long enough for the demuxer to reach the next subtitle, or to say that there is none yet. */
static GstElement *
add_queue (const Tracks *self)
{
  return pipeline_add (self->pipeline,
      element_new ("queue", "max-size-buffers", "0", "max-size-bytes", "0", "max-size-time",
          "20000000000", NULL),
      NULL);
}

static void
connect_track (
    const Tracks *self, GstPad *pad, GstElement *first, GstElement *last, const char *template)
{
  g_autoptr (GstPad) sink = gst_element_get_static_pad (first, "sink");

  if (!gst_element_link_pads (last, "src", self->muxer, template)
      || gst_pad_link_full (pad, sink, GST_PAD_LINK_CHECK_NOTHING) != GST_PAD_LINK_OK)
    report_failure ("A track could not be put into a %s file. Try .mkv.", self->container->suffix);
  gst_bin_sync_children_states (GST_BIN (self->pipeline));
}

/* QuickTime's muxers cut off a last packet that has no duration. */
static GstPadProbeReturn
guess_duration (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  GstClockTime *before = data, time = GST_BUFFER_PTS (info->data);

  if (!GST_BUFFER_DURATION_IS_VALID (info->data) && GST_CLOCK_TIME_IS_VALID (time)
      && time > *before) {
    info->data = gst_buffer_make_writable (info->data);
    GST_BUFFER_DURATION (info->data) = time - *before;
  }
  *before = time;
  return GST_PAD_PROBE_OK;
}

static void
add_sound (const Tracks *self, GstPad *pad, GstCaps *caps)
{
  g_autoptr (GstCaps) aac = gst_caps_from_string ("audio/mpeg, mpegversion = (int) { 2, 4 }");
  GstElement *first = add_queue (self), *last = first;

  /* Containers frame AAC in different ways. */
  if (gst_caps_can_intersect (caps, aac) && can_hold (self, "audio_%u", aac)) {
    last = pipeline_append (last, element_new ("aacparse", NULL));
  } else if (!can_hold (self, "audio_%u", caps)) {
    GstElement *converter = element_new ("audioconvert", NULL),
               *encoder = element_new (self->container->sound_encoder, NULL);

    report_note ("A %s file cannot hold the sound as it is, so that is encoded again.",
        self->container->suffix);
    if (g_str_equal (self->container->sound_encoder, "avenc_aac"))
      gst_util_set_object_arg (G_OBJECT (encoder), "bitrate", "256000");
    else
      gst_util_set_object_arg (G_OBJECT (encoder), "quality",
          g_str_equal (self->container->sound_encoder, "vorbisenc") ? "0.7" : "1");
    pipeline_link_later (
        pipeline_append (last, element_new ("decodebin", "async-handling", "true", NULL)), "audio/",
        converter);
    last = pipeline_add (
        self->pipeline, converter, element_new ("audioresample", NULL), encoder, NULL);
  }
  gst_pad_add_probe (last->srcpads->data, GST_PAD_PROBE_TYPE_BUFFER, guess_duration,
      g_memdup2 (&(GstClockTime){ GST_CLOCK_TIME_NONE }, sizeof (GstClockTime)), g_free);
  connect_track (self, pad, first, last, "audio_%u");
}

/* Demuxers give text as Pango's markup, and muxers take it plain, with a subtitle's own tags. */
static GstPadProbeReturn
unescape (GstPad *pad, GstPadProbeInfo *info, gpointer plain_caps)
{
  static const char *const entities[][2] = { { "&lt;", "<" }, { "&gt;", ">" }, { "&quot;", "\"" },
    { "&apos;", "'" }, { "&#39;", "'" }, { "&amp;", "&" } };

  if (GST_IS_QUERY (info->data) && GST_QUERY_TYPE (info->data) == GST_QUERY_ACCEPT_CAPS) {
    gst_query_set_accept_caps_result (info->data, TRUE);
    return GST_PAD_PROBE_HANDLED;
  }
  if (GST_IS_EVENT (info->data) && GST_EVENT_TYPE (info->data) == GST_EVENT_CAPS) {
    gst_event_unref (info->data);
    info->data = gst_event_new_caps (plain_caps);
  } else if (GST_IS_BUFFER (info->data) && gst_buffer_get_size (info->data) > 0) {
    GstBuffer *buffer = info->data = gst_buffer_make_writable (info->data);
    GString *text = g_string_set_size (g_string_new (NULL), gst_buffer_get_size (buffer));

    gst_buffer_extract (buffer, 0, text->str, text->len);
    for (guint i = 0; i < G_N_ELEMENTS (entities); i++)
      g_string_replace (text, entities[i][0], entities[i][1], 0);
    gst_buffer_replace_all_memory (
        buffer, gst_memory_new_wrapped (0, text->str, text->len, 0, text->len, text->str, g_free));
    g_string_free (text, FALSE);
  }
  return GST_PAD_PROBE_OK;
}

/* QuickTime's muxers cut as much off a text track's end as it lacks at its start. */
static GstPadProbeReturn
start_with_a_blank (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  g_autoptr (GstEvent) event = gst_pad_get_sticky_event (pad, GST_EVENT_SEGMENT, 0);
  const GstSegment *segment;

  gst_pad_remove_probe (pad, info->id);
  gst_event_parse_segment (event, &segment);
  if (GST_BUFFER_PTS_IS_VALID (info->data) && GST_BUFFER_PTS (info->data) > segment->start) {
    GstBuffer *blank = gst_buffer_new_memdup ("", 1);

    GST_BUFFER_PTS (blank) = segment->start;
    GST_BUFFER_DURATION (blank) = GST_BUFFER_PTS (info->data) - segment->start;
    gst_pad_push (pad, blank);
  }
  return GST_PAD_PROBE_OK;
}

/* The parser shows all its tracks before any data flows. */
static GstPadProbeReturn
tell_of_data (GstPad *pad, GstPadProbeInfo *info, gpointer done)
{
  g_async_queue_push (done, done);
  return GST_PAD_PROBE_REMOVE;
}

/* Parsing would take the styles from subtitles. */
static gboolean
should_parse (GstElement *parser, GstPad *pad, GstCaps *caps, Tracks *self)
{
  return gst_caps_is_any (caps) || !can_hold (self, "subtitle_%u", caps);
}

static void
on_track (GstElement *parser, GstPad *pad, Tracks *self)
{
  g_autoptr (GstCaps) current = gst_pad_get_current_caps (pad);
  g_autoptr (GstCaps) caps = current ? gst_caps_ref (current) : gst_pad_query_caps (pad, NULL),
                      plain = gst_caps_from_string ("text/x-raw, format = utf8");
  const GstStructure *fields = gst_caps_get_structure (caps, 0);
  const char *media = fields ? gst_structure_get_name (fields) : "data";
  gboolean is_markup = g_str_equal (media, "text/x-raw") && !gst_caps_can_intersect (caps, plain);

  gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_BUFFER, tell_of_data, g_async_queue_ref (self->done),
      (GDestroyNotify) g_async_queue_unref);
  if (decoder_is_video (pad) && self->n_videos++ > 0)
    report_note ("Only the first video track is kept.");
  if (g_str_has_prefix (media, "audio/")) {
    add_sound (self, pad, caps);
  } else if (can_hold (self, "subtitle_%u", is_markup ? plain : caps)) {
    GstElement *queue = add_queue (self);

    if (g_str_equal (self->container->sound_encoder, "avenc_aac"))
      gst_pad_add_probe (
          queue->srcpads->data, GST_PAD_PROBE_TYPE_BUFFER, start_with_a_blank, NULL, NULL);
    if (is_markup)
      gst_pad_add_probe (queue->sinkpads->data,
          GST_PAD_PROBE_TYPE_DATA_DOWNSTREAM | GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM, unescape,
          gst_caps_ref (plain), (GDestroyNotify) gst_caps_unref);
    connect_track (self, pad, queue, queue, "subtitle_%u");
  } else {
    GstElement *sink =
        pipeline_add (self->pipeline, element_new ("fakesink", "async", "false", NULL), NULL);

    if (!decoder_is_video (pad))
      report_note (
          "A %s file cannot hold the subtitles or data of the kind %s, so they are left out.",
          self->container->suffix, media);
    gst_pad_link_full (pad, sink->sinkpads->data, GST_PAD_LINK_CHECK_NOTHING);
    gst_element_sync_state_with_parent (sink);
  }
}

void
tracks_copy (const char *path, GstElement *muxer, const Container *container)
{
  g_autoptr (GAsyncQueue) done = g_async_queue_new ();
  Tracks self = { GST_ELEMENT_PARENT (muxer), muxer, container, 0, done };
  GstElement *parser = pipeline_add (
      self.pipeline, file_element_new ("filesrc", path), element_new ("parsebin", NULL), NULL);

  g_signal_connect (parser, "autoplug-continue", G_CALLBACK (should_parse), &self);
  g_signal_connect (parser, "pad-added", G_CALLBACK (on_track), &self);
  pipeline_play (self.pipeline);
  g_async_queue_pop (done);
  g_signal_handlers_disconnect_by_data (parser, &self);
}
