/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/base/sample.h"

#include "command/base/error.h"
#include "common/gstbokehorientation.h"

#include <math.h>

/* A turn reads across the rows, so it goes by blocks that stay in the cache. */
#define BLOCK 32

GstVideoInfo
sample_get_info (GstSample *sample)
{
  GstVideoInfo info;

  if (!gst_video_info_from_caps (&info, gst_sample_get_caps (sample)))
    g_assert_not_reached ();
  return info;
}

gboolean
sample_set_format (GstVideoInfo *info, GstVideoFormat format, int width, int height,
    const char *path, GError **error)
{
  return (MIN (width, height) > 0 && MAX (width, height) <= BOKEH_MAX_SIZE
             && gst_video_info_set_format (info, format, width, height))
      || FAIL (error, "%s is %dx%d, which is too large. Scale it to at most %d pixels a side.",
          path, width, height, BOKEH_MAX_SIZE);
}

GstSample *
sample_new (GstBuffer *buffer, const GstVideoInfo *info)
{
  GstVideoInfo layout = *info;
  g_autoptr (GstCaps) caps = gst_video_info_to_caps (&layout);
  g_autoptr (GstBuffer) taken = buffer;

  gst_buffer_add_video_meta_full (taken, GST_VIDEO_FRAME_FLAG_NONE, GST_VIDEO_INFO_FORMAT (info),
      info->width, info->height, GST_VIDEO_INFO_N_PLANES (info), layout.offset, layout.stride);
  return gst_sample_new (taken, caps, NULL, NULL);
}

GstSample *
sample_copy (GstSample *sample)
{
  g_autoptr (GstBuffer) buffer = gst_buffer_copy (gst_sample_get_buffer (sample));

  return gst_sample_new (buffer, gst_sample_get_caps (sample), NULL, NULL);
}

GstSample *
sample_retime (GstSample *sample, GstClockTime time, GstClockTime duration, int fps_n, int fps_d)
{
  g_autoptr (GstBuffer) buffer = gst_buffer_copy (gst_sample_get_buffer (sample));
  g_autoptr (GstCaps) caps = gst_caps_copy (gst_sample_get_caps (sample));

  GST_BUFFER_PTS (buffer) = time;
  GST_BUFFER_DURATION (buffer) = duration;
  gst_caps_set_simple (caps, "framerate", GST_TYPE_FRACTION, fps_n, fps_d, NULL);
  return gst_sample_new (buffer, caps, NULL, NULL);
}

typedef struct {
  GstVideoFrame from, to;
} Transfer;

/* Maps the sample, and a new frame with the same times. */
static gboolean
begin_transfer (Transfer *self, GstSample *sample, const GstVideoInfo *info, GError **error)
{
  GstVideoInfo from = sample_get_info (sample), to = *info;
  gpointer bytes = g_try_malloc0 (info->size);

  if (!bytes)
    return FAIL (error, "Not enough memory for a %dx%d frame.", info->width, info->height);

  GstBuffer *buffer = gst_buffer_new_wrapped (bytes, info->size);
  gst_buffer_copy_into (buffer, gst_sample_get_buffer (sample),
      GST_BUFFER_COPY_FLAGS | GST_BUFFER_COPY_TIMESTAMPS, 0, -1);
  if (!gst_video_frame_map (&self->from, &from, gst_sample_get_buffer (sample), GST_MAP_READ)
      || !gst_video_frame_map (
          &self->to, &to, buffer, GST_MAP_WRITE | GST_VIDEO_FRAME_MAP_FLAG_NO_REF))
    g_assert_not_reached ();
  return TRUE;
}

static GstSample *
end_transfer (Transfer *self, const GstVideoInfo *info)
{
  GstBuffer *buffer = self->to.buffer;

  gst_video_frame_unmap (&self->from);
  gst_video_frame_unmap (&self->to);
  return sample_new (buffer, info);
}

/* The converter changes neither the rate nor the fields. */
static GstVideoInfo
find_converted (const GstVideoInfo *from, const GstVideoInfo *wanted)
{
  GstVideoInfo to = *wanted;

  to.fps_n = from->fps_n;
  to.fps_d = from->fps_d;
  to.interlace_mode = from->interlace_mode;
  return to;
}

