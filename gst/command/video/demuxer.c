/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/video/demuxer.h"

#include "command/base/error.h"
#include "command/base/files.h"
#include "command/base/report.h"

#include <libavutil/avstring.h>

/* A track may first appear this far into a file that has no list of them. */
#define PROBED_BYTES (64 << 20)

/* A track with fewer frames a second than this is a row of stills. */
#define LEAST_CLIP_RATE 5

#define SECOND ((gint64) GST_SECOND)

static gboolean
is_named (const AVInputFormat *format, const char *names)
{
  return format && av_match_name (format->name, names);
}

gboolean
demuxer_is_animation (GBytes *file)
{
  gsize size = MIN (g_bytes_get_size (file), 1 << 18);
  g_autofree guint8 *head = g_malloc0 (size + AVPROBE_PADDING_SIZE);

  memcpy (head, g_bytes_get_data (file, NULL), size);
  if (memcmp (head + 4, "ftypavis", 8) == 0 || memcmp (head, "GIF8", 4) == 0)
    return TRUE;
  return memcmp (head + 1, "PNG", 3) == 0
      && is_named (av_probe_input_format (
                       &(AVProbeData){ .filename = "", .buf = head, .buf_size = (int) size }, TRUE),
          "apng");
}

static gboolean
fail_as_truncated (const Demuxer *self, GError **error)
{
  return FAIL (error, "%s is truncated. Copy or download it again.", self->path);
}

static gboolean
fail_as_encrypted (const Demuxer *self, GError **error)
{
  return FAIL (error, "%s has an encrypted track, which only its own player can read.", self->path);
}

/* As far as the header tells. Otherwise its packets do. */
static gboolean
is_encrypted (const AVFormatContext *format)
{
  gboolean any = FALSE;

  for (unsigned i = 0; i < format->nb_streams; i++) {
    guint32 tag = format->streams[i]->codecpar->codec_tag;

    any |= av_dict_get (format->streams[i]->metadata, "enc_key_id", NULL, 0)
        || tag == MKTAG ('e', 'n', 'c', 'v') || tag == MKTAG ('d', 'r', 'm', 'i');
  }
  return any;
}

/* A playlist must not make the command read other files, or the network. */
static int
refuse (
    AVFormatContext *format, AVIOContext **file, const char *url, int flags, AVDictionary **options)
{
  return AVERROR (EPERM);
}

static gboolean
lists_more_than_it_has (const Demuxer *self)
{
  int count = avformat_index_get_entries_count (self->video);
  const AVIndexEntry *last = count ? avformat_index_get_entry (self->video, count - 1) : NULL;

  return last && last->pos + last->size > avio_size (self->file);
}

/* The largest that moves, rather than a cover, a preview, or the few stills that a phone puts
 * beside a clip. */
static AVStream *
find_video (const AVFormatContext *format)
{
  AVStream *best = NULL;
  gint64 best_score = -1;

  for (unsigned i = 0; i < format->nb_streams; i++) {
    AVStream *stream = format->streams[i];
    gboolean is_slow = stream->avg_frame_rate.num > 0
        && stream->avg_frame_rate.num < (gint64) LEAST_CLIP_RATE * stream->avg_frame_rate.den;
    gint64 score = (gint64) stream->codecpar->width * stream->codecpar->height
        + ((gint64) (stream->nb_frames == 1 ? 0
                   : is_slow                ? 1
                                            : 2)
            << 40);

    if (stream->codecpar->codec_type == AVMEDIA_TYPE_VIDEO
        && !(stream->disposition & AV_DISPOSITION_ATTACHED_PIC) && score > best_score) {
      best = stream;
      best_score = score;
    }
  }
  return best;
}

