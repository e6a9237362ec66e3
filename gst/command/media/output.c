/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/media/output.h"

#include "command/base/error.h"
#include "command/base/files.h"
#include "command/base/report.h"

gboolean
output_check_name (const char *path, const char *codec, GError **error)
{
  if (!files_has_suffix (path, PICTURE_SUFFIXES) && !container_find (path))
    return FAIL (error,
        "%s: the output must end in .png, .jpg, .webp, .tif, .avif, .mp4, .mov, .mkv, .avi or "
        ".webm, or in / for a folder.",
        path);
  return !codec || codecs_check (codec, path, error);
}

gboolean
output_open (Output *self, const char *path, const OutputOptions *options, Source *source,
    Staging *staging, GError **error)
{

  *self = (Output){ path, *options, source, .staging = staging };
  if (container_find (path))
    return staging_check (staging, path, error);

  self->is_picture =
      !sequence_is_pattern (path) || (source_is_still (source) && source->files.count == 0);
  if (!self->is_picture)
    self->first_number = (source->files.count ? source->files.first : 0)
        + source_count_before (source, sample_get_time (source->frame));

  g_autofree char *first =
      self->is_picture ? g_strdup (path) : sequence_name_at (path, self->first_number);
  if (!staging_check (staging, first, error))
    return FALSE;
  if (options->codec && !options->is_map)
    report_note ("--codec does nothing to a picture.");
  if (self->is_picture && !source_is_still (source) && !options->is_part && !options->is_map)
    report_note (
        "%s holds only the first frame. A name such as frame%%04d.png gets them all.", path);
  return TRUE;
}

void
output_clear (Output *self)
{
  g_clear_pointer (&self->clip, clip_free);
  av_frame_free (&self->first_frame);
}

static gboolean
start_clip (Output *self, GstSample *first, GError **error)
{
  const OutputOptions *own = &self->options;
  ClipOptions options = { { own->is_map ? NULL : source_get_video (self->source), own->codec,
                              own->quality, !own->is_map && source_has_alpha (self->source),
                              own->may_grow },
    own->duration, own->strips };

  const Decoder *video = options.coding.original;

  if (video) {
    self->first_frame = av_frame_alloc ();
    av_frame_copy_props (self->first_frame, video->frame);
  }
  self->clip = clip_new (first, &options, self->staging, self->path, error);
  return self->clip != NULL;
}

static gboolean
can_copy_input (const Output *self)
{
  const char *suffix = strrchr (self->source->path, '.');
  g_autofree char *lower = suffix ? g_ascii_strdown (suffix, -1) : NULL;

  return self->is_unchanged && self->is_picture && self->source->picture.file && lower
      && !self->options.strips && !self->options.quality && !strchr (lower, ' ')
      && files_has_suffix (self->path, lower);
}

gboolean
output_write (Output *self, GstSample *frame, GError **error)
{
  const OutputOptions *own = &self->options;

  guint64 index = self->count++;

  if (container_find (self->path))
    return (self->clip || start_clip (self, frame, error)) && clip_write (self->clip, frame, error);
  if (can_copy_input (self))
    return staging_add_bytes (self->staging, self->path, self->source->picture.file, error);

  g_autofree char *path = self->is_picture
      ? g_strdup (self->path)
      : sequence_name_at (self->path, self->first_number + index);
  PictureOptions options = { own->is_map ? &(const Picture){ 0 } : &self->source->picture,
    !own->is_map && source_has_alpha (self->source), own->quality, own->strips, own->is_map };
  return picture_write (frame, &options, self->staging, path, error);
}

gboolean
output_finish (Output *self, GError **error)
{
  if (self->count > 0 && !self->clip && !self->is_picture) {
    Sequence old = sequence_find (self->path);

    if (old.count > 0
        && (old.first < self->first_number || old.last >= self->first_number + self->count))
      report_note ("Older frames of %s lie beside the new ones, which are %" G_GUINT64_FORMAT
                   " to %" G_GUINT64_FORMAT ".",
          self->path, self->first_number, self->first_number + self->count - 1);
  }
  return !self->clip || clip_finish (self->clip, error);
}
