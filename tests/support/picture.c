/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "support/picture.h"

#include "support/guarded.h"

#include <math.h>

Plane
plane_new (int width, int height)
{
  return (Plane){ width, height, g_new0 (double, (gsize) width *height) };
}

void
plane_clear (Plane *plane)
{
  g_clear_pointer (&plane->values, g_free);
}

double
plane_sum (const Plane *plane)
{
  double sum = 0;

  for (int i = 0; i < plane->width * plane->height; i++)
    sum += plane->values[i];
  return sum;
}

static Picture *
picture_new_for (const GstVideoInfo *info)
{
  Picture *picture = g_new0 (Picture, 1);

  picture->info = *info;
  picture->n_components = (int) GST_VIDEO_INFO_N_COMPONENTS (info);
  for (int c = 0; c < picture->n_components; c++)
    picture->components[c] =
        plane_new (GST_VIDEO_INFO_COMP_WIDTH (info, c), GST_VIDEO_INFO_COMP_HEIGHT (info, c));
  return picture;
}

Picture *
picture_new (const char *format, int width, int height, const char *fields)
{
  g_autofree char *text =
      g_strdup_printf ("video/x-raw%s,format=%s,width=%d,height=%d,framerate=30/1%s%s",
          strstr (fields, "alternate") ? "(format:Interlaced)" : "", format, width, height,
          *fields ? "," : "", fields);
  g_autoptr (GstCaps) caps = gst_caps_from_string (text);
  GstVideoInfo info;

  g_assert_true (gst_video_info_from_caps (&info, caps));
  return picture_new_for (&info);
}

Picture *
picture_new_like (const Picture *model)
{
  return picture_new_for (&model->info);
}

void
picture_free (Picture *picture)
{
  for (int c = 0; c < picture->n_components; c++)
    plane_clear (&picture->components[c]);
  g_free (picture);
}

int
picture_max_code (const Picture *picture, int component)
{
  return (1 << picture->info.finfo->depth[component]) - 1;
}

void
picture_paint (Picture *picture, GstVideoRectangle area, const double levels[4])
{
  const GstVideoFormatInfo *finfo = picture->info.finfo;

  for (int c = 0; c < picture->n_components; c++) {
    for (int y = MAX (area.y, 0);
         y < MIN (area.y + area.h, GST_VIDEO_INFO_FIELD_HEIGHT (&picture->info)); y++) {
      for (int x = MAX (area.x, 0); x < MIN (area.x + area.w, picture->info.width); x++) {
        *plane_at (&picture->components[c], x >> finfo->w_sub[c], y >> finfo->h_sub[c]) =
            round (levels[c] * picture_max_code (picture, c));
      }
    }
  }
}

void
picture_fill (Picture *picture, const double levels[4])
{
  picture_paint (
      picture, (GstVideoRectangle){ 0, 0, picture->info.width, picture->info.height }, levels);
}

void
picture_paint_scene (Picture *picture, guint32 seed)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (seed);
  int width = picture->info.width, height = picture->info.height;
  gboolean yuv = GST_VIDEO_INFO_IS_YUV (&picture->info);
  const double white[] = { 1, yuv ? 0.5 : 1, yuv ? 0.5 : 1, 1 }, grey[] = { 0.3, 0.5, 0.5, 1 };

  picture_fill (picture, grey);
  for (int i = 0; i < 40; i++) {
    GstVideoRectangle area = { g_rand_int_range (random, -4, width),
      g_rand_int_range (random, -4, height), g_rand_int_range (random, 1, width / 3 + 3),
      g_rand_int_range (random, 1, height / 3 + 3) };
    double levels[4];

    for (int c = 0; c < 4; c++)
      levels[c] = yuv && c % 3 ? g_rand_double_range (random, 0.38, 0.62)
                               : g_rand_double_range (random, 0.2, 0.8);
    if (i >= 34)
      area.w = area.h = 2;
    picture_paint (picture, area, i >= 34 ? white : levels);
  }

  for (int c = 0; c < picture->n_components; c++) {
    Plane *plane = &picture->components[c];

    for (int i = 0; i < plane->width * plane->height; i++)
      plane->values[i] = round (plane->values[i] * g_rand_double_range (random, 0.95, 1));
  }
}

Picture *
picture_new_scene (const char *format, int width, int height)
{
  Picture *picture = picture_new (format, width, height, "");

  picture_paint_scene (picture, 7);
  return picture;
}

/* Moves the codes of row `y` between a picture and an unpacked line, in either direction. */
static void
exchange_line (const Picture *picture, int y, guint8 *line, GstMapFlags to_buffer)
{
  const GstVideoFormatInfo *finfo = picture->info.finfo;
  const GstVideoFormatInfo *unpacked = gst_video_format_get_info (finfo->unpack_format);
  gboolean woven = GST_VIDEO_INFO_IS_INTERLACED (&picture->info)
      && picture->info.interlace_mode != GST_VIDEO_INTERLACE_MODE_ALTERNATE;

  for (int c = 0; c < picture->n_components; c++) {
    const Plane *plane = &picture->components[c];
    int row = woven ? (y / 2 >> finfo->h_sub[c]) * 2 + y % 2 : y >> finfo->h_sub[c];
    guint shift = unpacked->bits - finfo->depth[c];

    for (int x = 0; x < picture->info.width; x++) {
      gpointer sample = line + (gsize) x * unpacked->pixel_stride[c] + unpacked->poffset[c];
      double *code = plane_at (plane, x >> finfo->w_sub[c], MIN (row, plane->height - 1));

      if (to_buffer == GST_MAP_WRITE && unpacked->bits == 8)
        *(guint8 *) sample = (guint8) ((guint) *code << shift);
      else if (to_buffer == GST_MAP_WRITE)
        *(guint16 *) sample = (guint16) ((guint) *code << shift);
      else if (x % (1 << finfo->w_sub[c]) == 0 && row < plane->height)
        *code = (unpacked->bits == 8 ? *(guint8 *) sample : *(guint16 *) sample) >> shift;
    }
  }
}

