/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gstbokehstream.h"

#include "gstbokehframe.h"
#include "gstbokehstencil.h"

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
  return bokeh_blur_configure (blur, &settings, error);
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
  *stream = (GstBokehStream){ 0 };
}
