/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Sends the maps after a video that has been sought. */

#include "bokehblur/depth/gstbokehdepth-private.h"

/* The maps start this far ahead of the frame, for the one that began before it. */
#define LEAD (GST_SECOND / 10)

/* A stream's duration may run this far past its last map. */
#define TAIL (GST_SECOND / 2)

static gboolean
starts_a_segment (GstEvent *event)
{
  GstSeekFlags flags;

  if (GST_EVENT_TYPE (event) != GST_EVENT_SEEK)
    return FALSE;
  gst_event_parse_seek (event, NULL, NULL, &flags, NULL, NULL, NULL, NULL);
  return !(flags & GST_SEEK_FLAG_INSTANT_RATE_CHANGE);
}

/* The new segment may arrive before the seek returns, so the seek counts until it is refused. */
void
gst_bokeh_depth_begin_upstream_event (GstBokehDepth *depth, GstEvent *event)
{
  g_autoptr (GstPad) pad = gst_bokeh_depth_get_pad (depth);

  if (pad && GST_EVENT_TYPE (event) == GST_EVENT_LATENCY)
    gst_pad_push_event (pad, gst_event_ref (event));

  LOCK_FOR_SCOPE (depth);
  if (starts_a_segment (event)) {
    depth->following.n_seeks++;
    depth->following.has_landed = FALSE;
  }
}

void
gst_bokeh_depth_end_upstream_event (GstBokehDepth *depth, GstEvent *event, gboolean handled)
{
  LOCK_FOR_SCOPE (depth);
  if (starts_a_segment (event) && !handled && depth->following.n_seeks > 0)
    depth->following.n_seeks--;
}

void
gst_bokeh_following_see_video (GstBokehFollowing *following, GstEvent *event)
{
  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_FLUSH_STOP:
      /* A seek that was sent straight to the source shows only as this. */
      following->n_seeks++;
      following->has_landed = FALSE;
      following->place = GST_CLOCK_TIME_NONE;
      following->shift = 0;
      break;
    case GST_EVENT_SEGMENT:
      following->has_landed = TRUE;
      following->is_due |= following->n_seeks > 0;
      break;
    case GST_EVENT_STREAM_START:
      /* The next clip of a playlist runs on from this one, as its maps do. */
      if (following->has_landed)
        following->n_seeks = 0;
      break;
    default:
      break;
  }
}

void
gst_bokeh_following_see_maps (GstBokehFollowing *following, GstEvent *event)
{
  GstSegment segment;
  guint64 position;

  following->is_shift_due |= GST_EVENT_TYPE (event) == GST_EVENT_FLUSH_STOP;
  if (GST_EVENT_TYPE (event) != GST_EVENT_SEGMENT || !following->is_shift_due)
    return;

  /* After a flush these two hold only a pad's offset, which is to stay in force. */
  gst_event_copy_segment (event, &segment);
  segment.base = segment.offset = 0;
  following->is_shift_due = FALSE;
  following->shift = 0;
  if (GST_CLOCK_TIME_IS_VALID (following->place) && segment.format == GST_FORMAT_TIME
      && gst_segment_position_from_stream_time_full (
             &segment, GST_FORMAT_TIME, following->place, &position)
          > 0
      && gst_bokeh_running_time (&segment, position) != NO_TIME)
    following->shift = following->time - gst_bokeh_running_time (&segment, position);
}

/* Adds the sink pads that feed `sink_pad` to the set, and the sources behind them. It goes by pads,
 * since two streams can pass through one multiqueue and have nothing in common. */
