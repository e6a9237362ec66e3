/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gstbokehstream.h"

#include "gstbokehframe.h"
#include "gstbokehstencil.h"

void
gst_bokeh_stream_set_properties (GstBokehStream *stream, const GstBokehProperties *properties)
{
  if (g_strcmp0 (stream->properties.aperture_location, properties->aperture_location) != 0)
    g_clear_pointer (&stream->stencil, bokeh_stencil_free);
  gst_bokeh_properties_copy (&stream->properties, properties);
  for (int part = 0; part < GST_BOKEH_N_PARTS; part++)
    stream->planned[part] = FALSE;
}

static gboolean
configure (GstBokehStream *stream, BokehBlur *blur, GError **error)
{
  BokehSettings settings = stream->properties.settings;

  if (settings.kernel == BOKEH_KERNEL_IMAGE && !stream->stencil
      && !(stream->stencil = gst_bokeh_stencil_load (stream->properties.aperture_location, error)))
    return FALSE;
  settings.stencil = stream->stencil;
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

gboolean
gst_bokeh_stream_process (
    GstBokehStream *stream, GstVideoFrame *in, GstVideoFrame *out, GError **error)
{
  GstBokehPart parts[2];
  int n_parts = gst_bokeh_frame_get_parts (in, parts);

  for (int i = 0; i < n_parts; i++) {
    GstBokehPicture source, target;

    gst_bokeh_picture_init (&source, in, parts[i]);
    gst_bokeh_picture_init (&target, out, parts[i]);
    if (!prepare (stream, &in->info, parts[i], error)
        || !bokeh_blur_process (stream->blurs[parts[i]], &source.picture, &target.picture, error))
      return FALSE;
  }
  return TRUE;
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
  g_clear_pointer (&stream->stencil, bokeh_stencil_free);
  *stream = (GstBokehStream){ 0 };
}
