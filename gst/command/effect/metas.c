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
  if (maps.pad_people.buffer)
    gst_bokeh_meta_set_pad_people (gst_sample_get_buffer (copy), &maps.pad_people);
  return copy;
}

int
metas_find_largest (GstBuffer *map_holder)
{
  const GstBokehMetaMap mask = gst_bokeh_meta_get (map_holder).mask;
  GstMapInfo memory;
  guint16 largest = 0;

  if (!mask.buffer || !gst_buffer_map (mask.buffer, &memory, GST_MAP_READ))
    return -1;
  for (gssize y = 0; y < mask.height; y++) {
    const guint16 *codes = (const guint16 *) memory.data + y * GST_ROUND_UP_2 (mask.width);

    for (int x = 0; x < mask.width; x++)
      largest = MAX (largest, codes[x]);
  }
  gst_buffer_unmap (mask.buffer, &memory);
  return largest;
}
