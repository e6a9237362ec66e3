/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gstbokehstream.h"

#include "gstbokehframe.h"
#include "gstbokehstencil.h"

GST_DEBUG_CATEGORY_EXTERN (gst_bokeh_blur_debug);
#define GST_CAT_DEFAULT gst_bokeh_blur_debug

static void
replan (GstBokehStream *stream)
{
  for (int part = 0; part < GST_BOKEH_N_PARTS; part++)
    stream->planned[part] = FALSE;
}

void
gst_bokeh_stream_set_properties (GstBokehStream *stream, const GstBokehProperties *properties)
{
  if (g_strcmp0 (stream->properties.aperture_location, properties->aperture_location) != 0)
    g_clear_pointer (&stream->stencil, bokeh_stencil_free);
  gst_bokeh_properties_copy (&stream->properties, properties);
  replan (stream);
}

void
gst_bokeh_stream_forget (GstBokehStream *stream)
{
  for (int part = 0; part < GST_BOKEH_N_PARTS; part++) {
    if (stream->blurs[part])
      bokeh_blur_forget (stream->blurs[part]);
  }
}

void
gst_bokeh_stream_set_map (GstBokehStream *stream, const GstBokehMap *map)
{
  if (!map->buffer != !stream->map.buffer)
    replan (stream);
  if (map->series != stream->map.series)
    gst_bokeh_stream_forget (stream);
  gst_clear_buffer (&stream->map.buffer);
  stream->map = *map;
}

static gboolean
configure (GstBokehStream *stream, BokehBlur *blur, GError **error)
{
  BokehSettings settings = stream->properties.settings;

  if (settings.kernel == BOKEH_KERNEL_IMAGE && !stream->stencil
      && !(stream->stencil = gst_bokeh_stencil_load (stream->properties.aperture_location, error)))
    return FALSE;
  settings.stencil = stream->stencil;
  settings.has_map = stream->map.buffer != NULL;
  if (!bokeh_blur_configure (blur, &settings, error))
    return FALSE;
  if (gst_debug_category_get_threshold (GST_CAT_DEFAULT) >= GST_LEVEL_DEBUG) {
    g_autofree char *plan = bokeh_blur_describe (blur);

    GST_DEBUG_OBJECT (stream->element, "%s", plan);
  }
  return TRUE;
}

/* Posts `text` unless it is NULL, or the last that was said on that topic. Takes it over. */
static void
warn_once (GstBokehStream *stream, GstBokehTopic topic, char *text)
{
  gboolean is_news = text && g_strcmp0 (text, stream->warnings[topic]) != 0;

  if (is_news && topic == GST_BOKEH_TOPIC_METHOD)
    GST_ELEMENT_WARNING (stream->element, LIBRARY, SETTINGS, ("%s", text), (NULL));
  else if (is_news)
    GST_ELEMENT_WARNING (stream->element, STREAM, FORMAT, ("%s", text), (NULL));
  g_free (stream->warnings[topic]);
  stream->warnings[topic] = text;
}

static char *
doubt_method (const BokehSettings *settings)
{
  const char *method = gst_bokeh_method_nick (settings->method);

  if (!bokeh_method_can_make (settings->method, settings->kernel))
    return g_strdup_printf ("Method \"%s\" cannot make kernel \"%s\"; using \"auto\"", method,
        gst_bokeh_kernel_nick (settings->kernel));
  if (!bokeh_method_can_follow_map (settings->method) && bokeh_settings_follow_map (settings))
    return g_strdup_printf ("Method \"%s\" cannot work with a depth map; using \"auto\"", method);
  return NULL;
}

void
gst_bokeh_stream_check (GstBokehStream *stream, const GstVideoInfo *info)
{
  BokehSettings settings = stream->properties.settings;

  settings.has_map = stream->map.buffer != NULL;
  warn_once (stream, GST_BOKEH_TOPIC_METHOD, doubt_method (&settings));
  warn_once (stream, GST_BOKEH_TOPIC_ALPHA,
      settings.depth_source == BOKEH_SOURCE_ALPHA && GST_VIDEO_INFO_N_COMPONENTS (info) < 4
          ? g_strdup_printf (
              "The depth source is \"alpha\", but %s has none; using an all-white map",
              GST_VIDEO_INFO_NAME (info))
          : NULL);
}

