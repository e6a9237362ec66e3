/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "bokehblur/video/gstbokehframe.h"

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
