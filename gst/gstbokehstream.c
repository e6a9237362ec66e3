/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gstbokehstream.h"

#include "gstbokehframe.h"

void
gst_bokeh_stream_set_settings (GstBokehStream *stream, const BokehSettings *settings)
{
  stream->settings = *settings;
  for (int part = 0; part < GST_BOKEH_N_PARTS; part++)
    stream->planned[part] = FALSE;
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
    stream->planned[part] = bokeh_blur_configure (stream->blurs[part], &stream->settings, error);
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