static void
go_to (Demuxer *self, gint64 start)
{
  const AVInputFormat *kind = self->format->iformat;

  if (start == DEMUXER_BEGINNING || kind->flags & AVFMT_NOTIMESTAMPS || is_named (kind, "gif,apng"))
    return;
  if (kind->flags & AVFMT_TS_DISCONT)
    self->skips_until = start;
  else
    av_seek_frame (self->format, self->video->index,
        av_rescale_q (start, LIBAV_NANOSECONDS, self->video->time_base), AVSEEK_FLAG_BACKWARD);
}

Demuxer *
demuxer_open (const char *path, gint64 start, GError **error)
{
  int descriptor = files_open (path, error);

  if (descriptor < 0)
    return NULL;

  g_autoptr (Demuxer) self = g_new (Demuxer, 1);
  *self = (Demuxer){ g_strdup (path), libav_file_new (descriptor, FALSE), avformat_alloc_context (),
    .skips_until = DEMUXER_BEGINNING, .expected = g_array_new (FALSE, TRUE, sizeof (gint64)) };
  self->format->pb = self->file;
  self->format->io_open = refuse;
  self->format->protocol_whitelist = av_strdup ("none");
  self->format->probesize = PROBED_BYTES;

  /* Nothing in a Targa file says what it is. */
  gboolean is_targa = files_has_suffix (path, ".tga");
  if (is_targa)
    self->format->video_codec_id = AV_CODEC_ID_TARGA;
  libav_forget_complaint ();
  int status = avformat_open_input (
      &self->format, "", is_targa ? av_find_input_format ("image2pipe") : NULL, NULL);
  if (status >= 0 && is_encrypted (self->format) && !fail_as_encrypted (self, error))
    return NULL;
  if (status >= 0)
    status = is_named (self->format->iformat, "tty")
        ? AVERROR_INVALIDDATA
        : avformat_find_stream_info (self->format, NULL);
  if (status == AVERROR (ENOMEM))
    return FAIL_NULL (error, "Not enough memory to read %s.", path);
  if (status < 0)
    return FAIL_NULL (error, "%s is truncated, or no picture or video that can be read.", path);
  self->video = find_video (self->format);
  if (!self->video)
    return FAIL_NULL (error, "%s has no picture or video in it.", path);
  if (lists_more_than_it_has (self) && !fail_as_truncated (self, error))
    return NULL;
  self->was_cut = strstr (libav_get_complaint (), "prematurely") != NULL;
  go_to (self, start);
  return g_steal_pointer (&self);
}

void
demuxer_free (Demuxer *self)
{
  avformat_close_input (&self->format);
  libav_file_clear (&self->file);
  g_array_unref (self->expected);
  g_free (self->path);
  g_free (self);
}

/* FFmpeg reads what there is of a truncated file, and ends as usual. */
static void
check_end (const Demuxer *self, GError **error)
{
  const AVFormatContext *format = self->format;
  gboolean has_length =
      format->duration > 0 && format->duration_estimation_method == AVFMT_DURATION_FROM_STREAM;
  gint64 missing = has_length
      ? av_rescale_q (format->duration, AV_TIME_BASE_Q, LIBAV_NANOSECONDS) - self->end
      : 0;
  gboolean lacks_frames = is_named (format->iformat, "avi")
      && self->video->nb_frames
          > av_rescale_q (self->video_end, LIBAV_NANOSECONDS, self->video->time_base) + 1;

  if (lacks_frames
      || (self->was_cut && (missing > SECOND / 100 || is_named (format->iformat, "gif,apng"))))
    fail_as_truncated (self, error);
  else if (missing > SECOND || (self->was_cut && !(format->iformat->flags & AVFMT_TS_DISCONT)))
    report_note ("%s ends abruptly, and may be truncated.", self->path);
}

