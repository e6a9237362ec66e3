/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "bokehblur/gstbokehapertureimage.h"

#include <gst/video/video.h>

/* A damaged file can leave a decoder waiting for ever. */
#define PATIENCE (10 * GST_SECOND)

/* Caps tell the size as soon as a header is parsed, which spares decoding a huge picture. */
static gboolean
is_small_enough (GstElement *decoder, GstPad *pad, GstCaps *caps, gpointer unused)
{
  const GstStructure *structure =
      gst_caps_get_size (caps) ? gst_caps_get_structure (caps, 0) : NULL;
  int width, height;

  if (!structure || !gst_structure_get_int (structure, "width", &width)
      || !gst_structure_get_int (structure, "height", &height)
      || MAX (width, height) <= BOKEH_MAX_APERTURE_IMAGE_SIZE)
    return TRUE;
  GST_ELEMENT_ERROR (decoder, STREAM, FORMAT,
      ("It is %dx%d, and may be at most %d pixels a side", width, height,
          BOKEH_MAX_APERTURE_IMAGE_SIZE),
      (NULL));
  return FALSE;
}

static GstSample *
decode_first_frame (const char *location, GError **error)
{
  g_autofree char *line =
      g_strdup_printf ("filesrc name=file ! decodebin name=decoder ! videoconvert ! "
                       "video/x-raw,format=ARGB64,width=[1,%d],height=[1,%d] ! fakesink name=sink",
          BOKEH_MAX_APERTURE_IMAGE_SIZE, BOKEH_MAX_APERTURE_IMAGE_SIZE);
  g_autoptr (GstElement) pipeline =
      gst_parse_launch_full (line, NULL, GST_PARSE_FLAG_FATAL_ERRORS, error);
  GstSample *sample = NULL;

  if (!pipeline)
    return NULL;
  gst_object_ref_sink (pipeline);

  g_autoptr (GstBus) bus = gst_element_get_bus (pipeline);
  g_autoptr (GstElement) file = gst_bin_get_by_name (GST_BIN (pipeline), "file");
  g_autoptr (GstElement) decoder = gst_bin_get_by_name (GST_BIN (pipeline), "decoder");
  g_autoptr (GstElement) sink = gst_bin_get_by_name (GST_BIN (pipeline), "sink");

  g_object_set (file, "location", location, NULL);
  g_signal_connect (decoder, "autoplug-continue", G_CALLBACK (is_small_enough), NULL);
  gst_element_set_state (pipeline, GST_STATE_PAUSED);

  g_autoptr (GstMessage) end =
      gst_bus_timed_pop_filtered (bus, PATIENCE, GST_MESSAGE_ASYNC_DONE | GST_MESSAGE_ERROR);
  if (end && GST_MESSAGE_TYPE (end) == GST_MESSAGE_ERROR) {
    gst_message_parse_error (end, error, NULL);
  } else {
    g_object_get (sink, "last-sample", &sample, NULL);
    if (!sample)
      g_set_error_literal (error, GST_STREAM_ERROR, GST_STREAM_ERROR_DECODE, "It holds no picture");
  }
  gst_element_set_state (pipeline, GST_STATE_NULL);
  return sample;
}

static BokehApertureImage *
load (const char *location, GError **error)
{
  GstVideoInfo info;
  GstVideoFrame frame;

  /* Opening a pipe would block. */
  if (!g_file_test (location, G_FILE_TEST_IS_REGULAR)) {
    g_set_error_literal (
        error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_FOUND, "There is no such file");
    return NULL;
  }

  g_autoptr (GstSample) sample = decode_first_frame (location, error);
  if (!sample)
    return NULL;
  if (!gst_video_info_from_caps (&info, gst_sample_get_caps (sample))
      || !gst_video_frame_map (&frame, &info, gst_sample_get_buffer (sample), GST_MAP_READ)) {
    g_set_error_literal (
        error, GST_STREAM_ERROR, GST_STREAM_ERROR_DECODE, "Its pixels cannot be read");
    return NULL;
  }

  BokehApertureImage *aperture_image = bokeh_aperture_image_new (
      frame.data[0], frame.info.stride[0], info.width, info.height, error);
  gst_video_frame_unmap (&frame);
  return aperture_image;
}

struct GstBokehApertureLoader {
  char *location;
  GThread *thread; /* NULL once it has been joined. */
  int is_done;     /* It is atomic. Once it is set, so is one of the next two. */
  BokehApertureImage *image;
  GError *error;
};

static gpointer
decode (gpointer data)
{
  GstBokehApertureLoader *self = data;

  if (!self->location || !*self->location) {
    g_set_error_literal (&self->error, BOKEH_ERROR, BOKEH_ERROR_SETTINGS,
        "The kernel is \"image\", but aperture-location is not set");
  } else if (!(self->image = load (self->location, &self->error))) {
    g_autofree char *name = g_filename_display_name (self->location);

    g_prefix_error (&self->error, "Could not use the aperture picture \"%s\": ", name);
  }
  g_atomic_int_set (&self->is_done, TRUE);
  return NULL;
}

GstBokehApertureLoader *
gst_bokeh_aperture_loader_new (const char *location)
{
  GstBokehApertureLoader *self = g_new0 (GstBokehApertureLoader, 1);

  self->location = g_strdup (location);
  if (location && *location)
    self->thread = g_thread_try_new ("bokehaperture", decode, self, NULL);
  if (!self->thread)
    decode (self);
  return self;
}

void
gst_bokeh_aperture_loader_free (GstBokehApertureLoader *self)
{
  g_clear_pointer (&self->thread, g_thread_join);
  g_clear_pointer (&self->image, bokeh_aperture_image_free);
  g_clear_error (&self->error);
  g_free (self->location);
  g_free (self);
}

gboolean
gst_bokeh_aperture_loader_is_done (GstBokehApertureLoader *self)
{
  return g_atomic_int_get (&self->is_done);
}

const BokehApertureImage *
gst_bokeh_aperture_loader_get (GstBokehApertureLoader *self, GError **error)
{
  g_clear_pointer (&self->thread, g_thread_join);
  if (self->error)
    g_propagate_error (error, g_error_copy (self->error));
  return self->image;
}