static void
exchange (const Picture *picture, GstBuffer *buffer, GstMapFlags direction)
{
  const GstVideoInfo *info = &picture->info;
  g_autofree guint8 *line = g_malloc0_n (info->width + 16, 8);
  GstVideoPackFlags flags = GST_VIDEO_INFO_IS_INTERLACED (info)
          && info->interlace_mode != GST_VIDEO_INTERLACE_MODE_ALTERNATE
      ? GST_VIDEO_PACK_FLAG_INTERLACED
      : 0;
  GstVideoFrame frame;

  g_assert_true (gst_video_frame_map (&frame, info, buffer, direction));
  for (int y = 0; y < GST_VIDEO_INFO_FIELD_HEIGHT (info); y++) {
    if (direction == GST_MAP_READ)
      info->finfo->unpack_func (
          info->finfo, flags, line, frame.data, frame.info.stride, 0, y, info->width);
    exchange_line (picture, y, line, direction);
    if (direction == GST_MAP_WRITE)
      info->finfo->pack_func (info->finfo, flags, line, 0, frame.data, frame.info.stride,
          info->chroma_site, y, info->width);
  }
  gst_video_frame_unmap (&frame);
}

GstMemory *
guarded_memory_new (gsize size)
{
  static int count;
  Guarded *guarded = guarded_new (size, 1, g_atomic_int_add (&count, 1) % 3 != 0);

  return gst_memory_new_wrapped (0, guarded->start, size, 0, size, guarded, guarded_free);
}

GstBuffer *
picture_to_buffer (const Picture *picture)
{
  GstBuffer *buffer = gst_buffer_new ();

  /* GStreamer 1.22 packs or unpacks some odd widths of these past their end. */
  const char *name = GST_VIDEO_INFO_NAME (&picture->info);
  gsize slack = g_str_has_suffix (name, "_10LE32") || g_str_equal (name, "UYVP") ? 4 : 0;

  gst_buffer_append_memory (buffer, guarded_memory_new (picture->info.size + slack));
  gst_buffer_set_size (buffer, (gssize) picture->info.size);
  exchange (picture, buffer, GST_MAP_WRITE);
  return buffer;
}

GstBuffer *
picture_to_buffer_as (const Picture *picture, Layout layout)
{
  const GstVideoInfo *info = &picture->info;
  g_autoptr (GstBuffer) plain = picture_to_buffer (picture);
  GstBuffer *buffer = gst_buffer_new ();
  gsize offsets[GST_VIDEO_MAX_PLANES] = { 0 }, size = layout.padding % 2;
  int strides[GST_VIDEO_MAX_PLANES] = { 0 }, n_rows[GST_VIDEO_MAX_PLANES],
      n_planes = (int) GST_VIDEO_INFO_N_PLANES (info);
  GstMapInfo map;

  for (int p = 0; p < n_planes; p++) {
    gssize stride = info->stride[p] + layout.padding;

    n_rows[p] = (int) (((p + 1 < n_planes ? info->offset[p + 1] : info->size) - info->offset[p])
        / info->stride[p]);
    offsets[p] = size + (layout.is_upside_down ? (n_rows[p] - 1) * stride : 0);
    strides[p] = (int) (layout.is_upside_down ? -stride : stride);
    size += n_rows[p] * stride;
  }
  gst_buffer_append_memory (buffer, guarded_memory_new (size));
  g_assert_true (gst_buffer_map (buffer, &map, GST_MAP_WRITE));
  for (int p = 0; p < n_planes; p++) {
    for (gssize y = 0; y < n_rows[p]; y++)
      gst_buffer_extract (plain, info->offset[p] + y * info->stride[p],
          map.data + offsets[p] + y * strides[p], info->stride[p]);
  }
  gst_buffer_unmap (buffer, &map);
  gst_buffer_add_video_meta_full (buffer, 0, GST_VIDEO_INFO_FORMAT (info), info->width,
      info->height, n_planes, offsets, strides);
  return buffer;
}

Picture *
picture_from_buffer (const GstVideoInfo *info, GstBuffer *buffer)
{
  Picture *picture = picture_new_for (info);

  exchange (picture, buffer, GST_MAP_READ);
  return picture;
}

double
picture_difference (const Picture *a, const Picture *b)
{
  double largest = 0;

  for (int c = 0; c < a->n_components; c++) {
    for (int i = 0; i < a->components[c].width * a->components[c].height; i++) {
      double difference = fabs (a->components[c].values[i] - b->components[c].values[i]);

      g_assert_false (isnan (difference));
      largest = MAX (largest, difference);
    }
  }
  return largest;
}

double
picture_psnr (const Picture *a, const Picture *b)
{
  double squares = 0, count = 0;

  for (int c = 0; c < a->n_components; c++) {
    for (int i = 0; i < a->components[c].width * a->components[c].height; i++, count++)
      squares += pow (
          (a->components[c].values[i] - b->components[c].values[i]) / picture_max_code (a, c), 2);
  }
  return -10 * log10 (MAX (squares / count, 1e-15));
}
