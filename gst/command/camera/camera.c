/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/camera/camera.h"

#include "command/base/elements.h"
#include "command/base/error.h"
#include "command/base/report.h"
#include "command/camera/mode.h"
#include "common/gstbokehcaps.h"

#include <gst/app/gstappsink.h>

/* Video4Linux gives this capability to a device that takes frames, as a loopback device does. */
#define V4L2_CAP_VIDEO_OUTPUT 2

#define PATIENCE_SECONDS 10

char *
camera_find (void)
{
  /* A GstDeviceMonitor would hide these devices behind PipeWire's. */
  g_autoptr (GstDeviceProvider) provider =
      gst_device_provider_factory_get_by_name ("v4l2deviceprovider");
  g_autolist (GstDevice) devices = provider ? gst_device_provider_get_devices (provider) : NULL;
  char *first = NULL;

  for (const GList *link = devices; link; link = link->next) {
    g_autoptr (GstStructure) facts = gst_device_get_properties (link->data);
    const char *path = facts ? gst_structure_get_string (facts, "device.path") : NULL;
    guint abilities = 0;

    if (!path || !gst_device_has_classes (link->data, "Video/Source"))
      continue;
    gst_structure_get_uint (facts, "v4l2.device.device_caps", &abilities);
    /* The lowest number wins. It must not be the loopback device that the result may go to. */
    if (!(abilities & V4L2_CAP_VIDEO_OUTPUT)
        && (!first || strlen (path) < strlen (first)
            || (strlen (path) == strlen (first) && strcmp (path, first) < 0))) {
      g_free (first);
      first = g_strdup (path);
    }
  }
  return first ? first : g_strdup ("/dev/video0");
}

/* Whether the pipeline has posted an error, which is then given. */
static gboolean
has_failed (const Camera *self, GError **error)
{
  g_autoptr (GstBus) bus = gst_element_get_bus (self->pipeline);
  g_autoptr (GstMessage) message = gst_bus_pop_filtered (bus, GST_MESSAGE_ERROR);

  return message && !element_fail_with (message, self->device, error);
}

static gboolean
go_to (const Camera *self, GstElement *element, GstState state, GError **error)
{
  GstStateChangeReturn change = gst_element_set_state (element, state);

  return !has_failed (self, error)
      && (change != GST_STATE_CHANGE_FAILURE
          || FAIL (error, "%s could not be started.", self->device));
}

static void
link_decoded (GstElement *decoder, GstPad *pad, gpointer converter)
{
  gst_element_link_pads (decoder, GST_PAD_NAME (pad), converter, "sink");
}

static GstElement *
new_mode_filter (const Camera *self, GstElement *source, int width, int height, GError **error)
{
  g_autoptr (GstCaps) offered = gst_pad_query_caps (source->srcpads->data, NULL);
  g_autoptr (GstCaps) mode = mode_choose (offered, width, height);
  int own_width = width, own_height = height;

  if (!mode)
    return FAIL_NULL (
        error, "%s gives no video that can be read. Name another with device=.", self->device);
  GST_DEBUG ("the camera's mode is %" GST_PTR_FORMAT, (gpointer) mode);
  gst_structure_get (gst_caps_get_structure (mode, 0), "width", G_TYPE_INT, &own_width, "height",
      G_TYPE_INT, &own_height, NULL);
  if (width && (own_width != width || own_height != height))
    report_note ("%s has no mode of %dx%d, so it gives %dx%d.", self->device, width, height,
        own_width, own_height);

  GstElement *filter = element_new ("capsfilter", error, NULL);
  if (filter)
    g_object_set (filter, "caps", mode, NULL);
  return filter;
}

gboolean
camera_open (Camera *self, const char *device, int width, int height, GError **error)
{
  g_autoptr (GstCaps) blurrable = gst_bokeh_caps_of_maps ();
  GstElement *last = NULL, *converter = NULL;

  if (!g_file_test (device, G_FILE_TEST_EXISTS))
    return FAIL (error, "No camera found at %s. Plug one in, or name it with device=.", device);
  *self = (Camera){ device, gst_object_ref_sink (gst_pipeline_new (NULL)),
    .origin = GST_CLOCK_TIME_NONE };
  if (!element_append (self->pipeline, &last, element_new ("v4l2src", error, NULL), error))
    return FALSE;
  g_object_set (last, "device", device, NULL);
  if (!go_to (self, last, GST_STATE_READY, error)
      || !element_append (
          self->pipeline, &last, new_mode_filter (self, last, width, height, error), error)
      || !element_append (self->pipeline, &last, element_new ("decodebin", error, NULL), error)
      || !element_append (
          self->pipeline, &converter, element_new ("videoconvert", error, NULL), error))
    return FALSE;
  g_signal_connect (last, "pad-added", G_CALLBACK (link_decoded), converter);
  self->sink = converter;
  if (!element_append (self->pipeline, &self->sink,
          element_new ("appsink", error, "sync", "false", "max-buffers", "1", "drop", "true", NULL),
          error))
    return FALSE;
  g_object_set (self->sink, "caps", blurrable, NULL);
  return go_to (self, self->pipeline, GST_STATE_PLAYING, error);
}

void
camera_clear (Camera *self)
{
  element_clear (&self->pipeline);
}

GstSample *
camera_pull (Camera *self, GError **error)
{
  g_autoptr (GstSample) pulled = NULL;

  for (int i = 0; !pulled && i < 10 * PATIENCE_SECONDS; i++) {
    pulled = gst_app_sink_try_pull_sample (GST_APP_SINK (self->sink), GST_SECOND / 10);
    if (has_failed (self, error))
      return NULL;
  }
  if (!pulled)
    return FAIL_NULL (
        error, "%s gives no frames. Check that no other program uses it.", self->device);

  GstSample *frame = sample_copy (pulled);
  GstBuffer *buffer = gst_sample_get_buffer (frame);
  GstClockTime time = GST_BUFFER_PTS_IS_VALID (buffer)
      ? GST_BUFFER_PTS (buffer)
      : gst_element_get_current_running_time (self->pipeline);
  self->origin = MIN (self->origin, time);
  GST_BUFFER_PTS (buffer) = time - self->origin;
  if (!GST_BUFFER_DURATION_IS_VALID (buffer))
    GST_BUFFER_DURATION (buffer) = GST_SECOND / 30;
  return frame;
}
