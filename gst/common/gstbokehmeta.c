/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "common/gstbokehmeta.h"

#include "common/gstbokehorientation.h"

#include <gst/video/video.h>
#include <math.h>

#define PROMISE "GstBokehMapPromise"

/* The fields of a map and its size. The first is the disparity, or a mask that comes alone, and the
 * second is a mask beside a disparity or beside the pad's map. */
static const char *const names[2][3] = { { "map", "width", "height" },
  { "people", "people-width", "people-height" } };

#define IS_MASK "is-mask"
#define IS_PENDING "is-pending"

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

static GstBokehMetaMap
get_map (const GstStructure *fields, const char *const *name)
{
  const GValue *buffer = gst_structure_get_value (fields, name[0]);
  GstBokehMetaMap map = {
    buffer && buffer->g_type == GST_TYPE_BUFFER ? gst_value_get_buffer (buffer) : NULL, 0, 0
  };

  if (!map.buffer || !gst_structure_get_int (fields, name[1], &map.width)
      || !gst_structure_get_int (fields, name[2], &map.height) || MIN (map.width, map.height) < 1
      || MAX (map.width, map.height) > BOKEH_MAX_SIZE
      || gst_buffer_get_size (map.buffer)
          < sizeof (guint16) * GST_ROUND_UP_2 (map.width) * map.height)
    return (GstBokehMetaMap){ 0 };
  return map;
}

GstBokehMetaMaps
gst_bokeh_meta_get (GstBuffer *frame)
{
  GstCustomMeta *meta = gst_meta_get_info (GST_BOKEH_META_NAME)
      ? gst_buffer_get_custom_meta (frame, GST_BOKEH_META_NAME)
      : NULL;
  const GstStructure *fields = meta ? gst_custom_meta_get_structure (meta) : NULL;
  gboolean is_mask;

  if (fields && gst_structure_has_field (fields, IS_PENDING))
    return (GstBokehMetaMaps){ .is_pending = TRUE };
  if (!fields)
    return (GstBokehMetaMaps){ 0 };
  if (!gst_structure_get_boolean (fields, IS_MASK, &is_mask))
    return (GstBokehMetaMaps){ .pad_people = get_map (fields, names[1]) };
  return is_mask ? (GstBokehMetaMaps){ .mask = get_map (fields, names[0]) }
                 : (GstBokehMetaMaps){ .mask = get_map (fields, names[1]),
                     .disparity = get_map (fields, names[0]) };
}

static void
set_map (GstStructure *fields, const char *const *name, const GstBokehMetaMap *map)
{
  gst_structure_set (fields, name[0], GST_TYPE_BUFFER, map->buffer, name[1], G_TYPE_INT, map->width,
      name[2], G_TYPE_INT, map->height, NULL);
}

void
gst_bokeh_meta_set (GstBuffer *frame, const GstBokehMetaMap *map, gboolean is_mask)
{
  GstBokehMetaMaps maps = gst_bokeh_meta_get (frame);
  GstStructure *fields = ensure_fields (frame);

  *(is_mask ? &maps.mask : &maps.disparity) = *map;
  if (maps.mask.buffer)
    set_map (fields, names[maps.disparity.buffer != NULL], &maps.mask);
  if (maps.disparity.buffer)
    set_map (fields, names[0], &maps.disparity);
  gst_structure_set (fields, IS_MASK, G_TYPE_BOOLEAN, maps.disparity.buffer == NULL, NULL);
}

void
gst_bokeh_meta_set_pad_people (GstBuffer *frame, const GstBokehMetaMap *mask)
{
  set_map (ensure_fields (frame), names[1], mask);
}

void
gst_bokeh_meta_set_pending (GstBuffer *frame)
{
  gst_structure_set (ensure_fields (frame), IS_PENDING, G_TYPE_BOOLEAN, TRUE, NULL);
}

GstEvent *
gst_bokeh_meta_new_promise (gboolean has_maps)
{
  return gst_event_new_custom (GST_EVENT_CUSTOM_DOWNSTREAM_STICKY,
      gst_structure_new (PROMISE, "has-maps", G_TYPE_BOOLEAN, has_maps, NULL));
}

void
gst_bokeh_meta_follow_promise (gboolean *has_maps, GstEvent *event)
{
  if (GST_EVENT_TYPE (event) == GST_EVENT_STREAM_START)
    *has_maps = FALSE;
  else if (gst_event_has_name (event, PROMISE))
    gst_structure_get_boolean (gst_event_get_structure (event), "has-maps", has_maps);
}
