/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "bokehblur/video/gstbokehbuffer.h"

#include "bokehblur/video/gstbokehformat.h"

/* The rows of a plane that are read or written. */
static int
count_rows (const GstVideoInfo *info, int plane)
{
  int components[GST_VIDEO_MAX_COMPONENTS];

  gst_video_format_info_component (info->finfo, plane, components);
  int sub = (int) info->finfo->h_sub[components[0]];
  int rows = GST_VIDEO_SUB_SCALE (sub, GST_VIDEO_INFO_FIELD_HEIGHT (info));

  /* Woven fields have a chroma row each for their last rows, however few those are. */
  if (sub > 0 && info->height % (2 << sub) > 1 && GST_VIDEO_INFO_IS_INTERLACED (info)
      && gst_bokeh_part_is_woven (info, GST_BOKEH_PART_TOP_FIELD))
    rows = GST_ROUND_UP_2 (rows);
  return rows;
}

static gsize
count_row_bytes (const GstVideoInfo *info, int plane, gsize stride)
{
  BokehFormat format = gst_bokeh_format_describe (info, GST_BOKEH_PART_FRAME);
  int components[GST_VIDEO_MAX_COMPONENTS];

  if (gst_bokeh_format_is_direct (info->finfo))
    return bokeh_format_row_bytes (&format, plane);

  /* The default stride, less its padding, is not on record; no row is shorter than its bits. */
  gsize bits = 0;
  gst_video_format_info_component (info->finfo, plane, components);
  for (int i = 0; i < GST_VIDEO_MAX_COMPONENTS && components[i] >= 0; i++)
    bits +=
        (gsize) GST_VIDEO_INFO_COMP_WIDTH (info, components[i]) * info->finfo->depth[components[i]];
  return MIN (MAX ((bits + 7) / 8, stride), (gsize) info->stride[plane]);
}

/* Whether the plane lies in `size` bytes, from `offset` of them on. */
static gboolean
plane_fits (const GstVideoInfo *info, int plane, gsize offset, gint64 stride, gsize size)
{
  gint64 row_bytes = (gint64) count_row_bytes (info, plane, ABS (stride));
  gint64 first = (gint64) offset, last = first + stride * (count_rows (info, plane) - 1);

  return offset < size && ABS (stride) >= row_bytes && MIN (first, last) >= 0
      && MAX (first, last) + row_bytes <= (gint64) size;
}

/* A video meta maps only the memory in which a plane starts. */
static gboolean
has_whole_planes (GstBuffer *buffer, const GstVideoInfo *info)
{
  const GstVideoMeta *meta = gst_buffer_get_video_meta (buffer);
  gboolean are_whole = meta && !GST_VIDEO_FORMAT_INFO_IS_TILED (info->finfo);

  for (int p = 0; are_whole && p < (int) meta->n_planes; p++) {
    guint index, count;
    gsize skip;

    are_whole = gst_buffer_find_memory (buffer, meta->offset[p], 1, &index, &count, &skip)
        && plane_fits (
            info, p, skip, meta->stride[p], gst_buffer_peek_memory (buffer, index)->size);
  }
  return are_whole || gst_buffer_n_memory (buffer) == 1;
}

gboolean
gst_bokeh_buffer_detach (GstBuffer **buffer, GError **error)
{
  gsize size = gst_buffer_get_size (*buffer);
  gpointer bytes = g_try_malloc (size);

  if (!bytes || gst_buffer_extract (*buffer, 0, bytes, size) != size) {
    g_set_error (error, GST_RESOURCE_ERROR,
        bytes ? GST_RESOURCE_ERROR_READ : GST_RESOURCE_ERROR_NO_SPACE_LEFT,
        "%s a frame of %" G_GSIZE_FORMAT " bytes",
        bytes ? "Could not read" : "Not enough memory to copy", size);
    g_free (bytes);
    return FALSE;
  }

  GstBuffer *copy = gst_buffer_new_wrapped (bytes, size);
  const GstVideoMeta *meta = gst_buffer_get_video_meta (*buffer);
  gst_buffer_copy_into (copy, *buffer, GST_BUFFER_COPY_METADATA, 0, -1);

  /* Newer GStreamer copies no meta that describes memory, unless it copies the memory too. */
  if (meta && !gst_buffer_get_video_meta (copy))
    gst_buffer_add_video_meta_full (copy, meta->flags, meta->format, meta->width, meta->height,
        meta->n_planes, (gsize *) meta->offset, (int *) meta->stride);
  gst_buffer_unref (*buffer);
  *buffer = copy;
  return TRUE;
}

gboolean
gst_bokeh_buffer_is_gap (GstBuffer *buffer)
{
  return GST_BUFFER_FLAG_IS_SET (buffer, GST_BUFFER_FLAG_GAP) && gst_buffer_get_size (buffer) == 0;
}

static gboolean
check (GstBuffer *buffer, const GstVideoInfo *info, GError **error)
{
  const GstVideoMeta *meta = gst_buffer_get_video_meta (buffer);
  const char *name = GST_VIDEO_INFO_NAME (info);
  gsize size = gst_buffer_get_size (buffer);
  gboolean fits = meta || size >= info->size;

  if (meta
      && (meta->format != GST_VIDEO_INFO_FORMAT (info) || meta->n_planes != info->finfo->n_planes
          || (int) meta->width < info->width
          || (int) meta->height < GST_VIDEO_INFO_FIELD_HEIGHT (info))) {
    g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
        "The buffer's video meta says %ux%u %s, but the caps say %dx%d %s", meta->width,
        meta->height, gst_video_format_to_string (meta->format), info->width, info->height, name);
    return FALSE;
  }

  /* The strides of a tiled format count tiles. */
  if (GST_VIDEO_FORMAT_INFO_IS_TILED (info->finfo)) {
    fits = size >= info->size;
  } else {
    for (int p = 0; fits && p < (int) info->finfo->n_planes; p++)
      fits = plane_fits (info, p, meta ? meta->offset[p] : info->offset[p],
          meta ? meta->stride[p] : info->stride[p], size);
  }
  if (!fits) {
    g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
        "A buffer of %" G_GSIZE_FORMAT " bytes is too short for a %dx%d %s frame%s", size,
        info->width, info->height, name,
        meta ? " with the strides and offsets of its video meta" : "");
  }
  return fits;
}

gboolean
gst_bokeh_buffer_admit (GstBuffer **buffer, const GstVideoInfo *info, GError **error)
{
  return check (*buffer, info, error)
      && (has_whole_planes (*buffer, info) || gst_bokeh_buffer_detach (buffer, error));
}

gboolean
gst_bokeh_buffer_has_default_layout (GstBuffer *buffer, const GstVideoInfo *info)
{
  const GstVideoMeta *meta = gst_buffer_get_video_meta (buffer);

  for (guint p = 0; meta && p < meta->n_planes; p++) {
    if (meta->offset[p] != info->offset[p] || meta->stride[p] != info->stride[p])
      return FALSE;
  }
  return TRUE;
}