static void
find_upstream (GstPad *sink_pad, GHashTable *feeders)
{
  GQueue pads = G_QUEUE_INIT;

  for (GstPad *pad = gst_object_ref (sink_pad); pad; pad = g_queue_pop_head (&pads)) {
    g_autoptr (GstPad) peer = gst_pad_get_peer (pad);
    g_autoptr (GstIterator) links = peer ? gst_pad_iterate_internal_links (peer) : NULL;
    g_auto (GValue) link = G_VALUE_INIT;
    guint n_before = pads.length;

    if (!g_hash_table_add (feeders, pad))
      continue;
    while (links && gst_iterator_next (links, &link) == GST_ITERATOR_OK)
      g_queue_push_tail (&pads, g_value_dup_object (&link));

    GstElement *source = peer && pads.length == n_before && !GST_IS_PROXY_PAD (peer)
        ? gst_pad_get_parent_element (peer)
        : NULL;
    if (source)
      g_hash_table_add (feeders, source);
  }
}

/* As with a tee, or one file that holds both. The video's seek has then moved the maps too. */
static gboolean
share_a_source (GstPad *a, GstPad *b)
{
  g_autoptr (GHashTable) of_a = g_hash_table_new_full (NULL, NULL, gst_object_unref, NULL),
                         of_b = g_hash_table_new_full (NULL, NULL, gst_object_unref, NULL);
  GHashTableIter iter;
  gpointer feeder;

  find_upstream (a, of_a);
  find_upstream (b, of_b);
  for (g_hash_table_iter_init (&iter, of_a); g_hash_table_iter_next (&iter, &feeder, NULL);) {
    if (g_hash_table_contains (of_b, feeder))
      return TRUE;
  }
  return FALSE;
}

/* Always with a flush, which only this pad sees, and never by segment, so that a loop's laps are
 * the video's alone. */
static gboolean
seek (GstPad *pad, double rate, GstClockTime place)
{
  gint64 start = rate > 0 ? MAX ((gint64) place - LEAD, 0) : 0,
         stop = rate > 0 ? -1 : (gint64) place + LEAD, duration;

  if (gst_pad_peer_query_duration (pad, GST_FORMAT_TIME, &duration) && duration > 0) {
    start = MIN (start, MAX (duration - TAIL, 0));
    stop = MIN (stop, duration);
  }

  /* Not through the pad, which is left flushing if it was unlinked during the last seek. */
  g_autoptr (GstPad) peer = gst_pad_get_peer (pad);
  return peer
      && gst_pad_send_event (peer,
          gst_event_new_seek (rate, GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH | GST_SEEK_FLAG_ACCURATE,
              GST_SEEK_TYPE_SET, start, GST_SEEK_TYPE_SET, stop));
}

gboolean
gst_bokeh_depth_follow (GstBokehDepth *depth, GstClockTime pts)
{
  GstBokehFollowing *following = &depth->following;
  const GstSegment video = depth->video.segment;
  GstClockTimeDiff time = gst_bokeh_running_time (&video, pts);
  g_autoptr (GstPad) pad = depth->pad ? gst_object_ref (depth->pad) : NULL;
  guint64 place;

  if (time != NO_TIME
      && gst_segment_to_stream_time_full (&video, GST_FORMAT_TIME, pts, &place) <= 0)
    return FALSE;
  following->is_due = FALSE;
  if (!pad || time == NO_TIME)
    return TRUE;

  g_mutex_unlock (&depth->lock);
  gboolean is_shared = share_a_source (depth->video_pad, pad);
  g_mutex_lock (&depth->lock);
  if (is_shared)
    return TRUE;

  following->place = place;
  following->time = time;
  g_mutex_unlock (&depth->lock);
  gboolean moved = seek (pad, video.rate * video.applied_rate, place);
  gboolean is_linked = gst_pad_is_linked (pad);
  GST_DEBUG_OBJECT (
      pad, "%s to %" GST_TIME_FORMAT, moved ? "sent" : "not sent", GST_TIME_ARGS (place));
  g_mutex_lock (&depth->lock);

  if (!moved) {
    following->place = GST_CLOCK_TIME_NONE;
    following->shift = 0;
  }
  /* The news of an unlink comes a moment later, and until then the old place's maps would serve. */
  if (!is_linked)
    gst_bokeh_depth_drop_maps (depth);
  return TRUE;
}
