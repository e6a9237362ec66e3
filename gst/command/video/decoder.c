/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/video/decoder.h"

#include "command/base/error.h"
#include "command/base/report.h"
#include "command/base/times.h"
#include "command/video/tags.h"
#include "common/gstbokehorientation.h"

#define UNKNOWN AV_NOPTS_VALUE

/* Decoding this much is as cheap as a seek. */
#define NEARBY (2 * GST_SECOND)

static GstVideoOrientationMethod
find_turn (const Decoder *self)
{
  const AVFrameSideData *own = av_frame_get_side_data (self->frame, AV_FRAME_DATA_DISPLAYMATRIX);
  size_t size = own ? own->size : 0;
  const void *data = own
      ? own->data
      : libav_get_side_data (self->demuxer->video, AV_PKT_DATA_DISPLAYMATRIX, &size);
  const int32_t *matrix = data;

  if (!matrix || size < 9 * sizeof *matrix)
    return GST_VIDEO_ORIENTATION_IDENTITY;
  if (llabs (matrix[1]) > llabs (matrix[0]))
    return matrix[1] > 0
        ? (matrix[3] < 0 ? GST_VIDEO_ORIENTATION_90R : GST_VIDEO_ORIENTATION_UL_LR)
        : (matrix[3] > 0 ? GST_VIDEO_ORIENTATION_90L : GST_VIDEO_ORIENTATION_UR_LL);
  return matrix[0] >= 0
      ? (matrix[4] >= 0 ? GST_VIDEO_ORIENTATION_IDENTITY : GST_VIDEO_ORIENTATION_VERT)
      : (matrix[4] < 0 ? GST_VIDEO_ORIENTATION_180 : GST_VIDEO_ORIENTATION_HORIZ);
}

/* As they lie once the frame is upright. */
static GstVideoMultiviewMode
find_views (const Decoder *self)
{
  const AVStereo3D *stereo = tags_find_stereo (self->demuxer->video, self->frame);

  if (!stereo || (stereo->type != AV_STEREO3D_SIDEBYSIDE && stereo->type != AV_STEREO3D_TOPBOTTOM))
    return GST_VIDEO_MULTIVIEW_MODE_NONE;
  return (stereo->type == AV_STEREO3D_SIDEBYSIDE)
          != gst_bokeh_orientation_get_turn (self->turn).transposes
      ? GST_VIDEO_MULTIVIEW_MODE_SIDE_BY_SIDE
      : GST_VIDEO_MULTIVIEW_MODE_TOP_BOTTOM;
}

static const AVCodec *
find_codec (const AVStream *stream)
{
  enum AVCodecID id = stream->codecpar->codec_id;
  const AVDictionaryEntry *alpha = av_dict_get (stream->metadata, "alpha_mode", NULL, 0);

  /* FFmpeg's own decoders pass over WebM's transparency. */
  const AVCodec *whole =
      alpha && alpha->value[0] == '1' && (id == AV_CODEC_ID_VP8 || id == AV_CODEC_ID_VP9)
      ? avcodec_find_decoder_by_name (id == AV_CODEC_ID_VP8 ? "libvpx" : "libvpx-vp9")
      : NULL;
  return whole ? whole : avcodec_find_decoder (id);
}

/* Undoes a container's rounding, so that a constant rate stays one. */
static gint64
to_time (const Decoder *self, gint64 stamp)
{
  gint64 time =
             av_sat_sub64 (av_rescale_q (stamp, self->demuxer->video->time_base, LIBAV_NANOSECONDS),
                 self->origin),
         regular = av_rescale_q (av_rescale_q (time, LIBAV_NANOSECONDS, av_inv_q (self->rate)),
             av_inv_q (self->rate), LIBAV_NANOSECONDS);

  return time > 0 && regular >= 0 && llabs (regular - time) <= (gint64) TIME_TOLERANCE ? regular
                                                                                       : time;
}

static void
note_damage (const Decoder *self)
{
  /* A broadcast starts with the rest of frames that were not recorded. */
  if (self->frame->buf[0])
    report_note (
        "%s is damaged, so some of its frames may be wrong or missing.", self->demuxer->path);
}

