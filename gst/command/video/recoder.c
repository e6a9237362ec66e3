/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/video/recoder.h"

#include "command/base/report.h"

#include <libavutil/audio_fifo.h>
#include <libswresample/swresample.h>

#define USUAL_RATE 48000
#define BITS_A_CHANNEL 96000
#define LARGEST_SUBTITLE (1 << 18)

struct Recoder {
  Muxer *muxer;
  AVStream *stream;
  AVCodecContext *decoder, *encoder;

  /* For sound */
  SwrContext *resampler;
  AVAudioFifo *queue;
  gint64 n_written;
};

static void
prepare_sound (AVCodecContext *encoder, const AVCodecContext *decoder)
{
  const int *rate = libav_list_sample_rates (encoder->codec);
  const enum AVSampleFormat *formats = libav_list_sample_formats (encoder->codec);
  const int most_for_ac3 = 6;

  while (rate && *rate && *rate != decoder->sample_rate)
    rate++;
  encoder->sample_rate = !rate || *rate ? decoder->sample_rate : USUAL_RATE;
  encoder->time_base = (AVRational){ 1, encoder->sample_rate };
  encoder->sample_fmt = encoder->codec_id == AV_CODEC_ID_FLAC ? AV_SAMPLE_FMT_S32 : formats[0];
  av_channel_layout_default (&encoder->ch_layout,
      encoder->codec_id == AV_CODEC_ID_AC3 ? MIN (decoder->ch_layout.nb_channels, most_for_ac3)
                                           : decoder->ch_layout.nb_channels);
  encoder->bit_rate = (gint64) BITS_A_CHANNEL * encoder->ch_layout.nb_channels;
}

/* FALSE for pictures, which no encoder of text takes. */
static gboolean
prepare_subtitles (AVCodecContext *encoder, const AVCodecContext *decoder)
{
  if (!decoder->subtitle_header
      || !(avcodec_descriptor_get (decoder->codec_id)->props & AV_CODEC_PROP_TEXT_SUB))
    return FALSE;
  encoder->time_base = (AVRational){ 1, 1000 };
  encoder->subtitle_header = av_mallocz (decoder->subtitle_header_size + 1);
  encoder->subtitle_header_size = decoder->subtitle_header_size;
  memcpy (encoder->subtitle_header, decoder->subtitle_header, decoder->subtitle_header_size);
  return TRUE;
}

Recoder *
recoder_new (const AVStream *from, Muxer *muxer, AVStream **stream)
{
  gboolean is_sound = from->codecpar->codec_type == AVMEDIA_TYPE_AUDIO;
  const AVCodec *codec =
      libav_find_encoder (is_sound ? muxer->container->sound : muxer->container->subtitles);
  Recoder *self = g_new0 (Recoder, 1);
  gboolean is_ready = codec
      && libav_open_decoder (&self->decoder, avcodec_find_decoder (from->codecpar->codec_id), from)
          >= 0;

  self->muxer = muxer;
  self->encoder = avcodec_alloc_context3 (codec);
  muxer_prepare_encoder (muxer, self->encoder);
  if (is_ready && is_sound)
    prepare_sound (self->encoder, self->decoder);
  if (!is_ready || !(is_sound || prepare_subtitles (self->encoder, self->decoder))
      || avcodec_open2 (self->encoder, codec, NULL) < 0) {
    recoder_free (self);
    return NULL;
  }
  if (is_sound) {
    self->resampler = swr_alloc ();
    self->queue =
        av_audio_fifo_alloc (self->encoder->sample_fmt, self->encoder->ch_layout.nb_channels, 1);
    /* Silence fills any gap, so that the sound stays in step. */
    av_opt_set_double (self->resampler, "async", 1, 0);
    av_opt_set_double (self->resampler, "min_hard_comp", 0.02, 0);
  }
  *stream = self->stream = muxer_add_encoded (muxer, self->encoder);
  return self;
}

void
recoder_free (Recoder *self)
{
  avcodec_free_context (&self->decoder);
  avcodec_free_context (&self->encoder);
  swr_free (&self->resampler);
  g_clear_pointer (&self->queue, av_audio_fifo_free);
  g_free (self);
}

static AVFrame *
new_sound (const Recoder *self)
{
  AVFrame *frame = av_frame_alloc ();

  frame->format = self->encoder->sample_fmt;
  frame->sample_rate = self->encoder->sample_rate;
  av_channel_layout_copy (&frame->ch_layout, &self->encoder->ch_layout);
  return frame;
}

