/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/video/codecs.h"

#include "command/base/error.h"
#include "command/base/report.h"
#include "command/video/tags.h"

#include <libavutil/avstring.h>
#include <math.h>

/* At this, a smooth blur shows no blocks. For H.264 it is a CRF of 18. */
#define USUAL_QUALITY 85

/* No clip is held to less than this, however small its original is. */
#define LEAST_BITS_A_SECOND 250000
#define LEAST_BITS_A_PIXEL 0.02

/* Of 63. In one pass, VP9 and AV1 would otherwise starve the first frames. */
#define COARSEST_VP9_STEP 30

#define SMALLEST_FOR_X265 64

typedef enum {
  H264,
  H265,
  VP9,
  AV1,
  PRORES,
  DNXHR,
  FFV1,
  N_CODECS
} Codec;

static const struct {
  const char *name, *title;
  enum AVCodecID id;
  const char *encoders, *options;
} codecs[] = {
  [H264] = { "h264", "H.264", AV_CODEC_ID_H264, "libx264 libopenh264", "preset=veryfast" },
  [H265] = { "h265", "H.265", AV_CODEC_ID_HEVC, "libx265", "preset=veryfast" },
  [VP9] = { "vp9", "VP9", AV_CODEC_ID_VP9, "libvpx-vp9",
      "deadline=realtime cpu-used=6 row-mt=1 lag-in-frames=0" },
  [AV1] = { "av1", "AV1", AV_CODEC_ID_AV1, "libaom-av1 libsvtav1",
      "usage=realtime cpu-used=8 row-mt=1 lag-in-frames=0" },
  [PRORES] = { "prores", "ProRes", AV_CODEC_ID_PRORES, "prores_ks", "" },
  [DNXHR] = { "dnxhr", "DNxHR", AV_CODEC_ID_DNXHD, "dnxhd", "" },
  [FFV1] = { "ffv1", "FFV1", AV_CODEC_ID_FFV1, "ffv1", "g=1" },
};

/* The numbers of ProRes's and DNxHR's profiles, in their streams and in FFmpeg. */
enum {
  PRORES_PROXY,
  PRORES_HQ = 3,
  PRORES_4444
};
enum {
  DNXHR_LB = 1,
  DNXHR_HQ = 3,
  DNXHR_HQX,
  DNXHR_444
};

typedef struct {
  const CodecOptions *options;
  const Container *container;
  GstVideoInfo info;
  enum AVPixelFormat format; /* as the frames were stored */
  const AVPixFmtDescriptor *layout;
  int quality;
  Codec codec;
} Choice;

static Codec
find_codec (const char *name)
{
  Codec codec = H264;

  while (codec < N_CODECS && g_ascii_strcasecmp (name, codecs[codec].name) != 0)
    codec++;
  return codec;
}

static gboolean
is_usable (Codec codec, const Container *container)
{
  return av_match_name (codecs[codec].name, container->codecs)
      && libav_find_encoder (codecs[codec].encoders);
}

gboolean
codecs_check (const char *name, const char *path, GError **error)
{
  const Container *container = container_find (path);
  Codec codec = find_codec (name);

  if (codec == N_CODECS)
    return FAIL (
        error, "--codec=%s: it is one of h264, h265, vp9, av1, prores, dnxhr and ffv1.", name);
  if (container && !av_match_name (codecs[codec].name, container->codecs))
    return FAIL (error, "%s cannot hold %s. It takes %s, and a .mkv takes all.", path,
        codecs[codec].name, container->codecs);
  return libav_find_encoder (codecs[codec].encoders)
      || FAIL (error, "--codec=%s is not installed: this FFmpeg was built without %s.", name,
          codecs[codec].encoders);
}

static gboolean
is_deep_video (const Choice *self)
{
  return self->options->original && self->layout->comp[0].depth > 8;
}

static Codec
choose_codec (const Choice *self)
{
  const Decoder *original = self->options->original;
  Codec codec = H264;

  if (self->options->codec)
    return find_codec (self->options->codec);
  for (Codec own = PRORES; original && own < N_CODECS; own++) {
    if (codecs[own].id == original->codec->codec_id && is_usable (own, self->container))
      return own;
  }
  /* Players know deep video best as H.265. */
  if (is_deep_video (self) && MIN (self->info.width, self->info.height) >= SMALLEST_FOR_X265
      && !GST_VIDEO_INFO_IS_INTERLACED (&self->info) && is_usable (H265, self->container))
    return H265;
  while (codec < N_CODECS && !is_usable (codec, self->container))
    codec++;
  return codec;
}

