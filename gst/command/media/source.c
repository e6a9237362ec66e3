/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/media/source.h"

#include "command/base/error.h"
#include "command/base/files.h"
#include "command/base/report.h"
#include "command/base/times.h"
#include "command/video/muxer.h"
#include "command/video/structure.h"

static gboolean
is_picture (GBytes *file)
{
  return !demuxer_is_animation (file) && picture_is_readable (file);
}

gboolean
source_is_readable (const char *path)
{
  g_autoptr (GBytes) file =
      g_file_test (path, G_FILE_TEST_IS_REGULAR) ? files_map (path, NULL) : NULL;
  g_autoptr (Demuxer) demuxer =
      file && !is_picture (file) ? demuxer_open (path, DEMUXER_BEGINNING, NULL) : NULL;

  return demuxer || (file && is_picture (file));
}

static gboolean
read_file (Source *self, const char *path, GError **error)
{
  g_autoptr (GBytes) file = files_map (path, error);

  picture_clear (&self->picture);
  g_clear_pointer (&self->decoder, decoder_free);
  if (!file)
    return FALSE;
  if (is_picture (file))
    return picture_read (
        &self->picture, file, path, self->options.is_map ? &self->floats : NULL, error);
  if (structure_is_cut_gif (file))
    return FAIL (error, "%s is truncated. Copy or download it again.", path);
  self->decoder = decoder_open (path, error);
  return self->decoder != NULL;
}

static gboolean
has_pages (const Source *self)
{
  return self->files.count == 0 && self->picture.n_pages > 1;
}

static GstClockTime
time_at (const Source *self, guint64 index)
{
  GstClockTime time = 0;

  if (!has_pages (self))
    return av_rescale_q ((gint64) index, av_inv_q (self->options.rate), LIBAV_NANOSECONDS);
  for (guint64 page = 0; page < index; page++)
    time += picture_get_page_duration (&self->picture, (int) page);
  return time;
}

/* Gives a picture its place in the clip. */
static GstSample *
add_times (const Source *self, GstSample *picture)
{
  GstClockTime time = time_at (self, self->index);
  AVRational rate = has_pages (self)
      ? av_d2q ((double) GST_SECOND / (double) time_at (self, 1), 1000)
      : self->length > 1 ? self->options.rate
                         : (AVRational){ 0, 1 };

  return sample_retime (picture, time, time_at (self, self->index + 1) - time, rate.num, rate.den);
}

static GstSample *
get_upright (Source *self, GError **error)
{
  if (self->decoder && self->added_turn)
    self->decoder->turn = self->added_turn;
  if (self->decoder)
    return decoder_get_sample (self->decoder, error);

  g_autoptr (GstSample) page = picture_get_page (
      &self->picture, has_pages (self) ? (int) self->index : 0, self->path, error);
  return page ? sample_turn (page, self->added_turn, error) : NULL;
}

/* Makes the frame from what was last read. */
static gboolean
update_frame (Source *self, GError **error)
{
  g_autoptr (GstSample) read = get_upright (self, error);

  if (!read)
    return FALSE;

  g_autoptr (GstSample) timed = self->length ? add_times (self, read) : gst_sample_ref (read);
  GstVideoInfo info = sample_get_info (self->frame ? self->frame : timed),
               own = sample_get_info (timed);
  if (self->options.is_map)
    info = own;
  if (own.width != info.width || own.height != info.height)
    report_note ("%s changes its size, so all frames are fitted into %dx%d.", self->path,
        info.width, info.height);
  if (own.finfo->depth[0] > info.finfo->depth[0]
      || (GST_VIDEO_INFO_IS_GRAY (&info) && !GST_VIDEO_INFO_IS_GRAY (&own))
      || (!GST_VIDEO_INFO_HAS_ALPHA (&info) && GST_VIDEO_INFO_HAS_ALPHA (&own)))
    report_note (
        "%s starts with fewer bits or channels than it has later, and only those are kept.",
        self->path);

  GstSample *fitted = sample_convert (timed, &info, error);
  if (!fitted)
    return FALSE;
  g_clear_pointer (&self->frame, gst_sample_unref);
  self->frame = fitted;
  return TRUE;
}

static gboolean
go_to_index (Source *self, guint64 index, GError **error)
{
  g_autofree char *path =
      self->files.count ? sequence_name_at (self->path, self->files.first + index) : NULL;

  if (self->frame && index == self->index)
    return TRUE;
  self->index = index;
  if (self->is_repeated) {
    g_autoptr (GstSample) before = self->frame;

    self->frame = add_times (self, before);
    return TRUE;
  }
  return (!path || read_file (self, path, error)) && update_frame (self, error);
}

/* A scale that followed each frame would move the focus when something near comes into view. So it
 * is fitted once, to files from all over the sequence. */
static gboolean
fix_float_scale (Source *self, GError **error)
{
  const guint64 most_files = 48, count = MIN (self->length, most_files);

  for (guint64 i = 1; i < count; i++) {
    g_autofree char *path =
        sequence_name_at (self->path, self->files.first + i * (self->length - 1) / (count - 1));

    if (!read_file (self, path, error))
      return FALSE;
  }
  self->floats.is_fixed = TRUE;
  g_clear_pointer (&self->frame, gst_sample_unref);
  return go_to_index (self, 0, error);
}

