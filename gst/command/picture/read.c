/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/picture/picture.h"

#include "command/base/pipeline.h"
#include "command/base/report.h"
#include "command/base/sniff.h"

#include "bokeh.h"

#include <gdk-pixbuf/gdk-pixbuf.h>
#include <glib/gstdio.h>

gboolean
picture_is_readable (const char *path)
{
  return gdk_pixbuf_get_file_info (path, NULL, NULL) != NULL;
}

gboolean
picture_is_animated (const char *path)
{
  g_autofree char *kind = gdk_pixbuf_format_get_name (gdk_pixbuf_get_file_info (path, NULL, NULL));
  g_autoptr (GdkPixbufAnimation) animation =
      g_str_equal (kind, "gif") ? gdk_pixbuf_animation_new_from_file (path, NULL) : NULL;

  return animation && !gdk_pixbuf_animation_is_static_image (animation);
}

static GstCaps *
caps_of (GdkPixbuf *pixbuf, GstVideoFormat format)
{
  GstVideoInfo info;

  gst_video_info_set_format (
      &info, format, gdk_pixbuf_get_width (pixbuf), gdk_pixbuf_get_height (pixbuf));
  return gst_video_info_to_caps (&info);
}

static GstBuffer *
copy_pixels (GdkPixbuf *pixbuf, GstCaps *caps, const char *path)
{
  GstVideoInfo info;
  guint8 *bytes = gst_video_info_from_caps (&info, caps) ? g_try_malloc0 (info.size) : NULL;
  gssize step = gdk_pixbuf_get_n_channels (pixbuf);

  if (!bytes)
    report_failure ("Not enough memory for %s.", path);
  for (gssize y = 0; y < info.height; y++) {
    const guint8 *row = gdk_pixbuf_read_pixels (pixbuf) + y * gdk_pixbuf_get_rowstride (pixbuf);

    if (!GST_VIDEO_INFO_IS_GRAY (&info))
      memcpy (bytes + y * info.stride[0], row, info.width * step);
    for (gssize x = 0; GST_VIDEO_INFO_IS_GRAY (&info) && x < info.width; x++)
      bytes[y * info.stride[0] + x] = row[x * step];
  }
  return gst_buffer_new_wrapped (bytes, info.size);
}

/* Whether 16-bit samples in that layout show the picture. */
static gboolean
shows (GstBuffer *buffer, GstCaps *caps, GdkPixbuf *pixbuf)
{
  int n_channels = gdk_pixbuf_get_n_channels (pixbuf);
  GstVideoFrame frame;
  GstVideoInfo info;
  gboolean is_same = TRUE;

  if (!gst_video_info_from_caps (&info, caps) || gst_buffer_get_size (buffer) < info.size
      || !gst_video_frame_map (&frame, &info, buffer, GST_MAP_READ))
    return FALSE;

  g_autofree guint16 *line = g_new (guint16, 4 * (gsize) info.width);
  for (int y = 0; is_same && y < info.height; y++) {
    const guint8 *row =
        gdk_pixbuf_read_pixels (pixbuf) + (gssize) y * gdk_pixbuf_get_rowstride (pixbuf);

    info.finfo->unpack_func (info.finfo, 0, line, frame.data, frame.info.stride, 0, y, info.width);
    for (gssize x = 0; x < info.width; x++) {
      is_same &= ABS (line[4 * x] / 257 - (n_channels == 4 ? row[4 * x + 3] : 255)) <= 1;
      for (int c = 0; c < (GST_VIDEO_INFO_IS_GRAY (&info) ? 1 : 3); c++)
        is_same &= ABS (line[4 * x + 1 + c] / 257 - row[n_channels * x + c]) <= 1;
    }
  }
  gst_video_frame_unmap (&frame);
  return is_same;
}

/* For the sample that pngdec writes past the end. */
static GstPadProbeReturn
ask_for_padding (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  if (GST_QUERY_TYPE (info->data) != GST_QUERY_ALLOCATION)
    return GST_PAD_PROBE_OK;
  gst_query_add_allocation_param (info->data, NULL, &(GstAllocationParams){ .padding = 16 });
  return GST_PAD_PROBE_HANDLED;
}

/* NULL if GStreamer cannot. */
static GstSample *
decode_by_gstreamer (const char *path, gboolean is_png)
{
  GstElement *decoder = gst_element_factory_make (is_png ? "pngdec" : "avdec_tiff", NULL);
  GstSample *sample = NULL;
  GStatBuf status;

  if (!decoder)
    return NULL;

  GstElement *pipeline = pipeline_new (NULL), *file = file_element_new ("filesrc", path);
  GstElement *sink = pipeline_add (pipeline, file,
      is_png ? element_new ("typefind", NULL)
             : element_new ("capsfilter", "caps", "image/tiff", NULL),
      decoder, element_new ("appsink", NULL), NULL);
  gst_pad_add_probe (
      sink->sinkpads->data, GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM, ask_for_padding, NULL, NULL);
  if (g_stat (path, &status) == 0)
    g_object_set (file, "blocksize", (guint) MIN (status.st_size, G_MAXINT), NULL);
  gst_element_set_state (pipeline, GST_STATE_PAUSED);

  g_autoptr (GstBus) bus = gst_element_get_bus (pipeline);
  g_autoptr (GstMessage) end = gst_bus_timed_pop_filtered (
      bus, GST_CLOCK_TIME_NONE, GST_MESSAGE_ASYNC_DONE | GST_MESSAGE_ERROR);
  if (GST_MESSAGE_TYPE (end) == GST_MESSAGE_ASYNC_DONE)
    sample = gst_app_sink_pull_preroll (GST_APP_SINK (sink));
  pipeline_free (pipeline);
  return sample;
}

