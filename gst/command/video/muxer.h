/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A video file that is being written. */

#pragma once

#include "command/video/libav.h"

#define MUXER_SUFFIXES ".mp4 .m4v .mov .mkv .webm .avi"

typedef struct {
  const char *suffix, *muxer;
  /* These are its video codecs, by the command's names. The first is the usual one. */
  const char *codecs;
  /* These encoders take over what cannot be copied. */
  const char *sound, *subtitles;
  gboolean has_edit_list; /* It can hide what comes before time 0. */
  gboolean has_constant_rate;
} Container;

/* NULL if the name does not end in one of MUXER_SUFFIXES. */
const Container *container_find (const char *path);

/* Whether a track of this kind can be copied into it. */
gboolean container_can_hold (const Container *self, const AVStream *stream);

typedef struct {
  const char *path;
  const Container *container;
  AVFormatContext *format;
  /* Each stream's next packet may be no earlier than this. */
  GArray *next_times;
} Muxer;

/* Takes the descriptor. Streams are then added to `format`. */
void muxer_init (Muxer *self, const char *path, int descriptor);
void muxer_clear (Muxer *self);

/* A stream for the packets of an opened encoder, or for those of another stream as they are. */
AVStream *muxer_add_encoded (Muxer *self, const AVCodecContext *encoder);
AVStream *muxer_add_copy (Muxer *self, const AVStream *stream);

/* For an encoder that is not yet opened. */
void muxer_prepare_encoder (const Muxer *self, AVCodecContext *encoder);

gboolean muxer_start (Muxer *self, GError **error);

/* Empties the packet, whose times are in `unit`. */
gboolean muxer_write (
    Muxer *self, AVStream *stream, AVPacket *packet, AVRational unit, GError **error);

/* Encodes a frame, or with NULL all that is left, and writes what comes of it. Encoders of
 * video forget how long a frame lasts, so `durations`, if not NULL, tells that by its time. */
gboolean muxer_encode (Muxer *self, AVStream *stream, AVCodecContext *encoder, const AVFrame *frame,
    GHashTable *durations, GError **error);

gboolean muxer_finish (Muxer *self, GError **error);
