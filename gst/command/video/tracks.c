/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/video/tracks.h"

#include "command/base/report.h"
#include "command/video/recoder.h"
#include "command/video/tags.h"

/* How far the tracks of a file may lie apart, and how long a subtitle may last. */
#define SLACK (10 * (gint64) GST_SECOND)

/* A decoder of sound needs this much of what came before. */
#define PREROLL ((gint64) GST_SECOND / 10)

typedef struct {
  AVStream *stream; /* NULL if it is left out */
  Recoder *recoder;
} Track;

struct Tracks {
  Demuxer *demuxer;
  Muxer *muxer;
  Span span;
  Track *tracks;
  unsigned count;
  gint64 reached; /* on the input's clock */
};

gboolean
tracks_is_wanted (const AVStream *stream, const AVFormatContext *format, gboolean strips)
{
  const AVCodecParameters *kind = stream->codecpar;

  /* MP4 keeps timecodes and chapters as tracks, which the muxer makes anew. */
  return kind->codec_type != AVMEDIA_TYPE_DATA
      || !(strips || av_dict_get (stream->metadata, "timecode", NULL, 0)
          || kind->codec_tag == MKTAG ('t', 'm', 'c', 'd')
          || (format->nb_chapters > 0 && kind->codec_tag == MKTAG ('t', 'e', 'x', 't')));
}

static Track
add_track (const Tracks *self, const AVStream *from, gboolean strips)
{
  const AVCodecParameters *kind = from->codecpar;
  const char *suffix = self->muxer->container->suffix;
  Track track = { 0 };

  /* A cover or a still would show the sharp picture, and a second video cannot be cut. */
  if (!tracks_is_wanted (from, self->demuxer->format, strips)
      || from->disposition & AV_DISPOSITION_ATTACHED_PIC
      || (kind->codec_type == AVMEDIA_TYPE_VIDEO && (self->span.is_cut || from->nb_frames == 1)))
    return track;
  if (container_can_hold (self->muxer->container, from))
    track.stream = muxer_add_copy (self->muxer, from);
  else if (kind->codec_type == AVMEDIA_TYPE_AUDIO || kind->codec_type == AVMEDIA_TYPE_SUBTITLE)
    track.recoder = recoder_new (from, self->muxer, &track.stream);

  if (!track.stream)
    return track;
  if (track.recoder && kind->codec_type == AVMEDIA_TYPE_AUDIO)
    report_note ("The %s file cannot hold the sound as it is, so it is encoded again, as %s.",
        suffix, avcodec_get_name (track.stream->codecpar->codec_id));
  if (kind->codec_type == AVMEDIA_TYPE_VIDEO)
    report_note ("The second video is kept as it is, with no blur.");
  track.stream->disposition = from->disposition;
  tags_copy (&track.stream->metadata, from->metadata, strips);
  return track;
}

Tracks *
tracks_new (const char *path, const Span *span, gboolean strips, Muxer *muxer, GError **error)
{
  Demuxer *demuxer = demuxer_open (
      path, span->is_cut && span->zero > SLACK ? span->zero - SLACK : DEMUXER_BEGINNING, error);

  if (!demuxer)
    return NULL;

  Tracks *self = g_new (Tracks, 1);
  unsigned count = demuxer->format->nb_streams;
  *self = (Tracks){ demuxer, muxer, *span, g_new0 (Track, count), count, G_MININT64 };
  for (unsigned i = 0; i < count; i++) {
    if (demuxer->format->streams[i] != demuxer->video)
      self->tracks[i] = add_track (self, demuxer->format->streams[i], strips);
  }
  if (muxer->format->nb_streams == 1 && !(demuxer->format->ctx_flags & AVFMTCTX_NOHEADER))
    self->reached = G_MAXINT64;
  return self;
}