/* Into the queue. NULL stands for the end. Gives a status. */
static int
resample (Recoder *self, AVFrame *frame)
{
  g_autoptr (AVFrame) out = new_sound (self);
  gint64 queued = self->n_written + av_audio_fifo_size (self->queue);
  int status = 0;

  if (frame && frame->ch_layout.order == AV_CHANNEL_ORDER_UNSPEC)
    av_channel_layout_default (&frame->ch_layout, frame->ch_layout.nb_channels);
  if (frame && !swr_is_initialized (self->resampler)) {
    av_opt_set_int (
        self->resampler, "first_pts", av_rescale (queued, frame->sample_rate, out->sample_rate), 0);
    status = swr_config_frame (self->resampler, out, frame);
    status = status < 0 ? status : swr_init (self->resampler);
  }
  if (status < 0 || !swr_is_initialized (self->resampler))
    return status;

  if (frame && frame->pts != AV_NOPTS_VALUE)
    swr_next_pts (self->resampler,
        av_rescale (frame->pts,
            (gint64) self->decoder->pkt_timebase.num * out->sample_rate * frame->sample_rate,
            self->decoder->pkt_timebase.den));
  out->nb_samples = MAX (swr_get_out_samples (self->resampler, frame ? frame->nb_samples : 0), 1);
  status = av_frame_get_buffer (out, 0);
  status = status < 0 ? status : swr_convert_frame (self->resampler, out, frame);

  /* A broadcast goes from stereo to 5.1 and back. */
  if (frame && status == AVERROR_INPUT_CHANGED) {
    swr_close (self->resampler);
    status = swr_convert_frame (self->resampler, out, frame);
  }
  return status < 0
      ? status
      : av_audio_fifo_write (self->queue, (void **) out->extended_data, out->nb_samples);
}

static gboolean
write_sound (Recoder *self, const AVPacket *packet, GError **error)
{
  g_autoptr (AVFrame) decoded = av_frame_alloc ();
  int size = MAX (self->encoder->frame_size, 1), status = 0;

  if (avcodec_send_packet (self->decoder, packet) < 0 && self->n_written > 0)
    report_note ("Some of the sound is damaged, and is left out.");
  while (status >= 0 && avcodec_receive_frame (self->decoder, decoded) >= 0)
    status = resample (self, decoded);
  if (status >= 0 && !packet)
    status = resample (self, NULL);

  while (status >= 0 && av_audio_fifo_size (self->queue) >= (packet ? size : 1)) {
    g_autoptr (AVFrame) frame = new_sound (self);

    frame->nb_samples = MIN (size, av_audio_fifo_size (self->queue));
    frame->pts = self->n_written;
    self->n_written += frame->nb_samples;
    status = av_frame_get_buffer (frame, 0);
    if (status < 0)
      break;
    av_audio_fifo_read (self->queue, (void **) frame->extended_data, frame->nb_samples);
    if (!muxer_encode (self->muxer, self->stream, self->encoder, frame, NULL, error))
      return FALSE;
  }
  return libav_check (status, "encode the sound of", self->muxer->path, error)
      && (packet || muxer_encode (self->muxer, self->stream, self->encoder, NULL, NULL, error));
}

static gboolean
write_subtitle (Recoder *self, const AVPacket *packet, GError **error)
{
  g_autoptr (AVPacket) in = av_packet_clone (packet), out = av_packet_alloc ();
  AVSubtitle subtitle = { 0 };
  int is_whole = FALSE, size = avcodec_decode_subtitle2 (self->decoder, &subtitle, &is_whole, in);

  if (size >= 0 && (!is_whole || subtitle.num_rects == 0))
    size = 0;
  else if (size >= 0 && av_new_packet (out, LARGEST_SUBTITLE) == 0)
    size = avcodec_encode_subtitle (self->encoder, out->data, out->size, &subtitle);
  avsubtitle_free (&subtitle);
  if (size < 0)
    report_note ("Some of the subtitles could not be read, and are left out.");
  if (size <= 0 || !out->data)
    return TRUE;
  av_shrink_packet (out, size);
  out->pts = out->dts = packet->pts;
  out->duration = packet->duration;
  return muxer_write (self->muxer, self->stream, out, self->decoder->pkt_timebase, error);
}

gboolean
recoder_write (Recoder *self, const AVPacket *packet, GError **error)
{
  return self->queue ? write_sound (self, packet, error)
                     : !packet || write_subtitle (self, packet, error);
}