gboolean
source_open (Source *self, const char *path, const SourceOptions *options, GError **error)
{
  *self = (Source){ path, *options, .floats.holds_metres = options->holds_metres };
  if (sequence_is_pattern (path) && !g_file_test (path, G_FILE_TEST_EXISTS)) {
    if (!sequence_add_inputs (path, &self->files, error))
      return FALSE;
    self->length = self->files.count;
  } else if (read_file (self, path, error)) {
    self->length =
        self->decoder ? (guint64) self->decoder->is_still : (guint64) self->picture.n_pages;
  } else {
    return FALSE;
  }
  return go_to_index (self, 0, error)
      && (self->files.count < 2 || !self->floats.was_used || options->holds_metres
          || fix_float_scale (self, error));
}

void
source_clear (Source *self)
{
  g_clear_pointer (&self->frame, gst_sample_unref);
  g_clear_pointer (&self->decoder, decoder_free);
  picture_clear (&self->picture);
}

gboolean
source_replace_pixels (Source *self, VipsImage *image, GError **error)
{
  g_clear_pointer (&self->frame, gst_sample_unref);
  return picture_replace_pixels (&self->picture, g_object_ref (image), self->path, error)
      && update_frame (self, error);
}

gboolean
source_is_still (const Source *self)
{
  return self->length == 1;
}

gboolean
source_has_alpha (const Source *self)
{
  GstVideoInfo info = sample_get_info (self->frame);

  if (!self->decoder)
    return self->picture.has_alpha;
  return GST_VIDEO_INFO_HAS_ALPHA (&info)
      && av_pix_fmt_desc_get (self->decoder->frame->format)->flags & AV_PIX_FMT_FLAG_ALPHA;
}

const Decoder *
source_get_video (const Source *self)
{
  /* A video of one frame may still have sound, or a codec to keep. */
  gboolean is_short = source_is_still (self) && self->decoder && container_find (self->path);

  return self->length == 0 || is_short ? self->decoder : NULL;
}

GstVideoOrientationMethod
source_get_turn (const Source *self)
{
  return self->decoder ? self->decoder->turn : self->picture.turn;
}

gboolean
source_turn (Source *self, GstVideoOrientationMethod turn, GError **error)
{
  self->added_turn = turn;
  return update_frame (self, error);
}

void
source_repeat (Source *self, guint64 n_frames)
{
  g_autoptr (GstSample) still = self->frame;

  g_assert (source_is_still (self));
  self->length = MAX (n_frames, 1);
  self->files.count = 0;
  self->is_repeated = TRUE;
  self->frame = add_times (self, still);
}

void
source_open_copy (Source *self, const Source *repeated)
{
  g_assert (repeated->is_repeated);
  *self = (Source){ .path = repeated->path,
    .options = repeated->options,
    .length = repeated->length,
    .is_repeated = TRUE };
  self->frame = add_times (self, repeated->frame);
}

gboolean
source_resize_still (Source *self, int width, int height, GError **error)
{
  GstSample *resized = sample_resize (self->frame, width, height, error);

  g_assert (source_is_still (self) || self->is_repeated);
  if (!resized)
    return FALSE;
  gst_sample_unref (self->frame);
  self->frame = resized;
  return TRUE;
}

gboolean
source_advance (Source *self, GError **error)
{
  if (self->length)
    return self->index + 1 < self->length && go_to_index (self, self->index + 1, error);
  return decoder_advance (self->decoder, error) && update_frame (self, error);
}

gboolean
source_seek (Source *self, GstClockTime time, GError **error)
{
  guint64 index = self->index;

  /* A frame that shares its timestamp with the next one is shorter than the tolerance. */
  if (time <= sample_get_time (self->frame) || time + TIME_TOLERANCE < sample_get_end (self->frame))
    return TRUE;
  if (!self->length)
    return decoder_seek (self->decoder, time, error) && update_frame (self, error);
  while (index + 1 < self->length && time_at (self, index + 1) <= time + TIME_TOLERANCE)
    index++;
  return go_to_index (self, index, error);
}

gboolean
source_check_start (const Source *self, GstClockTime start, GError **error)
{
  const GstClockTime end = sample_get_end (self->frame);

  return start == 0 || start + TIME_TOLERANCE < end
      || FAIL (error, "--start is past the end of %s, which lasts %.2f seconds.", self->path,
          time_to_seconds (end));
}

gboolean
source_seek_index (Source *self, guint64 index, GError **error)
{
  if (self->length)
    return go_to_index (self, MIN (index, self->length - 1), error);

  const GArray *times = decoder_list_times (self->decoder);
  return times->len == 0
      || source_seek (
          self, g_array_index (times, GstClockTime, MIN (index, times->len - 1)), error);
}

guint64
source_count_frames (Source *self)
{
  return self->length ? self->length : decoder_list_times (self->decoder)->len;
}

guint64
source_count_before (Source *self, GstClockTime time)
{
  const GArray *times = self->length || time == 0 ? NULL : decoder_list_times (self->decoder);
  guint64 count = 0;

  while (count < (times ? times->len : self->length)
      && (times ? g_array_index (times, GstClockTime, count) : time_at (self, count))
              + TIME_TOLERANCE
          < time)
    count++;
  return count;
}

GstClockTime
source_get_length (const Source *self)
{
  return self->length ? time_at (self, self->length) : decoder_get_length (self->decoder);
}
