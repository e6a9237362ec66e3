/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What a video file holds beside its packets, on its way to the result. */

#pragma once

#include "command/video/libav.h"

#include <libavutil/stereo3d.h>

/* Copies what is still true. With `strips`, that is no date, place or camera. */
void tags_copy (AVDictionary **to, const AVDictionary *from, gboolean strips);

/* Whether MP4's own fields are too few for these. */
gboolean tags_need_own_keys (const AVDictionary *tags);

/* With keys of its own, FFmpeg writes no box for the place. Galleries then read it from Apple's
 * key. */
void tags_copy_place_to_own_key (AVDictionary **tags);

/* Moves a timecode on by `time`. */
void tags_shift_timecode (AVDictionary **tags, AVRational rate, GstClockTime time);

/* Those between two times of the input's clock, counted from the first. */
void tags_copy_chapters (AVFormatContext *to, const AVFormatContext *from, gint64 zero, gint64 end);

/* Copies the peaks of HDR, the profile and the layout of 3D and 360-degree video, which the stream
 * or its first frame holds. */
void tags_copy_side_data (AVStream *to, const AVStream *from, const AVFrame *first);

/* How two views share a frame, or NULL. */
const AVStereo3D *tags_find_stereo (const AVStream *from, const AVFrame *first);

/* The peaks of HDR, as x265's parameters, each with a colon in front. */
char *tags_describe_peaks (const AVStream *from, const AVFrame *first);
