/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/video/contents.h"

#include "command/base/files.h"
#include "command/video/structure.h"
#include "command/video/tags.h"
#include "command/video/tracks.h"

#include <libavutil/avstring.h>
#include <libavutil/stereo3d.h>

/* A track's sound may be this many seconds shorter, by an encoder's delay and whole packets. */
#define SOUND_TOLERANCE 0.5

/* When a track's packets start and end, in its own unit. */
typedef struct {
  guint64 n_packets;
  gint64 first, last;
} Extent;

static void
add_side_data (Inventory *inventory, const char *name, const void *data)
{
  /* These describe the old coding, or the command applies them to the pixels or tells of them. */
  static const char *const spent[] = { "*matrix*", "*cpb*", "*palette*", "*extradata*", "*panscan*",
    "*timecode*", "*unregistered*", "*encoding param*", "*film grain*", "*motion vec*", "qp *",
    "*closed captions*", "active format*", "*view id*", "*exif*", NULL };
  g_autofree char *lower = g_ascii_strdown (name ? name : "unknown", -1);

  for (const char *const *pattern = spent; *pattern; pattern++) {
    if (g_pattern_match_simple (*pattern, lower))
      return;
  }
  if (g_str_equal (lower, "stereo 3d") && ((const AVStereo3D *) data)->type == AV_STEREO3D_2D)
    return;
  /* A frame's name for it and a stream's may differ. */
  inventory_set (inventory, "side data",
      strstr (lower, "dovi") || strstr (lower, "dolby") ? "Dolby Vision" : name);
}

void
video_list_side_data (Inventory *inventory, const AVFrame *frame)
{
  for (int i = 0; i < frame->nb_side_data; i++)
    add_side_data (
        inventory, av_frame_side_data_name (frame->side_data[i]->type), frame->side_data[i]->data);
}

static void
list_tags (Inventory *inventory, const AVDictionary *tags, gboolean strips)
{
  AVDictionary *kept = NULL;

  tags_copy (&kept, tags, strips);
  for (const AVDictionaryEntry *tag = NULL;
       (tag = av_dict_get (kept, "", tag, AV_DICT_IGNORE_SUFFIX));) {
    /* Without a language, as in location-eng. */
    g_autofree char *key = g_strndup (tag->key, strcspn (tag->key, "-"));

    if (*tag->value && !av_match_name (key, "handler_name,software,stereo_mode")
        && !(av_match_name (key, "language") && av_match_name (tag->value, "und")))
      inventory_set (inventory, "tags", key);
  }
  av_dict_free (&kept);
}

static Extent *
measure_tracks (Demuxer *demuxer, unsigned *count)
{
  g_autoptr (AVPacket) packet = av_packet_alloc ();
  GArray *extents = g_array_new (FALSE, TRUE, sizeof (Extent));

  while (demuxer_read (demuxer, packet, NULL)) {
    g_array_set_size (extents, demuxer->format->nb_streams);

    Extent *extent = &g_array_index (extents, Extent, packet->stream_index);
    gint64 time = MAX (packet->pts, packet->dts);
    if (!packet->size || packet->flags & AV_PKT_FLAG_DISCARD)
      continue;
    if (extent->n_packets++ == 0)
      extent->first = extent->last = time;
    extent->last = MAX (extent->last, time);
  }
  *count = extents->len;
  return (Extent *) (gpointer) g_array_free (extents, FALSE);
}

/* `extent` is NULL if the packets have not been read. */
static void
list_track (Inventory *inventory, const Demuxer *demuxer, const AVStream *stream,
    const Extent *extent, gboolean strips)
{
  enum AVMediaType type = stream->codecpar->codec_type;
  gboolean is_cover = (stream->disposition & AV_DISPOSITION_ATTACHED_PIC) != 0;

  if (!tracks_is_wanted (stream, demuxer->format, strips)
      || (extent && extent->n_packets == 0 && type != AVMEDIA_TYPE_ATTACHMENT && !is_cover))
    return;
  inventory_add (inventory,
      type == AVMEDIA_TYPE_AUDIO            ? "sound"
          : type == AVMEDIA_TYPE_SUBTITLE   ? "subtitles"
          : type == AVMEDIA_TYPE_ATTACHMENT ? "attachments"
          : type != AVMEDIA_TYPE_VIDEO      ? "data tracks"
          : is_cover                        ? "cover picture"
                                            : "second video",
      NULL);
  if (extent && type == AVMEDIA_TYPE_AUDIO && extent->first != AV_NOPTS_VALUE)
    inventory_add_amount (inventory, "sound", "its length",
        (double) av_sat_sub64 (extent->last, extent->first) * av_q2d (stream->time_base),
        SOUND_TOLERANCE);
}

Inventory *
video_list_contents (
    const char *path, const VideoListing *listing, guint64 *n_frames, GError **error)
{
  g_autoptr (Demuxer) demuxer = demuxer_open (path, DEMUXER_BEGINNING, error);
  g_autoptr (GBytes) file = demuxer ? files_map (path, NULL) : NULL;

  if (!demuxer)
    return NULL;

  Inventory *inventory = inventory_new ();
  const AVFormatContext *format = demuxer->format;
  gboolean reads = n_frames
      || (!listing->is_part && (format->nb_streams > 1 || format->ctx_flags & AVFMTCTX_NOHEADER));
  unsigned n_extents = 0;
  g_autofree Extent *extents = reads ? measure_tracks (demuxer, &n_extents) : NULL;

  for (unsigned i = 0; i < format->nb_streams; i++) {
    const Extent *extent = i < n_extents ? &extents[i] : &(const Extent){ 0 };

    if (format->streams[i] != demuxer->video)
      list_track (inventory, demuxer, format->streams[i],
          reads && !listing->is_part ? extent : NULL, listing->strips);
    else if (n_frames)
      *n_frames = extent->n_packets;
  }
  for (int type = 0; type < AV_PKT_DATA_NB; type++) {
    size_t size;
    const void *data = libav_get_side_data (demuxer->video, type, &size);

    if (data)
      add_side_data (inventory, av_packet_side_data_name (type), data);
  }
  list_tags (inventory, format->metadata, listing->strips);
  list_tags (inventory, demuxer->video->metadata, listing->strips);
  if (!listing->is_part && format->nb_chapters > 0)
    inventory_add_amount (inventory, "chapters", NULL, format->nb_chapters, 0);
  if (file)
    structure_list_boxes (inventory, file, listing->strips);
  return inventory;
}
