/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "bokehblur/video/gstbokehframe.h"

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

void
gst_bokeh_frame_copy (GstVideoFrame *out, const GstVideoFrame *in)
{
  GstVideoFrame source = *in, target = *out;

  /* gst_video_frame_copy() drops the last chroma sample of an odd-width YUY2 row. */
  if (GST_VIDEO_FRAME_N_PLANES (in) == 1 && in->info.finfo->w_sub[1] > 0)
    source.info.width = target.info.width = GST_ROUND_UP_2 (in->info.width);
  gst_video_frame_copy (&target, &source);
}

int
gst_bokeh_frame_get_parts (const GstVideoFrame *frame, GstBokehPart parts[2])
{
  if (frame->info.interlace_mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE) {
    parts[0] = GST_VIDEO_BUFFER_IS_BOTTOM_FIELD (frame->buffer) ? GST_BOKEH_PART_BOTTOM_FIELD
                                                                : GST_BOKEH_PART_TOP_FIELD;
    return 1;
  }
  if (!GST_VIDEO_FRAME_IS_INTERLACED (frame) || frame->info.height == 1) {
    parts[0] = GST_BOKEH_PART_FRAME;
    return 1;
  }
  parts[0] = GST_BOKEH_PART_TOP_FIELD;
  parts[1] = GST_BOKEH_PART_BOTTOM_FIELD;
  return 2;
}

static gboolean
is_output (const GstBokehPicture *self)
{
  return (self->frame->map[0].flags & GST_MAP_WRITE) != 0;
}

/* `direction` is what happens to the frame. */
static void
convert_pixels (const GstBokehPicture *self, GstMapFlags direction,
    gpointer planes[GST_VIDEO_MAX_PLANES], int row, guint8 *line, int width)
{
  const GstVideoInfo *info = &self->frame->info;
  GstVideoPackFlags flags =
      self->row_step > 1 ? GST_VIDEO_PACK_FLAG_INTERLACED : GST_VIDEO_PACK_FLAG_NONE;

  if (direction == GST_MAP_WRITE)
    info->finfo->pack_func (
        info->finfo, flags, line, 0, planes, info->stride, info->chroma_site, row, width);
  else
    info->finfo->unpack_func (info->finfo, flags, line, planes, info->stride, 0, row, width);
}

/* GStreamer touches all five bytes of a last, half-used pair of pixels, though its stride may leave
 * no room for them. */
static void
convert_last_of_uyvp (const GstBokehPicture *self, GstMapFlags direction, int row, guint8 *line)
{
  const GstVideoInfo *info = &self->frame->info;
  gssize x = info->width - 1, offset = x / 2 * 5;
  guint8 *bytes = (guint8 *) self->frame->data[0] + (gssize) row * info->stride[0] + offset,
         pair[8] = { 0 };
  gsize size = MIN (ABS (info->stride[0]) - offset, 4);

  memcpy (pair, bytes, size);
  convert_pixels (self, direction, (gpointer[GST_VIDEO_MAX_PLANES]){ pair }, 0, line + 8 * x, 1);
  if (direction == GST_MAP_WRITE)
    memcpy (bytes, pair, size);
}

static void
convert_row (const GstBokehPicture *self, GstMapFlags direction, int y, guint8 *line)
{
  const GstVideoInfo *info = &self->frame->info;
  gboolean has_half_pair = GST_VIDEO_INFO_FORMAT (info) == GST_VIDEO_FORMAT_UYVP && info->width % 2;
  int row = self->first_row + y * self->row_step;

  convert_pixels (self, direction, self->frame->data, row, line, info->width - has_half_pair);
  if (has_half_pair)
    convert_last_of_uyvp (self, direction, row, line);
}

static void
convert_line (gpointer self, int y, guint8 *line)
{
  convert_row (self, is_output (self) ? GST_MAP_WRITE : GST_MAP_READ, y, line);
}

/* GStreamer packs only whole rows, so the other view's pixels go out and back in. */
static void
convert_half_line (gpointer user_data, int y, guint8 *line)
{
  const GstBokehPicture *self = user_data;
  const GstVideoInfo *info = &self->frame->info;
  const gsize overrun = 16,
              pixel = gst_video_format_get_info (info->finfo->unpack_format)->pixel_stride[0];
  g_autofree guint8 *whole = g_malloc0_n (info->width + overrun, pixel);
  guint8 *own = whole + self->columns.x * pixel;

  convert_row (self, GST_MAP_READ, y, whole);
  memcpy (is_output (self) ? own : line, is_output (self) ? line : own, self->columns.w * pixel);
  if (is_output (self))
    convert_row (self, GST_MAP_WRITE, y, whole);
}

void
gst_bokeh_picture_init (
    GstBokehPicture *self, GstVideoFrame *frame, const GstBokehView *view, GstBokehPart part)
{
  const GstVideoFormatInfo *finfo = frame->info.finfo;
  gboolean woven = gst_bokeh_part_is_woven (&frame->info, part);
  int field = woven && part == GST_BOKEH_PART_BOTTOM_FIELD;

  *self = (GstBokehPicture){ .frame = frame,
    .columns = { .x = view->x, .w = view->info.width },
    .first_row = view->y + field,
    .row_step = woven ? 2 : 1 };
  if (!gst_bokeh_format_is_direct (finfo)) {
    self->picture.convert_line =
        view->info.width < frame->info.width ? convert_half_line : convert_line;
    self->picture.user_data = self;
    return;
  }

  for (guint c = 0; c < finfo->n_components; c++) {
    guint p = finfo->plane[c];
    gssize stride = GST_VIDEO_FRAME_PLANE_STRIDE (frame, p);

    self->picture.planes[p] = (guint8 *) GST_VIDEO_FRAME_PLANE_DATA (frame, p)
        + ((view->y >> finfo->h_sub[c]) + field) * stride
        + (gssize) (view->x >> finfo->w_sub[c]) * finfo->pixel_stride[c];
    self->picture.strides[p] = stride * self->row_step;
  }
}
