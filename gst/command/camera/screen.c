/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/camera/screen.h"

#include "command/base/elements.h"
#include "command/base/error.h"

static GstElement *
new_sink (const char *to, GError **error)
{
  if (!to)
    return element_new ("autovideosink", error, "sync", "false", NULL);
  if (g_str_equal (to, "pipewire"))
    return element_new ("pipewiresink", error, "sync", "false", "async", "false", "mode", "provide",
        "client-name", "bokehblur", "stream-properties",
        "properties, media.class=Video/Source, media.role=Camera, node.name=bokehblur, "
        "node.description=bokehblur",
        NULL);

  /* The sink would write over a plain file. */
  if (!g_file_test (to, G_FILE_TEST_EXISTS) || g_file_test (to, G_FILE_TEST_IS_REGULAR))
    return FAIL_NULL (error,
        "%s is no video device. Make one with \"modprobe v4l2loopback "
        "exclusive_caps=1\", or use to=pipewire.",
        to);

  GstElement *sink = element_new ("v4l2sink", error, "sync", "false", NULL);
  if (sink)
    g_object_set (sink, "device", to, NULL);
  return sink;
}

/* From 1.2 on, pipewiresink calls it an error when a client leaves and takes its buffers along. */
static gboolean
says_a_client_left (GstMessage *message)
{
  g_autoptr (GError) cause = NULL;

  if (GST_MESSAGE_TYPE (message) != GST_MESSAGE_ERROR
      || !g_str_equal (G_OBJECT_TYPE_NAME (message->src), "GstPipeWireSink"))
    return FALSE;
  gst_message_parse_error (message, &cause, NULL);
  return g_error_matches (cause, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_FOUND);
}

gboolean
screen_open (Screen *self, const char *to, Filter *blur, GError **error)
{
  GstElement *bin = self->pipeline = gst_object_ref_sink (gst_pipeline_new (NULL)), *last = NULL;

  if (!element_append (bin, &last, element_new ("videoconvert", error, NULL), error))
    return FALSE;
  gst_element_add_pad (bin, gst_ghost_pad_new ("sink", last->sinkpads->data));

  /* Video calls take this format, and a loopback device has too few buffers to lend any. */
  if (to
      && !(element_append (bin, &last,
               element_new ("capsfilter", error, "caps", "video/x-raw, format=YUY2", NULL), error)
          && element_append (
              bin, &last, element_new ("identity", error, "drop-allocation", "true", NULL), error)))
    return FALSE;
  if (!element_append (bin, &last, new_sink (to, error), error))
    return FALSE;
  self->filter = filter_new (
      bin, &(FilterOptions){ to ? to : "The window", TRUE, says_a_client_left, NULL }, error);
  return self->filter != NULL;
}

void
screen_clear (Screen *self)
{
  g_clear_pointer (&self->filter, filter_free);
  element_clear (&self->pipeline);
}

gboolean
screen_show (Screen *self, GstSample *frame, GError **error)
{
  GstVideoInfo info = sample_get_info (frame);
  g_autoptr (GstCaps) caps = gst_caps_copy (gst_sample_get_caps (frame));

  /* Browsers ask for a whole rate, and get no frames from any other. */
  gst_caps_set_simple (caps, "framerate", GST_TYPE_FRACTION,
      info.fps_n ? MAX ((info.fps_n + info.fps_d / 2) / info.fps_d, 1) : 30, 1, NULL);

  g_autoptr (GstSample) whole = gst_sample_new (gst_sample_get_buffer (frame), caps, NULL, NULL);
  return filter_push (self->filter, whole, NULL, error);
}