GstVideoConverter *
sample_new_converter (const GstVideoInfo *from, const GstVideoInfo *wanted)
{
  const GstVideoInfo to = find_converted (from, wanted);
  double widening = gst_bokeh_aspect_of (from) / gst_bokeh_aspect_of (&to);
  int side = (int) (to.width * (1 - MIN (widening, 1)) / 4) * 2,
      top = (int) (to.height * (1 - MIN (1 / widening, 1)) / 4) * 2;

  return gst_video_converter_new (from, &to,
      gst_structure_new ("options", GST_VIDEO_CONVERTER_OPT_DITHER_METHOD,
          GST_TYPE_VIDEO_DITHER_METHOD, GST_VIDEO_DITHER_NONE, GST_VIDEO_CONVERTER_OPT_DEST_X,
          G_TYPE_INT, side, GST_VIDEO_CONVERTER_OPT_DEST_Y, G_TYPE_INT, top,
          GST_VIDEO_CONVERTER_OPT_DEST_WIDTH, G_TYPE_INT, to.width - 2 * side,
          GST_VIDEO_CONVERTER_OPT_DEST_HEIGHT, G_TYPE_INT, to.height - 2 * top, NULL));
}

GstSample *
sample_convert (GstSample *sample, const GstVideoInfo *info, GError **error)
{
  const GstVideoInfo from = sample_get_info (sample), to = find_converted (&from, info);
  Transfer transfer;

  if (from.finfo == to.finfo && from.width == to.width && from.height == to.height
      && from.colorimetry.range == to.colorimetry.range
      && from.colorimetry.matrix == to.colorimetry.matrix)
    return gst_sample_ref (sample);
  if (!begin_transfer (&transfer, sample, info, error))
    return NULL;

  GstVideoConverter *converter = sample_new_converter (&from, &to);
  gst_video_converter_frame (converter, &transfer.from, &transfer.to);
  gst_video_converter_free (converter);
  return end_transfer (&transfer, &to);
}

/* Lays out `info` for another format or size, and keeps all else. */
static gboolean
change_layout (GstVideoInfo *info, GstVideoFormat format, int width, int height, GError **error)
{
  GstVideoInfo plain;

  if (!sample_set_format (&plain, format, width, height, "A frame", error))
    return FALSE;
  info->finfo = plain.finfo;
  info->width = width;
  info->height = height;
  info->size = plain.size;
  memcpy (info->offset, plain.offset, sizeof plain.offset);
  memcpy (info->stride, plain.stride, sizeof plain.stride);
  return TRUE;
}

/* A row, from AYUV64 that has the codes of `stored`, to ARGB64 in steps of 1 / `top`. */
static void
apply_matrix (guint16 *to, const guint16 *from, const GstVideoInfo *stored, int top)
{
  int offsets[GST_VIDEO_MAX_COMPONENTS], scales[GST_VIDEO_MAX_COMPONENTS];
  double unit = ((1 << stored->finfo->depth[0]) - 1.0) / G_MAXUINT16, kr = 0.299, kb = 0.114;

  gst_video_color_range_offsets (stored->colorimetry.range, stored->finfo, offsets, scales);
  gst_video_color_matrix_get_Kr_Kb (stored->colorimetry.matrix, &kr, &kb);
  for (int x = 0; x < stored->width; x++, from += 4, to += 4) {
    double y = (from[1] * unit - offsets[0]) / scales[0],
           blue = y + 2 * (1 - kb) * (from[2] * unit - offsets[1]) / scales[1],
           red = y + 2 * (1 - kr) * (from[3] * unit - offsets[2]) / scales[2];
    const double rgb[] = { red, (y - kr * red - kb * blue) / (1 - kr - kb), blue };

    to[0] = from[0];
    for (int c = 0; c < 3; c++)
      to[1 + c] = (guint16) (lrint (CLAMP (rgb[c], 0, 1) * top) * (G_MAXUINT16 / top));
  }
}

static guint16 *
row_of (const GstVideoFrame *frame, gssize y)
{
  return (guint16 *) ((guint8 *) frame->data[0] + y * frame->info.stride[0]);
}

/* GStreamer's own matrix is up to three codes too dark. */
static GstSample *
convert_to_rgb (GstSample *sample, int bits, GError **error)
{
  GstVideoInfo stored = sample_get_info (sample), info = stored;
  Transfer transfer;

  if (!change_layout (&info, GST_VIDEO_FORMAT_AYUV64, info.width, info.height, error))
    return NULL;

  g_autoptr (GstSample) unpacked = sample_convert (sample, &info, error);
  info.finfo = gst_video_format_get_info (GST_VIDEO_FORMAT_ARGB64);
  info.colorimetry.matrix = GST_VIDEO_COLOR_MATRIX_RGB;
  info.colorimetry.range = GST_VIDEO_COLOR_RANGE_0_255;
  if (!unpacked || !begin_transfer (&transfer, unpacked, &info, error))
    return NULL;
  for (int y = 0; y < info.height; y++)
    apply_matrix (row_of (&transfer.to, y), row_of (&transfer.from, y), &stored, (1 << bits) - 1);
  return end_transfer (&transfer, &info);
}

