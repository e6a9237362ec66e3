/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/effect/metas.h"

#include "command/base/error.h"

GstBuffer *
metas_new_holder (GstSample *map, gboolean is_mask, GError **error)
{
  GstVideoInfo info = sample_get_info (map);
  g_autoptr (GstBuffer) rows = gst_buffer_new_allocate (NULL, info.size, NULL);
  GstVideoFrame frame;

  if (!rows || !gst_video_frame_map (&frame, &info, gst_sample_get_buffer (map), GST_MAP_READ))
    return FAIL_NULL (error, "Not enough memory for a %dx%d map.", info.width, info.height);
  for (gsize y = 0; y < (gsize) info.height; y++)
    gst_buffer_fill (rows, y * info.stride[0],
        (const guint8 *) frame.data[0] + y * frame.info.stride[0], (gsize) 2 * info.width);
  gst_video_frame_unmap (&frame);

  GstBuffer *map_holder = gst_buffer_new ();
  gst_bokeh_meta_register ();
  gst_bokeh_meta_set (map_holder, &(GstBokehMetaMap){ rows, info.width, info.height }, is_mask);
  return map_holder;
}

GstSample *
metas_attach (GstSample *frame, GstBuffer *map_holder)
{
  GstBokehMetaMaps maps = gst_bokeh_meta_get (map_holder);
  GstSample *copy = sample_copy (frame);

  if (maps.mask.buffer)
    gst_bokeh_meta_set (gst_sample_get_buffer (copy), &maps.mask, TRUE);
  if (maps.disparity.buffer)
    gst_bokeh_meta_set (gst_sample_get_buffer (copy), &maps.disparity, FALSE);
  return copy;
}

GstSample *
metas_merge (GstSample *frame, Filter *merger, gboolean *is_mask, GError **error)
{
  GstBokehMetaMaps maps = gst_bokeh_meta_get (gst_sample_get_buffer (frame));
  const GstBokehMetaMap *finer =
      maps.mask.width * maps.mask.height > maps.disparity.width * maps.disparity.height
      ? &maps.mask
      : &maps.disparity;
  GstSample *merged = NULL;
  GstVideoInfo info;

  if (!finer->buffer)
    return FAIL_NULL (error, "There is no map to save while enabled=false.");
  gst_video_info_set_format (&info, SAMPLE_GRAY16, finer->width, finer->height);
  info.colorimetry.range = GST_VIDEO_COLOR_RANGE_0_255;
  *is_mask = maps.disparity.buffer == NULL;

  g_autoptr (GstSample) alone =
      sample_new (gst_buffer_copy_region (finer->buffer, GST_BUFFER_COPY_MEMORY, 0, -1), &info);
  if (!maps.mask.buffer || !maps.disparity.buffer)
    return g_steal_pointer (&alone);

  g_autoptr (GstSample) both = metas_attach (alone, gst_sample_get_buffer (frame));
  return filter_push (merger, both, &merged, error) ? merged : NULL;
}