static int
choose_profile (const Choice *self)
{
  const Decoder *original = self->options->original;
  gboolean is_full =
      original && self->layout->nb_components >= 3 && self->layout->log2_chroma_w == 0;

  if (original && original->codec->codec_id == codecs[self->codec].id && !self->options->quality
      && original->codec->profile >= (self->codec == PRORES ? PRORES_PROXY : DNXHR_LB))
    return original->codec->profile;
  if (self->codec == PRORES)
    return is_full || self->options->has_alpha ? PRORES_4444 : MIN (self->quality / 25, PRORES_HQ);
  return is_full                        ? DNXHR_444
      : self->layout->comp[0].depth > 8 ? DNXHR_HQX
                                        : MIN (DNXHR_LB + self->quality / 34, DNXHR_HQ);
}

static enum AVPixelFormat
choose_format (const Choice *self, const AVCodecContext *encoder)
{
  gboolean is_deep = is_deep_video (self) && !self->container->has_constant_rate;

  switch (self->codec) {
    case FFV1:
      return self->format;
    case PRORES:
      return encoder->profile < PRORES_4444 ? AV_PIX_FMT_YUV422P10
          : self->options->has_alpha        ? AV_PIX_FMT_YUVA444P10
                                            : AV_PIX_FMT_YUV444P10;
    case DNXHR:
      return encoder->profile == DNXHR_444
          ? (self->format == AV_PIX_FMT_GBRP10 ? self->format : AV_PIX_FMT_YUV444P10)
          : encoder->profile == DNXHR_HQX ? AV_PIX_FMT_YUV422P10
                                          : AV_PIX_FMT_YUV422P;
    case VP9:
    case AV1:
      return is_deep ? AV_PIX_FMT_YUV420P10
          : self->codec == VP9 && self->options->has_alpha && self->options->original
              && !self->container->has_edit_list
              && self->options->original->codec->codec_id != AV_CODEC_ID_GIF
          ? AV_PIX_FMT_YUVA420P
          : AV_PIX_FMT_YUV420P;
    default:
      if (self->info.width % 2 == 0 && self->info.height % 2 == 0)
        return is_deep ? AV_PIX_FMT_YUV420P10 : AV_PIX_FMT_YUV420P;
      report_note ("The size %dx%d is odd, so the video is 4:4:4, which some players cannot show.",
          self->info.width, self->info.height);
      return is_deep ? AV_PIX_FMT_YUV444P10 : AV_PIX_FMT_YUV444P;
  }
}

static void
set_colours (const Choice *self, AVCodecContext *encoder)
{
  const AVFrame *stored = self->options->original ? self->options->original->frame : NULL;
  const AVPixFmtDescriptor *layout = av_pix_fmt_desc_get (encoder->pix_fmt);
  gboolean is_rgb = (layout->flags & AV_PIX_FMT_FLAG_RGB) != 0,
           was_yuv = GST_VIDEO_INFO_IS_YUV (&self->info);
  gboolean keeps_range =
      layout->nb_components < 3 || (was_yuv && self->codec != PRORES && self->codec != DNXHR);

  encoder->color_range =
      is_rgb || (keeps_range && self->info.colorimetry.range == GST_VIDEO_COLOR_RANGE_0_255)
      ? AVCOL_RANGE_JPEG
      : AVCOL_RANGE_MPEG;
  if (stored) {
    encoder->color_primaries = stored->color_primaries;
    encoder->color_trc = stored->color_trc;
    encoder->colorspace = stored->colorspace;
    encoder->chroma_sample_location = stored->chroma_location;
  }
  if (is_rgb) {
    encoder->colorspace = AVCOL_SPC_RGB;
  } else if (self->codec == DNXHR
      && self->info.colorimetry.matrix == GST_VIDEO_COLOR_MATRIX_BT601) {
    encoder->colorspace = AVCOL_SPC_BT709; /* its stream cannot name the older matrix */
  } else if (!was_yuv && layout->nb_components >= 3) {
    gboolean is_wide = self->info.colorimetry.primaries == GST_VIDEO_COLOR_PRIMARIES_BT2020;

    encoder->colorspace = is_wide ? AVCOL_SPC_BT2020_NCL : AVCOL_SPC_BT709;
    if (encoder->color_primaries == AVCOL_PRI_UNSPECIFIED)
      encoder->color_primaries = is_wide ? AVCOL_PRI_BT2020 : AVCOL_PRI_BT709;
    if (encoder->color_trc == AVCOL_TRC_UNSPECIFIED)
      encoder->color_trc = is_wide
          ? gst_video_transfer_function_to_iso (self->info.colorimetry.transfer)
          : AVCOL_TRC_BT709;
  }
}