static gboolean
prepare (GstBokehStream *stream, const GstVideoInfo *info, GstBokehPart part, GError **error)
{
  if (!stream->blurs[part]) {
    BokehFormat format = gst_bokeh_format_describe (info, part);
    BokehSimd level;

    if (!bokeh_simd_choose (&level, error))
      return FALSE;
    stream->blurs[part] = bokeh_blur_new (&format, level, error);
    stream->planned[part] = FALSE;
  }
  if (stream->blurs[part] && !stream->planned[part])
    stream->planned[part] = configure (stream, stream->blurs[part], error);
  return stream->planned[part];
}

static double
seconds_since_last (GstBokehStream *stream, GstClockTime pts)
{
  gboolean known = GST_CLOCK_TIME_IS_VALID (pts) && GST_CLOCK_TIME_IS_VALID (stream->last_pts);
  double seconds =
      known ? (double) ABS (GST_CLOCK_DIFF (stream->last_pts, pts)) / GST_SECOND : 1 / 30.0;

  stream->last_pts = pts;
  return seconds;
}

static gboolean
process_parts (GstBokehStream *stream, GstVideoFrame *in, const BokehMap *map, GstVideoFrame *out,
    GError **error)
{
  GstBokehPart parts[2];
  int n_parts = gst_bokeh_frame_get_parts (in, parts);
  double seconds = seconds_since_last (stream, GST_BUFFER_PTS (in->buffer));

  for (int i = 0; i < n_parts; i++) {
    GstBokehPicture source, target;

    gst_bokeh_picture_init (&source, in, parts[i]);
    gst_bokeh_picture_init (&target, out, parts[i]);
    if (!prepare (stream, &in->info, parts[i], error)
        || !bokeh_blur_process (
            stream->blurs[parts[i]], &source.picture, map, seconds, &target.picture, error))
      return FALSE;
    stream->has_autofocused = bokeh_blur_get_autofocus (stream->blurs[parts[i]], &stream->focus);
  }
  return TRUE;
}

gboolean
gst_bokeh_stream_process (
    GstBokehStream *stream, GstVideoFrame *in, GstVideoFrame *out, GError **error)
{
  GstVideoFrame frame;
  GstBokehPicture picture;

  if (!stream->map.buffer)
    return process_parts (stream, in, NULL, out, error);

  if (!gst_video_frame_map (&frame, &stream->map.info, stream->map.buffer, GST_MAP_READ)) {
    g_set_error_literal (
        error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_READ, "Could not read a depth map");
    return FALSE;
  }
  frame.info.width = stream->map.info.width;
  gst_bokeh_picture_init (&picture, &frame, GST_BOKEH_PART_FRAME);

  BokehMap map = { gst_bokeh_format_describe_map (&stream->map.info), picture.picture };
  gboolean done = process_parts (stream, in, &map, out, error);
  gst_video_frame_unmap (&frame);
  return done;
}

void
gst_bokeh_stream_reset (GstBokehStream *stream)
{
  for (int part = 0; part < GST_BOKEH_N_PARTS; part++)
    g_clear_pointer (&stream->blurs[part], bokeh_blur_free);
}

void
gst_bokeh_stream_clear (GstBokehStream *stream)
{
  gst_bokeh_stream_reset (stream);
  gst_bokeh_properties_clear (&stream->properties);
  gst_clear_buffer (&stream->map.buffer);
  g_clear_pointer (&stream->stencil, bokeh_stencil_free);
  for (int topic = 0; topic < GST_BOKEH_N_TOPICS; topic++)
    g_free (stream->warnings[topic]);
  *stream = (GstBokehStream){ .element = stream->element };
}
