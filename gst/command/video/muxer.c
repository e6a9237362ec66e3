/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/video/muxer.h"

#include "command/base/files.h"
#include "command/video/tags.h"

static const Container containers[] = {
  { ".mp4", "mp4", "h264,h265,vp9,av1", "aac", "mov_text", TRUE, FALSE },
  { ".m4v", "mp4", "h264,h265,vp9,av1", "aac", "mov_text", TRUE, FALSE },
  { ".mov", "mov", "h264,h265,prores,dnxhr,ffv1", "aac", "mov_text", TRUE, FALSE },
  { ".mkv", "matroska", "h264,h265,vp9,av1,prores,dnxhr,ffv1", "flac", "ass", FALSE, FALSE },
  { ".webm", "webm", "vp9,av1", "libopus libvorbis", "webvtt", FALSE, FALSE },
  { ".avi", "avi", "h264,ffv1", "ac3", "", FALSE, TRUE },
};

const Container *
container_find (const char *path)
{
  for (guint i = 0; i < G_N_ELEMENTS (containers); i++) {
    if (files_has_suffix (path, containers[i].suffix))
      return &containers[i];
  }
  return NULL;
}

static AVFormatContext *
new_format (const Container *container)
{
  AVFormatContext *format = NULL;

  avformat_alloc_output_context2 (&format, NULL, container->muxer, NULL);
  g_assert (format);
  /* For the tags of 360-degree video. */
  format->strict_std_compliance = FF_COMPLIANCE_UNOFFICIAL;
  return format;
}

static AVStream *
add_copy (AVFormatContext *format, const AVStream *stream)
{
  AVStream *copy = avformat_new_stream (format, NULL);
  const AVCodecParameters *kind = stream->codecpar;

  avcodec_parameters_copy (copy->codecpar, kind);
  if (!format->oformat->codec_tag
      || av_codec_get_id (format->oformat->codec_tag, kind->codec_tag) != kind->codec_id)
    copy->codecpar->codec_tag = 0;
  if (kind->codec_type == AVMEDIA_TYPE_AUDIO && kind->ch_layout.order == AV_CHANNEL_ORDER_UNSPEC
      && kind->ch_layout.nb_channels <= 2)
    av_channel_layout_default (&copy->codecpar->ch_layout, kind->ch_layout.nb_channels);
  /* A reader's guess, which the AVI muxer would take for a fixed size of packets. */
  if (kind->codec_id == AV_CODEC_ID_MP3 || kind->codec_id == AV_CODEC_ID_AC3)
    copy->codecpar->block_align = 0;
  copy->time_base = stream->time_base;
  copy->avg_frame_rate = stream->avg_frame_rate;
  copy->sample_aspect_ratio = kind->sample_aspect_ratio;
  return copy;
}

/* FFmpeg's list of what each container holds is incomplete, so this tries. */
gboolean
container_can_hold (const Container *self, const AVStream *stream)
{
  const AVCodecParameters *kind = stream->codecpar;
  gboolean is_matroska = !self->has_edit_list && !self->has_constant_rate;

  /* These would be written, but in a form that players do not know. */
  if (kind->codec_type == AVMEDIA_TYPE_ATTACHMENT)
    return g_str_equal (self->muxer, "matroska");
  if (kind->codec_type == AVMEDIA_TYPE_DATA)
    return self->has_edit_list && kind->codec_tag == MKTAG ('g', 'p', 'm', 'd');
  if (kind->codec_id == AV_CODEC_ID_NONE || (kind->codec_id == AV_CODEC_ID_VORBIS && !is_matroska)
      || (kind->codec_type == AVMEDIA_TYPE_SUBTITLE && self->has_constant_rate))
    return FALSE;

  AVFormatContext *trial = new_format (self);
  uint8_t *bytes = NULL;
  add_copy (trial, stream);
  avio_open_dyn_buf (&trial->pb);

  gboolean can = avformat_write_header (trial, NULL) >= 0;
  if (can)
    av_write_trailer (trial);
  avio_close_dyn_buf (trial->pb, &bytes);
  av_free (bytes);
  avformat_free_context (trial);
  libav_forget_complaint ();
  return can;
}