static void
set_timing (const Choice *self, AVCodecContext *encoder)
{
  const int ticks = 60000;
  gboolean is_top_first =
      GST_VIDEO_INFO_FIELD_ORDER (&self->info) == GST_VIDEO_FIELD_ORDER_TOP_FIELD_FIRST;

  /* Fine enough for a variable rate, and exact for the usual one. */
  encoder->framerate = (AVRational){ self->info.fps_n ? self->info.fps_n : 30,
    self->info.fps_n ? self->info.fps_d : 1 };
  encoder->time_base = self->container->has_constant_rate
      ? av_inv_q (encoder->framerate)
      : (AVRational){ 1, encoder->framerate.num * MAX (ticks / encoder->framerate.num, 1) };
  if (self->container->has_constant_rate)
    encoder->max_b_frames = 0;
#if LIBAVCODEC_VERSION_MAJOR < 61
  /* These share out their bits by it, not by the frame rate. */
  if (self->codec == VP9 || self->codec == AV1)
    encoder->ticks_per_frame =
        (int) av_rescale_q (1, av_inv_q (encoder->framerate), encoder->time_base);
#endif

  encoder->field_order = AV_FIELD_PROGRESSIVE;
  if (!GST_VIDEO_INFO_IS_INTERLACED (&self->info))
    return;
  if ((self->codec != H264 && self->codec != PRORES && self->codec != FFV1)
      || (self->options->original
          && self->options->original->turn != GST_VIDEO_ORIENTATION_IDENTITY)) {
    report_note ("The interlaced frames are no longer marked as such, so they may show combs.");
    return;
  }
  encoder->field_order = is_top_first ? AV_FIELD_TB : AV_FIELD_BT;
  encoder->flags |= AV_CODEC_FLAG_INTERLACED_DCT | AV_CODEC_FLAG_INTERLACED_ME;
}

static void
set_quality (const Choice *self, AVCodecContext *encoder)
{
  const Decoder *original = self->options->original;
  gboolean is_mpeg = self->codec == H264 || self->codec == H265;
  double pixels = (double) encoder->width * encoder->height * av_q2d (encoder->framerate),
         cap = original && !self->options->quality && !self->options->may_grow
      ? 0.9 * (double) demuxer_get_bit_rate (original->demuxer)
      : 0;

  encoder->bit_rate = 0;
  if (av_opt_set_int (encoder->priv_data, "crf",
          lrint (is_mpeg ? 51 - 0.39 * self->quality : 63 - 0.56 * self->quality), 0)
      < 0)
    encoder->bit_rate = (gint64) (pixels * self->quality / 500);
  if (cap == 0 || encoder->bit_rate)
    return;

  /* The buffer lets a key frame take more than its share, and adds to the size. */
  cap = CLAMP (cap, MAX (LEAST_BITS_A_SECOND, LEAST_BITS_A_PIXEL * pixels), 5e8);
  if (is_mpeg) {
    encoder->rc_max_rate = (gint64) cap;
    encoder->rc_buffer_size =
        (int) (cap * CLAMP ((double) decoder_get_length (original) / GST_SECOND / 3, 0.5, 4));
  } else {
    encoder->bit_rate = (gint64) cap;
    encoder->qmax = COARSEST_VP9_STEP;
  }
}

