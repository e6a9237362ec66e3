/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/video/tags.h"

#include <libavutil/avstring.h>
#include <libavutil/mastering_display_metadata.h>
#include <libavutil/timecode.h>

#define OF_THE_WORK                                                                                \
  "title,artist,author,album,comment,description,genre,copyright,keywords,language,timecode,"      \
  "composer,director,producer,album_artist"

/* They describe the old file or its packets. */
#define OUTDATED                                                                                   \
  "major_brand,minor_version,compatible_brands,encoder,vendor_id,rotate,alpha_mode,variant_"       \
  "bitrate,BPS,DURATION"

static const AVDictionaryEntry *
next_tag (const AVDictionary *tags, const AVDictionaryEntry *after)
{
  return av_dict_get (tags, "", after, AV_DICT_IGNORE_SUFFIX);
}

void
tags_copy (AVDictionary **to, const AVDictionary *from, gboolean strips)
{
  for (const AVDictionaryEntry *tag = NULL; (tag = next_tag (from, tag));) {
    /* Without a language, as in BPS-eng. */
    g_autofree char *key = g_strndup (tag->key, strcspn (tag->key, "-"));

    const char *last_word = strrchr (key, '.') ? strrchr (key, '.') + 1 : key;

    /* Apple's keys are of the form com.apple.quicktime.author. */
    if (strips ? av_match_name (last_word, OF_THE_WORK ",filename,mimetype")
               : !av_match_name (key, OUTDATED) && !g_str_has_prefix (key, "NUMBER_OF_")
                && !g_str_has_prefix (key, "_STATISTICS_"))
      av_dict_set (to, tag->key, tag->value, 0);
  }
}

gboolean
tags_need_own_keys (const AVDictionary *tags)
{
  for (const AVDictionaryEntry *tag = NULL; (tag = next_tag (tags, tag));) {
    if (!av_match_name (tag->key,
            "title,artist,album,comment,description,genre,copyright,keywords,"
            "timecode,date,creation_time,location,location-eng"))
      return TRUE;
  }
  return FALSE;
}

void
tags_copy_place_to_own_key (AVDictionary **tags)
{
  const AVDictionaryEntry *place = av_dict_get (*tags, "location", NULL, 0);

  if (place)
    av_dict_set (
        tags, "com.apple.quicktime.location.ISO6709", place->value, AV_DICT_DONT_OVERWRITE);
}

void
tags_shift_timecode (AVDictionary **tags, AVRational rate, GstClockTime time)
{
  const AVDictionaryEntry *tag = av_dict_get (*tags, "timecode", NULL, 0);
  char text[AV_TIMECODE_STR_SIZE];
  AVTimecode code;

  if (tag && time > 0 && av_timecode_init_from_string (&code, rate, tag->value, NULL) == 0)
    av_dict_set (tags, "timecode",
        av_timecode_make_string (
            &code, text, (int) av_rescale_q ((gint64) time, LIBAV_NANOSECONDS, av_inv_q (rate))),
        0);
}

void
tags_copy_chapters (AVFormatContext *to, const AVFormatContext *from, gint64 zero, gint64 end)
{
  const AVRational milliseconds = { 1, 1000 };

  for (unsigned i = 0; i < from->nb_chapters; i++) {
    const AVChapter *chapter = from->chapters[i];
    gint64 first = av_rescale_q (chapter->start, chapter->time_base, LIBAV_NANOSECONDS),
           last = av_rescale_q (chapter->end, chapter->time_base, LIBAV_NANOSECONDS);

    if (first >= end || (last <= zero && first < zero))
      continue;

    AVChapter *copy = av_mallocz (sizeof *copy);
    int count = (int) to->nb_chapters;
    copy->id = count + 1;
    copy->time_base = milliseconds;
    copy->start = av_rescale_q (MAX (first, zero) - zero, LIBAV_NANOSECONDS, milliseconds);
    copy->end =
        MAX (copy->start, av_rescale_q (MIN (last, end) - zero, LIBAV_NANOSECONDS, milliseconds));
    av_dict_copy (&copy->metadata, chapter->metadata, 0);
    av_dynarray_add (&to->chapters, &count, copy);
    to->nb_chapters = count;
  }
}

static const struct {
  enum AVPacketSideDataType of_stream;
  enum AVFrameSideDataType of_frame;
} lasting[] = {
  { AV_PKT_DATA_MASTERING_DISPLAY_METADATA, AV_FRAME_DATA_MASTERING_DISPLAY_METADATA },
  { AV_PKT_DATA_CONTENT_LIGHT_LEVEL, AV_FRAME_DATA_CONTENT_LIGHT_LEVEL },
  { AV_PKT_DATA_ICC_PROFILE, AV_FRAME_DATA_ICC_PROFILE },
  { AV_PKT_DATA_SPHERICAL, AV_FRAME_DATA_SPHERICAL },
  { AV_PKT_DATA_STEREO3D, AV_FRAME_DATA_STEREO3D },
};

static const void *
find_lasting (guint kind, const AVStream *stream, const AVFrame *frame, size_t *size)
{
  const AVFrameSideData *own = av_frame_get_side_data (frame, lasting[kind].of_frame);

  *size = own ? own->size : 0;
  return own ? own->data : libav_get_side_data (stream, lasting[kind].of_stream, size);
}

void
tags_copy_side_data (AVStream *to, const AVStream *from, const AVFrame *first)
{
  size_t size;

  for (guint i = 0; i < G_N_ELEMENTS (lasting); i++) {
    const void *data = find_lasting (i, from, first, &size);

    if (data)
      libav_add_side_data (to, lasting[i].of_stream, data, size);
  }
}

const AVStereo3D *
tags_find_stereo (const AVStream *from, const AVFrame *first)
{
  size_t size;

  return find_lasting (G_N_ELEMENTS (lasting) - 1, from, first, &size);
}

char *
tags_describe_peaks (const AVStream *from, const AVFrame *first)
{
  size_t size;
  const AVMasteringDisplayMetadata *display = find_lasting (0, from, first, &size);
  const AVContentLightMetadata *light = find_lasting (1, from, first, &size);
  GString *text = g_string_new (NULL);

  if (display && display->has_primaries && display->has_luminance) {
    const AVRational *points[] = { display->display_primaries[1], display->display_primaries[2],
      display->display_primaries[0], display->white_point };
    const char *const names[] = { ":master-display=G", "B", "R", "WP" };

    for (guint i = 0; i < G_N_ELEMENTS (points); i++)
      g_string_append_printf (text, "%s(%.0f,%.0f)", names[i], 50000 * av_q2d (points[i][0]),
          50000 * av_q2d (points[i][1]));
    g_string_append_printf (text, "L(%.0f,%.0f)", 10000 * av_q2d (display->max_luminance),
        10000 * av_q2d (display->min_luminance));
  }
  if (light)
    g_string_append_printf (text, ":max-cll=%u,%u", light->MaxCLL, light->MaxFALL);
  return g_string_free (text, FALSE);
}
