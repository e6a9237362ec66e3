/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/video/frames.h"

#include "command/base/error.h"

#include <libavutil/imgutils.h>
#include <libswscale/swscale.h>

typedef struct SwsContext SwsContext;
G_DEFINE_AUTOPTR_CLEANUP_FUNC (SwsContext, sws_freeContext)

static const struct {
  enum AVPixelFormat theirs;
  GstVideoFormat ours;
} formats[] = {
  { AV_PIX_FMT_YUV420P, GST_VIDEO_FORMAT_I420 },
  { AV_PIX_FMT_YUV422P, GST_VIDEO_FORMAT_Y42B },
  { AV_PIX_FMT_YUV444P, GST_VIDEO_FORMAT_Y444 },
  { AV_PIX_FMT_YUVA420P, GST_VIDEO_FORMAT_A420 },
  { AV_PIX_FMT_YUV420P10LE, GST_VIDEO_FORMAT_I420_10LE },
  { AV_PIX_FMT_YUV422P10LE, GST_VIDEO_FORMAT_I422_10LE },
  { AV_PIX_FMT_YUV444P10LE, GST_VIDEO_FORMAT_Y444_10LE },
  { AV_PIX_FMT_YUVA422P10LE, GST_VIDEO_FORMAT_A422_10LE },
  { AV_PIX_FMT_YUVA444P10LE, GST_VIDEO_FORMAT_A444_10LE },
  { AV_PIX_FMT_YUV420P12LE, GST_VIDEO_FORMAT_I420_12LE },
  { AV_PIX_FMT_YUV422P12LE, GST_VIDEO_FORMAT_I422_12LE },
  { AV_PIX_FMT_YUV444P12LE, GST_VIDEO_FORMAT_Y444_12LE },
  { AV_PIX_FMT_GBRP, GST_VIDEO_FORMAT_GBR },
  { AV_PIX_FMT_GBRP10LE, GST_VIDEO_FORMAT_GBR_10LE },
  { AV_PIX_FMT_GBRP12LE, GST_VIDEO_FORMAT_GBR_12LE },
  { AV_PIX_FMT_AYUV64, GST_VIDEO_FORMAT_AYUV64 },
  { AV_PIX_FMT_GRAY8, GST_VIDEO_FORMAT_GRAY8 },
  { AV_PIX_FMT_GRAY16, SAMPLE_GRAY16 },
  { AV_PIX_FMT_RGB24, GST_VIDEO_FORMAT_RGB },
  { AV_PIX_FMT_BGR24, GST_VIDEO_FORMAT_BGR },
  { AV_PIX_FMT_BGR0, GST_VIDEO_FORMAT_BGRx },
  { AV_PIX_FMT_RGBA, GST_VIDEO_FORMAT_RGBA },
  { AV_PIX_FMT_BGRA, GST_VIDEO_FORMAT_BGRA },
  { AV_PIX_FMT_RGBA64, SAMPLE_RGBA64 },
};

enum AVPixelFormat
frames_drop_range (enum AVPixelFormat format)
{
  const char *name = av_get_pix_fmt_name (format);
  g_autofree char *plain =
      name && g_str_has_prefix (name, "yuvj") ? g_strconcat ("yuv", name + 4, NULL) : NULL;

  return plain ? av_get_pix_fmt (plain) : format;
}

enum AVPixelFormat
frames_get_format (GstSample *sample)
{
  GstVideoInfo info = sample_get_info (sample);

  for (guint i = 0; i < G_N_ELEMENTS (formats); i++) {
    if (formats[i].ours == GST_VIDEO_INFO_FORMAT (&info))
      return formats[i].theirs;
  }
  g_assert_not_reached ();
}

static GstVideoFormat
find_ours (enum AVPixelFormat format)
{
  for (guint i = 0; i < G_N_ELEMENTS (formats); i++) {
    if (formats[i].theirs == format)
      return formats[i].ours;
  }
  return GST_VIDEO_FORMAT_UNKNOWN;
}

