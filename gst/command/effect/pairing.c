/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/effect/pairing.h"

#include "command/base/report.h"
#include "common/gstbokehorientation.h"

/* A script that ignored the input's orientation leaves its map on its side. */
static gboolean
turn_like (Source *maps, const Source *frames, GError **error)
{
  GstVideoInfo map = sample_get_info (maps->frame), frame = sample_get_info (frames->frame);

  if (source_get_turn (maps) != GST_VIDEO_ORIENTATION_IDENTITY
      || !gst_bokeh_orientation_get_turn (source_get_turn (frames)).transposes
      || !gst_bokeh_aspects_are_crossed (gst_bokeh_aspect_of (&map), gst_bokeh_aspect_of (&frame)))
    return TRUE;
  GST_DEBUG ("%s is turned as %s is", maps->path, frames->path);
  return source_turn (maps, source_get_turn (frames), error);
}

gboolean
pairing_start (Pairing *self, Source *frames, GstClockTime end, GError **error)
{
  Source *maps = &self->maps;

  if (!frames || source_is_still (maps))
    return !frames || turn_like (maps, frames, error);

  guint64 n_frames = source_count_frames (frames),
          first = source_count_before (frames, sample_get_time (frames->frame)),
          n_rendered = source_count_before (frames, end) - first;
  const Sequence *ours = &frames->files, *theirs = &maps->files;

  /* Networks' scripts keep every frame, but round the rate. */
  const guint64 count = source_count_frames (maps);
  self->count = (gint64) count;
  self->by_order = count == n_frames || theirs->count > 0;
  self->next = (gint64) first;
  if (ours->count && theirs->count && theirs->first <= ours->first + first
      && theirs->last >= ours->first + first + n_rendered - 1) {
    self->next = (gint64) (ours->first + first - theirs->first);
  } else if (count == n_rendered && count < n_frames) {
    /* As --save-map leaves it */
    self->by_order = TRUE;
    self->next = 0;
  } else if (ours->count && theirs->count) {
    report_note (
        "%s lacks some numbers of %s, so the two are paired in order.", maps->path, frames->path);
  }
  GST_DEBUG ("%s is paired by %s", maps->path, self->by_order ? "order" : "time");
  return turn_like (maps, frames, error);
}

void
pairing_rewind (Pairing *self, guint64 n_frames)
{
  self->next -= (gint64) n_frames;
}

GstSample *
pairing_find (Pairing *self, GstSample *frame, GError **error)
{
  Source *maps = &self->maps;
  GstClockTime middle = sample_get_time (frame) + sample_get_duration (frame) / 2;

  if (source_is_still (maps))
    return maps->frame;
  if (!(self->by_order ? source_seek_index (maps, MAX (self->next, 0), error)
                       : source_seek (maps, middle, error)))
    return NULL;
  self->next++;
  if (self->by_order
          ? self->next > self->count
          : middle > sample_get_end (maps->frame) + sample_get_duration (maps->frame) / 2)
    report_note ("%s ends before the clip does, so its last map is held.", maps->path);
  return maps->frame;
}
