/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/maps.h"

#include "command/base/pipeline.h"
#include "command/base/report.h"
#include "common/gstbokehorientation.h"

static GstClockTime
time_of (GstSample *sample)
{
  return GST_BUFFER_PTS (gst_sample_get_buffer (sample));
}

/* The blur sees upright frames. A script that ignored the video's tag leaves its map on its side.
 */
static const char *
find_orientation (const Source *map, const Source *video)
{
  GstVideoInfo of_map = info_of_sample (map->current), of_video = info_of_sample (video->current);
  const char *own = source_get_orientation (map), *tag = source_get_orientation (video);

  if (!own && tag && (strstr (tag, "90") || strstr (tag, "270"))
      && gst_bokeh_aspects_are_crossed (
          gst_bokeh_aspect_of (&of_map), 1 / gst_bokeh_aspect_of (&of_video)))
    return tag;
  return own;
}

void
maps_connect (Maps *self, const Source *video, GstElement *blur)
{
  const Source *source = &self->source;

  self->feed = feed_new (blur, "depth");
  self->orientation = find_orientation (source, video);
  self->start = time_of (source->current);
  if (source_is_still (source) || video->is_camera)
    return;

  /* Networks' scripts keep every frame, but round the rate. */
  guint64 n_maps = source_count_frames (source), n_frames = source_count_frames (video);
  self->by_order = n_maps == n_frames || source->files;
  if (source->files && n_maps < n_frames)
    report_note ("There are %" G_GUINT64_FORMAT " maps for %" G_GUINT64_FORMAT
                 " frames, so the last one is held.",
        n_maps, n_frames);
}

static void
push (Maps *self, GstSample *map)
{
  g_autoptr (GstBuffer) untimed = gst_buffer_copy (gst_sample_get_buffer (map));

  GST_BUFFER_PTS (untimed) = GST_CLOCK_TIME_NONE;
  if (self->orientation)
    gst_pad_push_event (self->feed,
        gst_event_new_tag (gst_tag_list_new (
            GST_TAG_IMAGE_ORIENTATION, g_steal_pointer (&self->orientation), NULL)));

  g_autoptr (GstSample) sample = gst_sample_new (untimed, gst_sample_get_caps (map), NULL, NULL);
  feed_push (self->feed, sample);
}

void
maps_push (Maps *self, GstClockTime elapsed)
{
  Source *source = &self->source;

  if (self->by_order) {
    push (self, source->current);
    source_advance (source);
    return;
  }
  while (self->latest != source->current && time_of (source->current) <= self->start + elapsed) {
    g_clear_pointer (&self->latest, gst_sample_unref);
    self->latest = gst_sample_ref (source->current);
    source_advance (source);
  }
  push (self, self->latest);
}

void
maps_clear (Maps *self)
{
  g_clear_pointer (&self->latest, gst_sample_unref);
  gst_clear_object (&self->feed);
  source_clear (&self->source);
}