/* gdk-pixbuf has only 8 bits. GStreamer has 16, but its pngdec 1.22 writes colour one sample late,
 * and mislabels the order. So the layout is whichever shows gdk-pixbuf's picture. */
static gboolean
read_deep (GstSample *decoded, GdkPixbuf *pixbuf, GstBuffer **buffer, GstCaps **caps)
{
  GstVideoInfo info = info_of_sample (decoded);
  const GstVideoFormat layouts[] = { GST_VIDEO_INFO_FORMAT (&info), GST_VIDEO_FORMAT_RGBA64_LE };

  for (int i = 0; info.finfo->bits == 16 && !GST_VIDEO_INFO_IS_YUV (&info) && i < 4; i++) {
    gssize skip = i < 2 ? 0 : 2;
    gsize room, size = gst_buffer_get_sizes (gst_sample_get_buffer (decoded), NULL, &room);

    gst_caps_take (caps, caps_of (pixbuf, layouts[i % 2]));
    gst_clear_buffer (buffer);
    *buffer = gst_buffer_new ();
    gst_buffer_copy_into (*buffer, gst_sample_get_buffer (decoded), GST_BUFFER_COPY_MEMORY, 0, -1);
    if (size + skip > room)
      return FALSE;

    GstMapInfo map;
    if (skip && gst_buffer_map (gst_sample_get_buffer (decoded), &map, GST_MAP_READ)) {
      gst_buffer_replace_all_memory (*buffer,
          gst_memory_new_wrapped (GST_MEMORY_FLAG_READONLY, map.data, size + skip, skip, size,
              gst_sample_ref (decoded), (GDestroyNotify) gst_sample_unref));
      gst_buffer_unmap (gst_sample_get_buffer (decoded), &map);
    }
    if (shows (*buffer, *caps, pixbuf))
      return TRUE;
  }
  return FALSE;
}

static GstBuffer *
get_profile (GdkPixbuf *pixbuf)
{
  const char *text = gdk_pixbuf_get_option (pixbuf, "icc-profile");
  gsize size = 0;
  g_autofree guint8 *bytes = text ? g_base64_decode (text, &size) : NULL;

  return size > 0 ? gst_buffer_new_memdup (bytes, size) : NULL;
}

GstSample *
picture_read (const char *path)
{
  Sniffed sniffed = sniff_file (path);
  g_autoptr (GError) error = NULL;
  g_autoptr (GstBuffer) buffer = NULL;
  g_autoptr (GstCaps) caps = NULL;
  int width = 0, height = 0;

  if (gdk_pixbuf_get_file_info (path, &width, &height) && MAX (width, height) > BOKEH_MAX_SIZE)
    report_failure (
        "%s is %dx%d. Scale it to at most %d pixels a side.", path, width, height, BOKEH_MAX_SIZE);

  g_autoptr (GdkPixbuf) stored = gdk_pixbuf_new_from_file (path, &error);
  g_autoptr (GdkPixbuf) pixbuf = stored ? gdk_pixbuf_apply_embedded_orientation (stored) : NULL;
  if (!pixbuf)
    report_failure ("Could not read %s: %s. Save it again, as PNG or JPEG.", path,
        error ? error->message : "not enough memory");

  g_autoptr (GstBuffer) profile = get_profile (stored);
  sniffed.is_grey |= profile && gst_buffer_memcmp (profile, 16, "GRAY", 4) == 0;

  /* avdec_tiff crashes on deep colour. */
  g_autoptr (GstSample) deep = sniffed.depth == 16 && (sniffed.is_png || sniffed.is_grey)
      ? decode_by_gstreamer (path, sniffed.is_png)
      : NULL;
  if (!deep || !read_deep (deep, pixbuf, &buffer, &caps)) {
    if (sniffed.depth > 8)
      report_note (
          "Only 8 of a picture's %d bits can be read from this kind of file. A PNG keeps 16.",
          sniffed.depth);
    gst_caps_take (&caps,
        caps_of (pixbuf,
            gdk_pixbuf_get_has_alpha (pixbuf) ? GST_VIDEO_FORMAT_RGBA
                : sniffed.is_grey             ? GST_VIDEO_FORMAT_GRAY8
                                              : GST_VIDEO_FORMAT_RGB));
    gst_clear_buffer (&buffer);
    buffer = copy_pixels (pixbuf, caps, path);
  }
  return gst_sample_new (
      buffer, caps, NULL, gst_structure_new ("picture", "profile", GST_TYPE_BUFFER, profile, NULL));
}