/* Into `next`, which stays empty at the end. */
static gboolean
decode (Decoder *self, GError **error)
{
  for (;;) {
    int status = avcodec_receive_frame (self->codec, self->next);
    g_autoptr (GError) failure = NULL;

    if (status >= 0
        && (self->next->decode_error_flags || self->next->flags & AV_FRAME_FLAG_CORRUPT))
      note_damage (self);
    if (status >= 0 || status == AVERROR_EOF)
      return TRUE;
    if (status == AVERROR (EAGAIN)) {
      gboolean has_packet;

      do
        has_packet = demuxer_read (self->demuxer, self->packet, &failure);
      while (has_packet
          && (self->packet->stream_index != self->demuxer->video->index || !self->packet->size));
      if (failure) {
        g_propagate_error (error, g_steal_pointer (&failure));
        return FALSE;
      }
      status = avcodec_send_packet (self->codec, has_packet ? self->packet : NULL);
    }
    if (status == AVERROR_EOF)
      return TRUE;
    if (status == AVERROR (ENOMEM))
      return libav_check (status, "read", self->demuxer->path, error);
    if (status < 0)
      note_damage (self);
  }
}

/* Decodes the first frame from about `start` into `next`. */
static gboolean
begin (Decoder *self, const char *path, gint64 start, GError **error)
{
  Demuxer *demuxer = demuxer_open (path, start, error);

  if (!demuxer)
    return FALSE;
  g_clear_pointer (&self->demuxer, demuxer_free);
  self->demuxer = demuxer;
  avcodec_free_context (&self->codec);
  av_frame_unref (self->frame);
  av_frame_unref (self->next);

  const AVCodecParameters *kind = demuxer->video->codecpar;
  const AVCodec *codec = find_codec (demuxer->video);
  if (!codec)
    return FAIL (error, "%s holds %s video, which this FFmpeg cannot decode.", demuxer->path,
        kind->codec_id ? avcodec_get_name (kind->codec_id) : av_fourcc2str (kind->codec_tag));
  return libav_check (
             libav_open_decoder (&self->codec, codec, demuxer->video), "read", demuxer->path, error)
      && decode (self, error);
}

Decoder *
decoder_open (const char *path, GError **error)
{
  g_autoptr (Decoder) self = g_new0 (Decoder, 1);

  self->frame = av_frame_alloc ();
  self->next = av_frame_alloc ();
  self->packet = av_packet_alloc ();
  if (!begin (self, path, DEMUXER_BEGINNING, error))
    return NULL;
  if (!self->next->buf[0])
    return FAIL_NULL (error, "%s is truncated or damaged: it has no whole frame.", path);

  AVStream *video = self->demuxer->video;
  self->rate = av_guess_frame_rate (self->demuxer->format, video, NULL);
  /* For a variable rate, that guess may be the clock's. */
  if (self->rate.num <= 0 || av_q2d (self->rate) > 500)
    self->rate = video->avg_frame_rate.num > 0 && video->avg_frame_rate.den > 0
        ? video->avg_frame_rate
        : (AVRational){ 30, 1 };
  av_reduce (&self->rate.num, &self->rate.den, self->rate.num, self->rate.den, 1 << 18);
  self->rate.num = MAX (self->rate.num, 1);
  if (self->next->best_effort_timestamp != UNKNOWN)
    self->origin =
        av_rescale_q (self->next->best_effort_timestamp, video->time_base, LIBAV_NANOSECONDS);
  if (!decoder_advance (self, error))
    return NULL;
  self->turn = find_turn (self);
  self->views = find_views (self);
  self->is_still = !self->next->buf[0];
  GST_DEBUG ("%s is %s in %s, at %d/%d", path, self->codec->codec->name,
      self->demuxer->format->iformat->name, self->rate.num, self->rate.den);
  return g_steal_pointer (&self);
}

void
decoder_free (Decoder *self)
{
  g_clear_pointer (&self->demuxer, demuxer_free);
  g_clear_pointer (&self->times, g_array_unref);
  avcodec_free_context (&self->codec);
  av_packet_free (&self->packet);
  av_frame_free (&self->frame);
  av_frame_free (&self->next);
  g_free (self);
}

