/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The packets of a video file, on one unbroken clock. */

#pragma once

#include "command/video/libav.h"

#define DEMUXER_BEGINNING G_MININT64

typedef struct {
  char *path;
  AVIOContext *file;
  AVFormatContext *format;
  AVStream *video;

  /* Video is dropped until a key frame this late. All times are nanoseconds of the file's clock. */
  gint64 skips_until;
  gint64 shift;     /* It makes up for the jumps of a broadcast's clock. */
  GArray *expected; /* It holds each stream's next time, or 0. */
  /* The packets so far end here, and those of the video at `video_end`. */
  gint64 end, video_end;
  gboolean was_cut; /* The last packet was cut short. */
} Demuxer;

/* Whether these are the bytes of a picture format's own kind of clip. */
gboolean demuxer_is_animation (GBytes *file);

/* Its video starts with a key frame near `start`, which in most files is not a later one. */
Demuxer *demuxer_open (const char *path, gint64 start, GError **error);
void demuxer_free (Demuxer *self);

/* FALSE with no error at the end, unless the file is truncated. */
gboolean demuxer_read (Demuxer *self, AVPacket *packet, GError **error);

/* When the earliest sound starts; G_MAXINT64 if there is none. */
gint64 demuxer_get_sound_start (const Demuxer *self);

/* Of the video, in bits a second; 0 if it is not known. */
gint64 demuxer_get_bit_rate (const Demuxer *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Demuxer, demuxer_free)
