/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/camera/camera.h"

#include "command/base/elements.h"
#include "command/base/error.h"
#include "command/base/report.h"
#include "command/camera/devices.h"
#include "command/camera/mode.h"
#include "command/camera/pipewire.h"
#include "common/gstbokehcaps.h"

#include <errno.h>
#include <gst/app/gstappsink.h>

#define PATIENCE_SECONDS 10

gboolean
camera_fail_with (GstMessage *message, const char *name, GError **error)
{
  g_autoptr (GError) cause = NULL;
  g_autofree char *detail = NULL;

  gst_message_parse_error (message, &cause, &detail);

  /* v4l2src has few codes, but its detail quotes the system's words. */
  const char *words = detail ? detail : "";
  const gboolean is_node = g_path_is_absolute (name);
  if (g_error_matches (cause, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_BUSY)
      || strstr (words, g_strerror (EBUSY)))
    return FAIL (error,
        "%s is busy: another program uses it. Close that, or choose bokehblur as its camera.",
        name);
  if (strstr (words, g_strerror (ENODEV)) || (is_node && !g_file_test (name, G_FILE_TEST_EXISTS)))
    return FAIL (error, "%s was unplugged. Plug it in again.", name);
  if (strstr (words, g_strerror (EACCES)))
    return FAIL (error, "%s may not be opened by this user. Join the group \"video\".", name);
  return element_fail_with (message, name, error);
}

/* Whether the pipeline has posted an error, which is then given. */
static gboolean
has_failed (const Camera *self, GError **error)
{
  g_autoptr (GstBus) bus = gst_element_get_bus (self->pipeline);
  g_autoptr (GstMessage) message = gst_bus_pop_filtered (bus, GST_MESSAGE_ERROR);

  return message && !camera_fail_with (message, self->name, error);
}

static gboolean
go_to (const Camera *self, GstElement *element, GstState state, GError **error)
{
  GstStateChangeReturn change = gst_element_set_state (element, state);

  return !has_failed (self, error)
      && (change != GST_STATE_CHANGE_FAILURE
          || FAIL (error, "%s could not be started.", self->name));
}

static void
link_decoded (GstElement *decoder, GstPad *pad, gpointer converter)
{
  gst_element_link_pads (decoder, GST_PAD_NAME (pad), converter, "sink");
}

static GstElement *
new_mode_filter (const Camera *self, GstCaps *offered, int width, int height, GError **error)
{
  g_autoptr (GstCaps) mode = mode_choose (offered, width, height);
  int own_width = width, own_height = height;

  if (!mode)
    return FAIL_NULL (
        error, "%s gives no video that can be read. Name another with device=.", self->name);
  GST_DEBUG ("the camera's mode is %" GST_PTR_FORMAT, (gpointer) mode);
  gst_structure_get (gst_caps_get_structure (mode, 0), "width", G_TYPE_INT, &own_width, "height",
      G_TYPE_INT, &own_height, NULL);
  if (width && (own_width != width || own_height != height))
    report_note ("%s has no mode of %dx%d, so it gives %dx%d.", self->name, width, height,
        own_width, own_height);

  GstElement *filter = element_new ("capsfilter", error, NULL);
  if (filter)
    g_object_set (filter, "caps", mode, NULL);
  return filter;
}

/* `found` is set if the command has chosen the device. */
static GstElement *
new_source (Camera *self, const char *path, GstDevice **found, GError **error)
{
  gboolean has_others = FALSE;

  *found = path ? NULL : devices_find_camera (&has_others);
  if (*found) {
    GstElement *source = gst_device_create_element (*found, NULL);

    self->name = devices_get_name (*found);
    /* PipeWire would give the stream the program's name, by which clients ask for its camera. */
    if (source && g_object_class_find_property (G_OBJECT_GET_CLASS (source), "client-name"))
      g_object_set (source, "client-name", PIPEWIRE_NODE_NAME "-input", NULL);
    return source ? gst_object_ref_sink (source)
                  : FAIL_NULL (error, "%s could not be started.", self->name);
  }
  if (has_others)
    return FAIL_NULL (error,
        "No camera found that gives frames. Name one with device=. A laptop with Intel's IPU6 "
        "needs gstreamer1.0-pipewire and libspa-0.2-libcamera.");

  /* A node that cannot be opened is not listed, and trying the first one tells why. */
  self->name = g_strdup (path ? path : "/dev/video0");
  if (!g_file_test (self->name, G_FILE_TEST_EXISTS))
    return FAIL_NULL (
        error, "No camera found at %s. Plug one in, or name it with device=.", self->name);

  GstElement *source = element_new ("v4l2src", error, NULL);
  if (source)
    g_object_set (source, "device", self->name, NULL);
  return source;
}

gboolean
camera_open (Camera *self, const CameraOptions *options, GstClockTime start, GError **error)
{
  g_autoptr (GstCaps) blurrable = gst_bokeh_caps_of_maps ();
  g_autoptr (GstDevice) found = NULL;
  GstElement *last = NULL, *converter = NULL;

  *self = (Camera){ .pipeline = gst_object_ref_sink (gst_pipeline_new (NULL)),
    .origin = GST_CLOCK_TIME_NONE,
    .start = start };
  if (!element_append (
          self->pipeline, &last, new_source (self, options->device, &found, error), error)
      || !go_to (self, last, GST_STATE_READY, error))
    return FALSE;

  g_autoptr (GstCaps) offered =
      found ? gst_device_get_caps (found) : gst_pad_query_caps (last->srcpads->data, NULL);
  if (!element_append (self->pipeline, &last,
          new_mode_filter (self, offered, options->width, options->height, error), error)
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
  g_clear_pointer (&self->name, g_free);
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
        error, "%s gives no frames. Check that no other program uses it.", self->name);

  GstSample *frame = sample_copy (pulled);
  GstBuffer *buffer = gst_sample_get_buffer (frame);
  GstClockTime time = GST_BUFFER_PTS_IS_VALID (buffer)
      ? GST_BUFFER_PTS (buffer)
      : gst_element_get_current_running_time (self->pipeline);
  self->origin = MIN (self->origin, time);
  GST_BUFFER_PTS (buffer) = self->start + time - self->origin;
  if (!GST_BUFFER_DURATION_IS_VALID (buffer))
    GST_BUFFER_DURATION (buffer) = GST_SECOND / 30;
  return frame;
}
