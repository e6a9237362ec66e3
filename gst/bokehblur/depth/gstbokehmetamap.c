/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "bokehblur/depth/gstbokehmetamap.h"

/* The pad counts its own from 0 upwards, and the core keeps the last for the alpha channel. */
#define META_ORIGIN (G_MAXUINT - 1)

void
gst_bokeh_map_from_meta (GstBokehMap *map, GstBuffer *frame, GstVideoOrientationMethod orientation)
{
  GstBokehMetaMaps maps = gst_bokeh_meta_get (frame);
  gboolean is_mask = maps.disparity.buffer == NULL;
  const GstBokehMetaMap *own = is_mask ? &maps.mask : &maps.disparity;
  GstVideoFormat format =
      G_BYTE_ORDER == G_LITTLE_ENDIAN ? GST_VIDEO_FORMAT_GRAY16_LE : GST_VIDEO_FORMAT_GRAY16_BE;
  GstVideoInfo info;

  map->is_pending = maps.is_pending;
  if (!own->buffer || !gst_video_info_set_format (&info, format, own->width, own->height))
    return;
  info.colorimetry.range = GST_VIDEO_COLOR_RANGE_0_255;
  *map = (GstBokehMap){ gst_buffer_ref (own->buffer), info, orientation, META_ORIGIN, META_ORIGIN,
    is_mask ? GST_BOKEH_MAP_META_MASK : GST_BOKEH_MAP_META_DISPARITY,
    is_mask ? (GstBokehMetaMap){ 0 } : maps.mask, FALSE };
}