GstSample *
sample_convert_format (GstSample *sample, GstVideoFormat format, GError **error)
{
  GstVideoInfo info = sample_get_info (sample);
  g_autoptr (GstSample) plain = GST_VIDEO_INFO_IS_YUV (&info)
      ? convert_to_rgb (sample, (int) gst_video_format_get_info (format)->depth[0], error)
      : gst_sample_ref (sample);

  if (!plain || !change_layout (&info, format, info.width, info.height, error))
    return NULL;
  g_assert (!GST_VIDEO_INFO_IS_YUV (&info));
  info.chroma_site = GST_VIDEO_CHROMA_SITE_UNKNOWN;
  info.colorimetry.range = GST_VIDEO_COLOR_RANGE_0_255;
  if (GST_VIDEO_INFO_IS_RGB (&info))
    info.colorimetry.matrix = GST_VIDEO_COLOR_MATRIX_RGB;
  return sample_convert (plain, &info, error);
}

GstSample *
sample_resize (GstSample *sample, int width, int height, GError **error)
{
  GstVideoInfo info = sample_get_info (sample);

  info.par_n = info.par_d = 1;
  return change_layout (&info, GST_VIDEO_INFO_FORMAT (&info), width, height, error)
      ? sample_convert (sample, &info, error)
      : NULL;
}

static void
turn_plane (const Transfer *transfer, int plane, BokehTurn turn)
{
  int components[GST_VIDEO_MAX_COMPONENTS];

  gst_video_format_info_component (transfer->to.info.finfo, plane, components);

  const GstVideoFrame *from = &transfer->from, *to = &transfer->to;
  int width = GST_VIDEO_FRAME_COMP_WIDTH (to, components[0]),
      height = GST_VIDEO_FRAME_COMP_HEIGHT (to, components[0]);
  gssize size = GST_VIDEO_FRAME_COMP_PSTRIDE (to, components[0]), stride = from->info.stride[plane];
  gssize right = turn.flips_x ? -size : size, down = turn.flips_y ? -stride : stride;
  const guint8 *corner = (const guint8 *) from->data[plane]
      + (turn.flips_x ? size * ((turn.transposes ? height : width) - 1) : 0)
      + (turn.flips_y ? stride * ((turn.transposes ? width : height) - 1) : 0);
  gssize along = turn.transposes ? down : right, across = turn.transposes ? right : down;

  for (int left = 0; left < width; left += BLOCK) {
    for (gssize y = 0; y < height; y++) {
      guint8 *row = (guint8 *) to->data[plane] + y * to->info.stride[plane];

      for (gssize byte = 0; byte < size; byte++) {
        for (gssize x = left; x < MIN (left + BLOCK, width); x++)
          row[x * size + byte] = corner[y * across + x * along + byte];
      }
    }
  }
}

GstSample *
sample_turn (GstSample *sample, GstVideoOrientationMethod method, GError **error)
{
  BokehTurn turn = gst_bokeh_orientation_get_turn (method);
  GstVideoInfo from = sample_get_info (sample), info = from;
  Transfer transfer;

  if (method == GST_VIDEO_ORIENTATION_IDENTITY)
    return gst_sample_ref (sample);
  if (turn.transposes) {
    g_assert (info.finfo->w_sub[1] == info.finfo->h_sub[1]);
    info.par_n = from.par_d;
    info.par_d = from.par_n;
    if (!change_layout (&info, GST_VIDEO_INFO_FORMAT (&info), from.height, from.width, error))
      return NULL;
  }
  if (!begin_transfer (&transfer, sample, &info, error))
    return NULL;
  for (guint plane = 0; plane < GST_VIDEO_INFO_N_PLANES (&info); plane++)
    turn_plane (&transfer, (int) plane, turn);
  return end_transfer (&transfer, &info);
}

gboolean
sample_is_opaque (GstSample *sample)
{
  GstVideoInfo info = sample_get_info (sample);
  gboolean is_opaque = TRUE;
  GstVideoFrame frame;

  if (GST_VIDEO_INFO_N_COMPONENTS (&info) < 4
      || !gst_video_frame_map (&frame, &info, gst_sample_get_buffer (sample), GST_MAP_READ))
    return TRUE;

  /* Either kind of unpacked pixel starts with alpha. Only its top byte counts. */
  gssize bytes = gst_video_format_get_info (info.finfo->unpack_format)->bits / 8,
         top = G_BYTE_ORDER == G_LITTLE_ENDIAN ? bytes - 1 : 0;
  g_autofree guint8 *line = g_malloc (4 * bytes * GST_ROUND_UP_8 (info.width));
  for (int y = 0; is_opaque && y < info.height; y++) {
    info.finfo->unpack_func (info.finfo, 0, line, frame.data, frame.info.stride, 0, y, info.width);
    for (gssize x = 0; x < info.width; x++)
      is_opaque &= line[4 * bytes * x + top] == G_MAXUINT8;
  }
  gst_video_frame_unmap (&frame);
  return is_opaque;
}