static enum AVPixelFormat
choose_lossless_format (enum AVPixelFormat format, gboolean will_transpose)
{
  const AVPixFmtDescriptor *layout = av_pix_fmt_desc_get (format);
  gboolean has_alpha = (layout->flags & AV_PIX_FMT_FLAG_ALPHA) != 0,
           is_deep = layout->comp[0].depth > 8;

  if (find_ours (format) && (!will_transpose || layout->log2_chroma_w == layout->log2_chroma_h))
    return format;
  if (layout->nb_components == 1 && !(layout->flags & AV_PIX_FMT_FLAG_PAL))
    return is_deep ? AV_PIX_FMT_GRAY16 : AV_PIX_FMT_GRAY8;
  if (layout->flags & AV_PIX_FMT_FLAG_RGB || layout->nb_components < 3)
    return is_deep ? AV_PIX_FMT_RGBA64 : has_alpha ? AV_PIX_FMT_RGBA : AV_PIX_FMT_RGB24;
  if (has_alpha || layout->comp[0].depth > 10)
    return AV_PIX_FMT_AYUV64;
  return is_deep ? AV_PIX_FMT_YUV444P10LE : AV_PIX_FMT_YUV444P;
}

static const int *
find_matrix (const AVFrame *frame, const AVFrame *other)
{
  gboolean has_one =
      frame->colorspace != AVCOL_SPC_RGB && frame->colorspace != AVCOL_SPC_UNSPECIFIED;

  return sws_getCoefficients ((int) (has_one ? frame : other)->colorspace);
}

/* `to` has its format, size, matrix and range. An unspecified matrix is the other one's. */
static int
convert (AVFrame *to, const AVFrame *from)
{
  int status = av_frame_get_buffer (to, 0);

  if (status < 0)
    return status;
  const int *old_matrix = find_matrix (from, to), *new_matrix = find_matrix (to, from);
  if (to->format == frames_drop_range (from->format) && to->color_range == from->color_range
      && memcmp (old_matrix, new_matrix, 4 * sizeof (int)) == 0) {
    av_image_copy (to->data, to->linesize,
        (const uint8_t *[]){ from->data[0], from->data[1], from->data[2], from->data[3] },
        from->linesize, to->format, to->width, to->height);
    return 0;
  }

  /* The ranges must be known before the start, or they are not converted. */
  const struct {
    const char *name;
    int value;
  } options[] = { { "srcw", from->width }, { "srch", from->height }, { "dstw", to->width },
    { "dsth", to->height }, { "src_format", frames_drop_range (from->format) },
    { "dst_format", to->format }, { "src_range", from->color_range == AVCOL_RANGE_JPEG },
    { "dst_range", to->color_range == AVCOL_RANGE_JPEG },
    { "sws_flags", SWS_BICUBIC | SWS_ACCURATE_RND | SWS_FULL_CHR_H_INT | SWS_FULL_CHR_H_INP } };

  g_autoptr (SwsContext) scaler = sws_alloc_context ();
  for (guint i = 0; i < G_N_ELEMENTS (options); i++)
    av_opt_set_int (scaler, options[i].name, options[i].value, 0);
  status = sws_init_context (scaler, NULL, NULL);
  if (status < 0)
    return status;
  sws_setColorspaceDetails (scaler, old_matrix, from->color_range == AVCOL_RANGE_JPEG, new_matrix,
      to->color_range == AVCOL_RANGE_JPEG, 0, 1 << 16, 1 << 16);
  return sws_scale_frame (scaler, to, from);
}

/* What the frame does not say stays as GStreamer guesses it from the size, as players do. */
static void
describe (GstVideoInfo *info, const AVFrame *frame)
{
  GstVideoColorimetry *colours = &info->colorimetry;
  GstVideoColorMatrix matrix = gst_video_color_matrix_from_iso (frame->colorspace);
  GstVideoTransferFunction transfer = gst_video_transfer_function_from_iso (frame->color_trc);
  GstVideoColorPrimaries primaries = gst_video_color_primaries_from_iso (frame->color_primaries);

  colours->range = frame->color_range == AVCOL_RANGE_JPEG ? GST_VIDEO_COLOR_RANGE_0_255
                                                          : GST_VIDEO_COLOR_RANGE_16_235;
  if (GST_VIDEO_INFO_IS_YUV (info) && matrix > GST_VIDEO_COLOR_MATRIX_RGB)
    colours->matrix = matrix;
  if (transfer)
    colours->transfer = transfer;
  if (primaries)
    colours->primaries = primaries;
  if (frame->sample_aspect_ratio.num > 0 && frame->sample_aspect_ratio.den > 0) {
    info->par_n = frame->sample_aspect_ratio.num;
    info->par_d = frame->sample_aspect_ratio.den;
  }
  if (GST_VIDEO_INFO_IS_YUV (info) && frame->chroma_location)
    info->chroma_site = frame->chroma_location == AVCHROMA_LOC_CENTER ? GST_VIDEO_CHROMA_SITE_JPEG
                                                                      : GST_VIDEO_CHROMA_SITE_MPEG2;
  if (LIBAV_IS_INTERLACED (frame)) {
    info->interlace_mode = GST_VIDEO_INTERLACE_MODE_INTERLEAVED;
    GST_VIDEO_INFO_FIELD_ORDER (info) = LIBAV_IS_TOP_FIRST (frame)
        ? GST_VIDEO_FIELD_ORDER_TOP_FIELD_FIRST
        : GST_VIDEO_FIELD_ORDER_BOTTOM_FIELD_FIRST;
  }
}