static void
note_losses (const Choice *self, const AVCodecContext *encoder, GstSample *first)
{
  const Decoder *original = self->options->original;
  const AVPixFmtDescriptor *from = self->layout, *to = av_pix_fmt_desc_get (encoder->pix_fmt);
  const char *title = codecs[self->codec].title;
  g_autoptr (GString) lost = g_string_new (NULL);

  /* FFmpeg's decoder of ProRes 4444 gives 12 bits, whatever was stored. */
  if (from->comp[0].depth > to->comp[0].depth
      && !(original && original->codec->codec_id == AV_CODEC_ID_PRORES && self->codec == PRORES))
    g_string_append_printf (
        lost, ", and %d bits where the input has %d", to->comp[0].depth, from->comp[0].depth);
  if (original && !original->is_still && GST_VIDEO_INFO_IS_YUV (&self->info)
      && to->log2_chroma_w + to->log2_chroma_h > from->log2_chroma_w + from->log2_chroma_h)
    g_string_append (lost, ", and coarser chroma");
  if (!(to->flags & AV_PIX_FMT_FLAG_ALPHA) && self->options->has_alpha && !sample_is_opaque (first))
    g_string_append (lost, ", and no transparency");
  if (lost->len)
    report_note ("The %s video has %s. --codec=ffv1 in a .mkv loses nothing.", title,
        lost->str + strlen (", and "));
  if (self->codec == FFV1 && self->options->quality)
    report_note ("--quality does nothing to FFV1, which loses nothing.");
}

static Choice
choose (GstSample *first, const CodecOptions *options, const Container *container)
{
  Choice self = { options, container, sample_get_info (first), frames_get_format (first),
    .quality = options->quality ? options->quality : USUAL_QUALITY };

  if (options->original)
    self.format = frames_drop_range (options->original->frame->format);
  else if (self.format == AV_PIX_FMT_RGBA64 && !options->has_alpha)
    self.format = AV_PIX_FMT_RGB48;
  self.layout = av_pix_fmt_desc_get (self.format);
  self.codec = choose_codec (&self);
  return self;
}

AVCodecContext *
codecs_open (GstSample *first, const CodecOptions *options, const Muxer *muxer, GError **error)
{
  Choice self = choose (first, options, muxer->container);

  if (self.codec == N_CODECS)
    return FAIL_NULL (error, "This FFmpeg has no encoder for %s, which takes %s.", muxer->path,
        muxer->container->codecs);

  const AVCodec *codec = libav_find_encoder (codecs[self.codec].encoders);
  AVCodecContext *encoder = avcodec_alloc_context3 (codec);
  encoder->width = self.info.width;
  encoder->height = self.info.height;
  encoder->sample_aspect_ratio = (AVRational){ self.info.par_n, self.info.par_d };
  encoder->thread_count = 0;
  if (self.codec == PRORES || self.codec == DNXHR) {
    encoder->profile = choose_profile (&self);
    av_opt_set_int (encoder->priv_data, "profile", encoder->profile, 0);
  }
  encoder->pix_fmt = avcodec_find_best_pix_fmt_of_list (
      libav_list_pixel_formats (codec), choose_format (&self, encoder), options->has_alpha, NULL);
  set_colours (&self, encoder);
  set_timing (&self, encoder);
  if (self.codec < PRORES)
    set_quality (&self, encoder);
  if (self.codec == FFV1 && MIN (encoder->width, encoder->height) >= 16)
    encoder->level = 3; /* has checksums, and slices for the threads */
  if (self.codec == H265) {
    g_autofree char *peaks = options->original
        ? tags_describe_peaks (options->original->demuxer->video, options->original->frame)
        : NULL,
                    *parameters = g_strconcat ("log-level=none", peaks, NULL);

    av_opt_set (encoder->priv_data, "x265-params", parameters, 0);
    encoder->codec_tag = muxer->container->has_edit_list ? MKTAG ('h', 'v', 'c', '1') : 0;
  }
  muxer_prepare_encoder (muxer, encoder);

  AVDictionary *settings = NULL;
  av_dict_parse_string (&settings, codecs[self.codec].options, "=", " ", 0);
  GST_DEBUG ("%s gets %s in %s, of quality %d", muxer->path, codec->name,
      av_get_pix_fmt_name (encoder->pix_fmt), self.quality);
  if (libav_check (avcodec_open2 (encoder, codec, &settings), "encode", muxer->path, error))
    note_losses (&self, encoder, first);
  else
    avcodec_free_context (&encoder);
  av_dict_free (&settings);
  return encoder;
}
