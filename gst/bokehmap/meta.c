/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "bokehmap/meta.h"

#include "common/gstbokehmeta.h"
#include "common/gstbokehorientation.h"

#include <gst/video/video.h>
#include <math.h>

/* Borders this small hide in the softness of a map's edge. */
#define ASPECT_TOLERANCE 0.005

/* A scaler that changes the shape may have added borders, and does not say. */
static gboolean
keeps_the_picture_in_place (GQuark type, gpointer data)
{
  const GstVideoMetaTransform *scale = data;

  return GST_META_TRANSFORM_IS_COPY (type)
      || (GST_VIDEO_META_TRANSFORM_IS_SCALE (type)
          && fabs (gst_bokeh_aspect_of (scale->out_info) / gst_bokeh_aspect_of (scale->in_info) - 1)
              <= ASPECT_TOLERANCE);
}

static GstStructure *
ensure_fields (GstBuffer *frame)
{
  GstCustomMeta *meta = gst_buffer_get_custom_meta (frame, GST_BOKEH_META_NAME);

  return gst_custom_meta_get_structure (
      meta ? meta : gst_buffer_add_custom_meta (frame, GST_BOKEH_META_NAME));
}

static gboolean
transform (GstBuffer *to, GstCustomMeta *meta, GstBuffer *from, GQuark type, gpointer data,
    gpointer user_data)
{
  const GstStructure *fields = gst_custom_meta_get_structure (meta);

  if (!keeps_the_picture_in_place (type, data))
    return FALSE;

  GstStructure *copy = ensure_fields (to);
  for (int i = 0; i < gst_structure_n_fields (fields); i++) {
    const char *name = gst_structure_nth_field_name (fields, i);

    gst_structure_set_value (copy, name, gst_structure_get_value (fields, name));
  }
  return TRUE;
}

void
gst_bokeh_meta_register (void)
{
  /* With these tags, an element that moves the picture drops the meta. */
  static const char *tags[] = { GST_META_TAG_VIDEO_STR, GST_META_TAG_VIDEO_SIZE_STR,
    GST_META_TAG_VIDEO_ORIENTATION_STR, NULL };

  if (!gst_meta_get_info (GST_BOKEH_META_NAME))
    gst_meta_register_custom (GST_BOKEH_META_NAME, tags, transform, NULL, NULL);
}

void
gst_bokeh_meta_set (GstBuffer *frame, GstBuffer *map, GstBokehSize size, gboolean is_mask)
{
  gst_structure_set (ensure_fields (frame), GST_BOKEH_META_MAP, GST_TYPE_BUFFER, map,
      GST_BOKEH_META_WIDTH, G_TYPE_INT, size.width, GST_BOKEH_META_HEIGHT, G_TYPE_INT, size.height,
      GST_BOKEH_META_IS_MASK, G_TYPE_BOOLEAN, is_mask, NULL);
}