/* Recordings that were joined, or that lost their signal, have a clock that jumps. */
static void
mend_clock (Demuxer *self, AVPacket *packet, const AVStream *stream)
{
  enum AVMediaType type = stream->codecpar->codec_type;
  gint64 time = av_rescale_q (packet->dts, stream->time_base, LIBAV_NANOSECONDS);

  g_array_set_size (self->expected, self->format->nb_streams);

  gint64 *expected = &g_array_index (self->expected, gint64, stream->index),
         jump = av_sat_sub64 (av_sat_add64 (time, self->shift), *expected);
  if (*expected && (type == AVMEDIA_TYPE_VIDEO || type == AVMEDIA_TYPE_AUDIO)
      && (jump < -SECOND / 4 || jump > 10 * SECOND)) {
    GST_DEBUG ("the clock of %s jumps by %" GST_STIME_FORMAT, self->path, GST_STIME_ARGS (jump));
    self->shift = av_sat_sub64 (self->shift, jump);
  }
  *expected =
      time + self->shift + av_rescale_q (packet->duration, stream->time_base, LIBAV_NANOSECONDS);

  gint64 shift = av_rescale_q (self->shift, LIBAV_NANOSECONDS, stream->time_base);
  packet->dts += shift;
  if (packet->pts != AV_NOPTS_VALUE)
    packet->pts += shift;
}

/* FALSE if it is skipped. */
static gboolean
take_packet (Demuxer *self, AVPacket *packet)
{
  const AVStream *stream = self->format->streams[packet->stream_index];

  if (self->format->iformat->flags & AVFMT_TS_DISCONT && packet->dts != AV_NOPTS_VALUE)
    mend_clock (self, packet, stream);

  gint64 time = MAX (packet->pts, packet->dts),
         end = time == AV_NOPTS_VALUE
      ? 0
      : av_rescale_q (av_sat_add64 (time, packet->duration), stream->time_base, LIBAV_NANOSECONDS);
  self->end = MAX (self->end, end);
  self->was_cut |= packet->flags & AV_PKT_FLAG_CORRUPT && avio_feof (self->file);
  if (stream != self->video)
    return TRUE;
  self->video_end = MAX (self->video_end, end);
  if (packet->flags & AV_PKT_FLAG_KEY && end > self->skips_until)
    self->skips_until = DEMUXER_BEGINNING;
  return self->skips_until == DEMUXER_BEGINNING;
}

gboolean
demuxer_read (Demuxer *self, AVPacket *packet, GError **error)
{
  int status;

  do {
    av_packet_unref (packet);
    libav_forget_complaint ();
    status = av_read_frame (self->format, packet);
  } while (status == AVERROR (EAGAIN) || (status >= 0 && !take_packet (self, packet)));

  gboolean is_at_end = avio_feof (self->file) && !self->file->error;
  if (*libav_get_complaint () && !is_at_end && status >= 0
      && is_named (self->format->iformat, "matroska,webm"))
    report_note ("%s is damaged, so some of its frames may be wrong or missing.", self->path);
  if (status >= 0)
    return !av_packet_get_side_data (packet, AV_PKT_DATA_ENCRYPTION_INFO, NULL)
        || fail_as_encrypted (self, error);
  if (status != AVERROR_EOF && !is_at_end)
    return libav_check (status, "read", self->path, error);
  self->was_cut |= *libav_get_complaint () || status == AVERROR_INVALIDDATA;
  check_end (self, error);
  return FALSE;
}

gint64
demuxer_get_sound_start (const Demuxer *self)
{
  gint64 start = G_MAXINT64;

  for (unsigned i = 0; i < self->format->nb_streams; i++) {
    const AVStream *stream = self->format->streams[i];

    if (stream->start_time != AV_NOPTS_VALUE && stream->codecpar->codec_type == AVMEDIA_TYPE_AUDIO)
      start = MIN (
          start, av_rescale_q (MAX (stream->start_time, 0), stream->time_base, LIBAV_NANOSECONDS));
  }
  return start;
}

gint64
demuxer_get_bit_rate (const Demuxer *self)
{
  gint64 rate = self->format->bit_rate;

  if (self->video->codecpar->bit_rate > 0)
    return self->video->codecpar->bit_rate;
  for (unsigned i = 0; i < self->format->nb_streams; i++)
    rate -= self->format->streams[i]->codecpar->bit_rate;
  return MAX (rate, 0);
}