gboolean
decoder_advance (Decoder *self, GError **error)
{
  if (!self->next->buf[0])
    return FALSE;
  av_frame_unref (self->frame);
  av_frame_move_ref (self->frame, self->next);
  self->frame->sample_aspect_ratio =
      av_guess_sample_aspect_ratio (self->demuxer->format, self->demuxer->video, self->frame);
  self->time = self->next_time;
  self->n_decoded++;
  if (!decode (self, error))
    return FALSE;

  gint64 stamp = self->next->buf[0] ? self->next->best_effort_timestamp : UNKNOWN,
         usual = av_rescale_q (1, av_inv_q (self->rate), LIBAV_NANOSECONDS),
         stated = av_rescale_q (
             LIBAV_DURATION (self->frame), self->demuxer->video->time_base, LIBAV_NANOSECONDS);

  /* A frame whose time is missing or out of order is still kept. */
  if (stamp != UNKNOWN)
    self->duration = to_time (self, stamp) > (gint64) self->time
        ? to_time (self, stamp) - self->time
        : TIME_TOLERANCE;
  else
    self->duration =
        stated > 0 && llabs (stated - usual) > (gint64) TIME_TOLERANCE ? stated : usual;
  self->next_time = self->time + self->duration;
  return TRUE;
}

gboolean
decoder_seek (Decoder *self, GstClockTime time, GError **error)
{
  g_autofree char *path = g_strdup (self->demuxer->path);
  gboolean is_far = self->next->buf[0] && self->next->best_effort_timestamp != UNKNOWN
      && time > self->next_time + NEARBY;

  /* The frames just after a key frame may need earlier ones, and some files have a poor index. */
  for (GstClockTime lead = 0; is_far; lead = 4 * lead + NEARBY) {
    if (!begin (self, path, lead < time ? self->origin + (gint64) (time - lead) : DEMUXER_BEGINNING,
            error))
      return FALSE;

    gint64 stamp = self->next->buf[0] ? self->next->best_effort_timestamp : UNKNOWN;
    if (lead >= time
        || (stamp != UNKNOWN && to_time (self, stamp) <= (gint64) (time + TIME_TOLERANCE))) {
      GST_DEBUG ("%s is decoded from %" GST_TIME_FORMAT " earlier", path, GST_TIME_ARGS (lead));
      self->next_time = lead >= time ? 0 : MAX (to_time (self, stamp), 0);
      if (!self->next->buf[0])
        return FAIL (error, "%s changed while it was read.", path);
      if (!decoder_advance (self, error))
        return FALSE;
      break;
    }
  }
  while (self->next->buf[0] && self->next_time <= time + TIME_TOLERANCE) {
    if (!decoder_advance (self, error))
      return FALSE;
  }
  return TRUE;
}

GstSample *
decoder_get_sample (const Decoder *self, GError **error)
{
  g_autoptr (GstSample) stored = frames_to_sample (self->frame,
      self->is_still ? (AVRational){ 0, 1 } : self->rate, self->views,
      gst_bokeh_orientation_get_turn (self->turn).transposes, self->demuxer->path, error);

  if (!stored)
    return NULL;
  GST_BUFFER_PTS (gst_sample_get_buffer (stored)) = self->time;
  GST_BUFFER_DURATION (gst_sample_get_buffer (stored)) = self->duration;
  return sample_turn (stored, self->turn, error);
}

static int
compare_times (gconstpointer a, gconstpointer b)
{
  return (*(const GstClockTime *) a > *(const GstClockTime *) b)
      - (*(const GstClockTime *) a < *(const GstClockTime *) b);
}

const GArray *
decoder_list_times (Decoder *self)
{
  if (self->times)
    return self->times;

  g_autoptr (Demuxer) demuxer = demuxer_open (self->demuxer->path, DEMUXER_BEGINNING, NULL);
  g_autoptr (AVPacket) packet = av_packet_alloc ();
  self->times = g_array_new (FALSE, FALSE, sizeof (GstClockTime));
  while (demuxer && demuxer_read (demuxer, packet, NULL)) {
    if (packet->stream_index != demuxer->video->index || packet->flags & AV_PKT_FLAG_DISCARD
        || !packet->size)
      continue;

    gint64 time = packet->pts != UNKNOWN
        ? to_time (self, packet->pts)
        : av_rescale_q (self->times->len, av_inv_q (self->rate), LIBAV_NANOSECONDS);
    if (time >= 0)
      g_array_append_val (self->times, time);
  }
  g_array_sort (self->times, compare_times);
  return self->times;
}

GstClockTime
decoder_get_length (const Decoder *self)
{
  const AVStream *video = self->demuxer->video;

  return video->duration > 0
      ? av_rescale_q (video->duration, video->time_base, LIBAV_NANOSECONDS)
      : av_rescale_q (MAX (self->demuxer->format->duration, 0), AV_TIME_BASE_Q, LIBAV_NANOSECONDS);
}
