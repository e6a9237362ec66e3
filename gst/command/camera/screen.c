/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/camera/screen.h"

#include "command/base/elements.h"
#include "command/base/error.h"

/* Browsers ask for a whole rate, and get no frames from any other. */
static GstSample *
round_rate (GstSample *frame)
{
  GstVideoInfo info = sample_get_info (frame);

  return sample_retime (frame, sample_get_time (frame), sample_get_duration (frame),
      info.fps_n ? MAX ((info.fps_n + info.fps_d / 2) / info.fps_d, 1) : 30, 1);
}

static gboolean
open_loopback (Screen *self, const char *path, GError **error)
{
  GstElement *bin = self->loopback = gst_object_ref_sink (gst_pipeline_new (NULL)), *last = NULL;

  /* The sink would write over a plain file. */
  if (!g_file_test (path, G_FILE_TEST_EXISTS) || g_file_test (path, G_FILE_TEST_IS_REGULAR))
    return FAIL (error,
        "%s is no video device. Make one with \"modprobe v4l2loopback "
        "exclusive_caps=1\", or use to=pipewire.",
        path);
  if (!element_append (bin, &last, element_new ("videoconvert", error, NULL), error))
    return FALSE;
  gst_element_add_pad (bin, gst_ghost_pad_new ("sink", last->sinkpads->data));

  /* Video calls take this format, and a loopback device has too few buffers to lend any. */
  if (!element_append (bin, &last,
          element_new ("capsfilter", error, "caps", "video/x-raw, format=YUY2", NULL), error)
      || !element_append (
          bin, &last, element_new ("identity", error, "drop-allocation", "true", NULL), error)
      || !element_append (
          bin, &last, element_new ("v4l2sink", error, "sync", "false", NULL), error))
    return FALSE;
  g_object_set (last, "device", path, NULL);
  self->filter = filter_new (bin, &(FilterOptions){ path, .is_live = TRUE }, error);
  return self->filter != NULL;
}

gboolean
screen_open (Screen *self, const char *to, GstSample *first, GError **error)
{
  g_autoptr (GstSample) rounded = round_rate (first);
  const GstVideoInfo info = sample_get_info (rounded);

  if (!to)
    return (self->window = window_new (error)) != NULL;
  if (g_str_equal (to, "pipewire"))
    return (self->pipewire = pipewire_camera_new (&info, error)) != NULL;
  return open_loopback (self, to, error);
}

void
screen_clear (Screen *self)
{
  g_clear_pointer (&self->window, window_free);
  g_clear_pointer (&self->pipewire, pipewire_camera_free);
  g_clear_pointer (&self->filter, filter_free);
  element_clear (&self->loopback);
}

gboolean
screen_check (Screen *self, GError **error)
{
  return !self->pipewire || pipewire_camera_check (self->pipewire, error);
}

gboolean
screen_is_watched (Screen *self)
{
  return !self->pipewire || pipewire_camera_has_client (self->pipewire);
}

gboolean
screen_show (Screen *self, GstSample *frame, GError **error)
{
  if (self->pipewire)
    return pipewire_camera_send (self->pipewire, frame, error);
  if (self->window)
    return window_show (self->window, frame, error);

  g_autoptr (GstSample) rounded = round_rate (frame);
  return filter_push (self->filter, rounded, NULL, error);
}