void
tracks_free (Tracks *self)
{
  for (unsigned i = 0; i < self->count; i++)
    g_clear_pointer (&self->tracks[i].recoder, recoder_free);
  demuxer_free (self->demuxer);
  g_free (self->tracks);
  g_free (self);
}

/* For a packet whose times count from the start of the output. */
static gboolean
is_too_early (const Tracks *self, const Track *track, const AVPacket *packet, const AVStream *from)
{
  const Container *container = self->muxer->container;
  gint64 end = av_rescale_q (packet->pts + packet->duration, from->time_base, LIBAV_NANOSECONDS);

  if (from->codecpar->codec_type != AVMEDIA_TYPE_AUDIO)
    return from->codecpar->codec_type != AVMEDIA_TYPE_VIDEO && packet->pts < 0 && end <= 0;
  if (container->has_edit_list || track->recoder)
    return end < -PREROLL;

  /* Matroska moves all tracks to make room for an encoder's delay. */
  return self->span.is_cut || container->has_constant_rate ? packet->pts < 0
                                                           : end < -(gint64) GST_MSECOND;
}

static gboolean
carry (Tracks *self, AVPacket *packet, GError **error)
{
  const AVStream *from = self->demuxer->format->streams[packet->stream_index];
  const Track *track = (unsigned) from->index < self->count ? &self->tracks[from->index] : NULL;
  gint64 zero = av_rescale_q (self->span.zero, LIBAV_NANOSECONDS, from->time_base);

  if (packet->pts == AV_NOPTS_VALUE)
    packet->pts = packet->dts;
  if (packet->dts != AV_NOPTS_VALUE && from == self->demuxer->video)
    self->reached = av_rescale_q (packet->dts, from->time_base, LIBAV_NANOSECONDS);
  if (!track || !track->stream)
    return TRUE;

  if (packet->pts != AV_NOPTS_VALUE) {
    if (av_rescale_q (packet->pts, from->time_base, LIBAV_NANOSECONDS) >= self->span.end)
      return TRUE;
    packet->dts = (packet->dts == AV_NOPTS_VALUE ? packet->pts : packet->dts) - zero;
    packet->pts -= zero;
    if (is_too_early (self, track, packet, from))
      return TRUE;
    if (from->codecpar->codec_type == AVMEDIA_TYPE_SUBTITLE && packet->pts < 0) {
      packet->duration += packet->pts;
      packet->pts = packet->dts = 0;
    }
  }

  /* The times now say what is hidden. */
  size_t size = 0;
  uint8_t *skips = av_packet_get_side_data (packet, AV_PKT_DATA_SKIP_SAMPLES, &size);
  if (skips && size >= 4)
    memset (skips, 0, 4);
  packet->flags &= ~AV_PKT_FLAG_DISCARD;
  return track->recoder ? recoder_write (track->recoder, packet, error)
                        : muxer_write (self->muxer, track->stream, packet, from->time_base, error);
}

static gboolean
carry_until (Tracks *self, gint64 time, GError **error)
{
  g_autoptr (AVPacket) packet = av_packet_alloc ();
  g_autoptr (GError) failure = NULL;

  while (self->reached < time && !failure) {
    if (demuxer_read (self->demuxer, packet, NULL))
      carry (self, packet, &failure);
    else
      self->reached = G_MAXINT64;
  }
  if (!failure)
    return libav_check (self->demuxer->file->error, "read", self->demuxer->path, error);
  g_propagate_error (error, g_steal_pointer (&failure));
  return FALSE;
}

gboolean
tracks_write_until (Tracks *self, GstClockTime time, GError **error)
{
  return carry_until (self, self->span.zero + (gint64) time, error);
}

gboolean
tracks_finish (Tracks *self, GError **error)
{
  gboolean is_done = carry_until (self, av_sat_add64 (self->span.end, SLACK), error);

  for (unsigned i = 0; is_done && i < self->count; i++)
    is_done = !self->tracks[i].recoder || recoder_write (self->tracks[i].recoder, NULL, error);
  return is_done;
}