static GstSample *
wrap (const AVFrame *frame, GstVideoInfo *info)
{
  GstBuffer *buffer = gst_buffer_new ();

  for (guint plane = 0; plane < GST_VIDEO_INFO_N_PLANES (info); plane++) {
    gsize size = (gsize) frame->linesize[plane] * GST_VIDEO_INFO_COMP_HEIGHT (info, plane);

    info->offset[plane] = gst_buffer_get_size (buffer);
    info->stride[plane] = frame->linesize[plane];
    gst_buffer_append_memory (buffer,
        gst_memory_new_wrapped (GST_MEMORY_FLAG_READONLY, frame->data[plane], size, 0, size,
            av_frame_clone (frame), (GDestroyNotify) libav_frame_free));
  }
  return sample_new (buffer, info);
}

GstSample *
frames_to_sample (const AVFrame *frame, AVRational rate, GstVideoMultiviewMode views,
    gboolean will_transpose, const char *path, GError **error)
{
  enum AVPixelFormat plain = frames_drop_range (frame->format),
                     lossless = choose_lossless_format (plain, will_transpose);
  g_autoptr (AVFrame) from = av_frame_clone (frame), converted = av_frame_alloc ();
  GstVideoInfo info;

  if (!sample_set_format (&info, find_ours (lossless), frame->width, frame->height, path, error))
    return NULL;
  if (plain != frame->format || GST_VIDEO_INFO_IS_RGB (&info)
      || (GST_VIDEO_INFO_IS_GRAY (&info) && !frame->color_range))
    from->color_range = AVCOL_RANGE_JPEG;
  info.fps_n = rate.num;
  info.fps_d = rate.den;
  GST_VIDEO_INFO_MULTIVIEW_MODE (&info) = views;
  describe (&info, from);

  /* GStreamer's rows run downwards, and it wants a buffer to hold its usual layout. */
  if (lossless == plain && frame->linesize[0] >= info.stride[0] && frame->height % 2 == 0
      && frame->linesize[1] >= info.stride[1])
    return wrap (from, &info);

  converted->format = lossless;
  converted->width = frame->width;
  converted->height = frame->height;
  converted->colorspace = from->colorspace;
  converted->color_range = from->color_range;
  return libav_check (convert (converted, from), "read", path, error) ? wrap (converted, &info)
                                                                      : NULL;
}

int
frames_from_sample (AVFrame *frame, GstSample *sample)
{
  GstVideoInfo info = sample_get_info (sample);
  g_autoptr (AVFrame) from = av_frame_alloc ();
  GstVideoFrame mapped;

  g_assert (frame->width == info.width && frame->height == info.height);
  if (!gst_video_frame_map (&mapped, &info, gst_sample_get_buffer (sample), GST_MAP_READ))
    return AVERROR (ENOMEM);
  from->format = frames_get_format (sample);
  from->width = info.width;
  from->height = info.height;
  from->colorspace = gst_video_color_matrix_to_iso (info.colorimetry.matrix);
  from->color_range =
      info.colorimetry.range == GST_VIDEO_COLOR_RANGE_16_235 ? AVCOL_RANGE_MPEG : AVCOL_RANGE_JPEG;
  for (guint plane = 0; plane < GST_VIDEO_INFO_N_PLANES (&info); plane++) {
    from->data[plane] = mapped.data[plane];
    from->linesize[plane] = mapped.info.stride[plane];
  }

  /* As `from` owns no buffer, the scaler works on a copy, which has the padding that it needs. */
  int status = convert (frame, from);
  gst_video_frame_unmap (&mapped);
  return status;
}