void
muxer_init (Muxer *self, const char *path, int descriptor)
{
  *self = (Muxer){ path, container_find (path),
    .next_times = g_array_new (FALSE, FALSE, sizeof (gint64)) };
  self->format = new_format (self->container);
  self->format->pb = libav_file_new (descriptor, TRUE);
  /* Frames wait no longer than this for a track that has fallen silent. */
  self->format->max_interleave_delta = (gint64) 3 * AV_TIME_BASE;
}

void
muxer_clear (Muxer *self)
{
  AVIOContext *file = self->format ? self->format->pb : NULL;

  g_clear_pointer (&self->format, avformat_free_context);
  g_clear_pointer (&self->next_times, g_array_unref);
  libav_file_clear (&file);
}

AVStream *
muxer_add_encoded (Muxer *self, const AVCodecContext *encoder)
{
  AVStream *stream = avformat_new_stream (self->format, NULL);

  avcodec_parameters_from_context (stream->codecpar, encoder);
  stream->time_base = encoder->time_base;
  stream->avg_frame_rate = encoder->framerate;
  stream->sample_aspect_ratio = encoder->sample_aspect_ratio;
  return stream;
}

AVStream *
muxer_add_copy (Muxer *self, const AVStream *stream)
{
  return add_copy (self->format, stream);
}

void
muxer_prepare_encoder (const Muxer *self, AVCodecContext *encoder)
{
  libav_forget_complaint ();
  if (self->format->oformat->flags & AVFMT_GLOBALHEADER)
    encoder->flags |= AV_CODEC_FLAG_GLOBAL_HEADER;
}

gboolean
muxer_start (Muxer *self, GError **error)
{
  if (self->container->has_edit_list && tags_need_own_keys (self->format->metadata)) {
    av_opt_set (self->format->priv_data, "movflags", "+use_metadata_tags", 0);
    tags_copy_place_to_own_key (&self->format->metadata);
  }
  for (unsigned i = 0; i < self->format->nb_streams; i++)
    g_array_append_vals (self->next_times, &(gint64){ G_MININT64 }, 1);
  libav_forget_complaint ();
  return libav_check (avformat_write_header (self->format, NULL), "write", self->path, error);
}

gboolean
muxer_write (Muxer *self, AVStream *stream, AVPacket *packet, AVRational unit, GError **error)
{
  gint64 *next = &g_array_index (self->next_times, gint64, stream->index);

  av_packet_rescale_ts (packet, unit, stream->time_base);
  packet->stream_index = stream->index;
  packet->pos = -1;

  /* Muxers refuse times that stand still or step back, which recorders do write. */
  if (packet->dts != AV_NOPTS_VALUE) {
    packet->dts = MAX (packet->dts, *next);
    packet->pts = MAX (packet->pts, packet->dts);
    *next = packet->dts + !(self->format->oformat->flags & AVFMT_TS_NONSTRICT);
  }
  libav_forget_complaint ();
  return libav_check (
      av_interleaved_write_frame (self->format, packet), "write", self->path, error);
}

gboolean
muxer_encode (Muxer *self, AVStream *stream, AVCodecContext *encoder, const AVFrame *frame,
    GHashTable *durations, GError **error)
{
  g_autoptr (AVPacket) packet = av_packet_alloc ();
  int status = avcodec_send_frame (encoder, frame);

  while (status >= 0 && (status = avcodec_receive_packet (encoder, packet)) >= 0) {
    const gint64 *duration = durations ? g_hash_table_lookup (durations, &packet->pts) : NULL;

    if (duration) {
      packet->duration = *duration;
      g_hash_table_remove (durations, &packet->pts);
    }
    if (!muxer_write (self, stream, packet, encoder->time_base, error))
      return FALSE;
  }
  return status == AVERROR (EAGAIN) || status == AVERROR_EOF
      || libav_check (status, "encode", self->path, error);
}

gboolean
muxer_finish (Muxer *self, GError **error)
{
  return libav_check (av_write_trailer (self->format), "write", self->path, error)
      && libav_check (self->format->pb->error, "write", self->path, error);
}
