/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/video/clip.h"

#include "command/base/report.h"
#include "command/video/tags.h"
#include "command/video/tracks.h"

struct Clip {
  const Decoder *original;
  Muxer muxer;
  AVCodecContext *encoder;
  AVStream *stream;
  GHashTable *durations;
  Tracks *tracks;
  int descriptor; /* It is the muxer's. */
  gint64 shift;   /* from a frame's time to its time in the file */
  gint64 next;    /* the next frame's time at a constant rate, in the encoder's unit */
};

static void
copy_tags (Clip *self, const Span *span, GstClockTime start, gboolean strips)
{
  const Demuxer *from = self->original->demuxer;
  AVFormatContext *to = self->muxer.format;

  tags_copy (&to->metadata, from->format->metadata, strips);
  tags_copy (&self->stream->metadata, from->video->metadata, strips);
  tags_shift_timecode (&to->metadata, self->original->rate, start);
  tags_shift_timecode (&self->stream->metadata, self->original->rate, start);
  tags_copy_chapters (to, from->format, span->zero, span->end);
  tags_copy_side_data (self->stream, from->video, self->original->frame);
  self->stream->disposition = from->video->disposition;
}

static gboolean
add_the_rest (Clip *self, GstClockTime start, const ClipOptions *options, GError **error)
{
  const Decoder *original = self->original;
  gint64 first = original->origin + (gint64) start;
  Span span = { first,
    GST_CLOCK_TIME_IS_VALID (options->duration) ? first + (gint64) options->duration : G_MAXINT64,
    start > 0 };

  /* Sound may begin before the first frame. */
  if (!span.is_cut && !self->muxer.container->has_constant_rate)
    span.zero = MIN (first, demuxer_get_sound_start (original->demuxer));
  self->shift += first - span.zero;
  copy_tags (self, &span, start, options->strips);
  self->tracks = tracks_new (original->demuxer->path, &span, options->strips, &self->muxer, error);
  return self->tracks != NULL;
}

Clip *
clip_new (GstSample *first, const ClipOptions *options, Staging *staging, const char *path,
    GError **error)
{
  int descriptor = staging_add (staging, path, error);

  if (descriptor < 0)
    return NULL;

  g_autoptr (Clip) self = g_new0 (Clip, 1);
  muxer_init (&self->muxer, path, descriptor);
  self->descriptor = descriptor;
  self->original = options->coding.original;
  self->shift = -(gint64) sample_get_time (first);
  self->durations = g_hash_table_new_full (g_int64_hash, g_int64_equal, g_free, NULL);
  self->encoder = codecs_open (first, &options->coding, &self->muxer, error);
  if (!self->encoder)
    return NULL;
  self->stream = muxer_add_encoded (&self->muxer, self->encoder);
  if (self->original && !add_the_rest (self, sample_get_time (first), options, error))
    return NULL;
  return muxer_start (&self->muxer, error) ? g_steal_pointer (&self) : NULL;
}

void
clip_free (Clip *self)
{
  g_clear_pointer (&self->tracks, tracks_free);
  avcodec_free_context (&self->encoder);
  g_hash_table_unref (self->durations);
  muxer_clear (&self->muxer);
  g_free (self);
}

static void
copy_captions (const Clip *self, AVFrame *frame)
{
  const AVFrameSideData *captions =
      self->original ? av_frame_get_side_data (self->original->frame, AV_FRAME_DATA_A53_CC) : NULL;
  AVFrameSideData *copy =
      captions ? av_frame_new_side_data (frame, captions->type, captions->size) : NULL;

  if (copy)
    memcpy (copy->data, captions->data, captions->size);
  if (copy && self->encoder->codec_id != AV_CODEC_ID_H264)
    report_note ("The closed captions are left out. --codec=h264 keeps them.");
}

gboolean
clip_write (Clip *self, GstSample *sample, GError **error)
{
  const AVCodecContext *encoder = self->encoder;
  g_autoptr (AVFrame) frame = av_frame_alloc ();
  gint64 time = (gint64) sample_get_time (sample) + self->shift,
         end = av_rescale_q (
             time + (gint64) sample_get_duration (sample), LIBAV_NANOSECONDS, encoder->time_base);

  frame->pts = av_rescale_q (time, LIBAV_NANOSECONDS, encoder->time_base);
  if (self->muxer.container->has_constant_rate && frame->pts != self->next) {
    report_note ("An .avi file has a constant frame rate, so frames were repeated or left out.");
    if (frame->pts < self->next)
      return TRUE;
  }
  frame->pts = MAX (frame->pts, self->next);
  self->next = frame->pts + 1;

  frame->format = encoder->pix_fmt;
  frame->width = encoder->width;
  frame->height = encoder->height;
  frame->colorspace = encoder->colorspace;
  frame->color_range = encoder->color_range;
  frame->color_primaries = encoder->color_primaries;
  frame->color_trc = encoder->color_trc;
  frame->sample_aspect_ratio = encoder->sample_aspect_ratio;
  libav_set_field_order (frame, encoder->field_order);
  copy_captions (self, frame);

  gint64 *timing =
      g_memdup2 ((gint64[]){ frame->pts, MAX (end - frame->pts, 1) }, 2 * sizeof *timing);
  g_hash_table_insert (self->durations, timing, timing + 1);
  return libav_check (frames_from_sample (frame, sample), "encode", self->muxer.path, error)
      && muxer_encode (&self->muxer, self->stream, self->encoder, frame, self->durations, error)
      && (!self->tracks || tracks_write_until (self->tracks, time, error));
}

gboolean
clip_finish (Clip *self, GError **error)
{
  return muxer_encode (&self->muxer, self->stream, self->encoder, NULL, self->durations, error)
      && (!self->tracks || tracks_finish (self->tracks, error))
      && muxer_finish (&self->muxer, error);
}

char *
clip_get_readable_path (const Clip *self)
{
  return g_strdup_printf ("/dev/fd/%d", self->descriptor);
}
