/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Carries a file's other tracks over to the result. It reads the file for itself, so that they
 * need not wait in memory for the video. */

#pragma once

#include "command/video/demuxer.h"
#include "command/video/muxer.h"

/* What is written, in nanoseconds of the input's clock. */
typedef struct {
  gint64 zero, end;
  gboolean is_cut; /* It starts later than the input does. */
} Span;

typedef struct Tracks Tracks;

/* FALSE for a track that the result is not meant to have. */
gboolean tracks_is_wanted (const AVStream *stream, const AVFormatContext *format, gboolean strips);

/* Adds those that it can hold to the muxer. */
Tracks *tracks_new (
    const char *path, const Span *span, gboolean strips, Muxer *muxer, GError **error);
void tracks_free (Tracks *self);

/* `time` is the output's. */
gboolean tracks_write_until (Tracks *self, GstClockTime time, GError **error);
gboolean tracks_finish (Tracks *self, GError **error);
