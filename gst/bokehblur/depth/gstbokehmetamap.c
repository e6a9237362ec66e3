/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "bokehblur/depth/gstbokehmetamap.h"

#include "bokeh.h"
#include "common/gstbokehmeta.h"

/* The pad counts its own from 0 upwards, and the core keeps the last for the alpha channel. */
#define META_ORIGIN (G_MAXUINT - 1)

void
gst_bokeh_map_from_meta (GstBokehMap *map, GstBuffer *frame, GstVideoOrientationMethod orientation)
{
  GstCustomMeta *meta = gst_meta_get_info (GST_BOKEH_META_NAME)
      ? gst_buffer_get_custom_meta (frame, GST_BOKEH_META_NAME)
      : NULL;
  GstVideoFormat format =
      G_BYTE_ORDER == G_LITTLE_ENDIAN ? GST_VIDEO_FORMAT_GRAY16_LE : GST_VIDEO_FORMAT_GRAY16_BE;
  g_autoptr (GstBuffer) buffer = NULL;
  GstVideoInfo info;
  gboolean is_mask;
  int width, height;

  if (!meta
      || !gst_structure_get (gst_custom_meta_get_structure (meta), GST_BOKEH_META_MAP,
          GST_TYPE_BUFFER, &buffer, GST_BOKEH_META_WIDTH, G_TYPE_INT, &width, GST_BOKEH_META_HEIGHT,
          G_TYPE_INT, &height, GST_BOKEH_META_IS_MASK, G_TYPE_BOOLEAN, &is_mask, NULL)
      || !buffer || MIN (width, height) < 1 || MAX (width, height) > BOKEH_MAX_SIZE
      || !gst_video_info_set_format (&info, format, width, height)
      || gst_buffer_get_size (buffer) < info.size)
    return;

  info.colorimetry.range = GST_VIDEO_COLOR_RANGE_0_255;
  *map = (GstBokehMap){ g_steal_pointer (&buffer), info, orientation, META_ORIGIN, META_ORIGIN,
    is_mask ? GST_BOKEH_MAP_META_MASK : GST_BOKEH_MAP_META_DISPARITY };
}
