/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Chooses how a clip is compressed. */

#pragma once

#include "command/video/decoder.h"
#include "command/video/muxer.h"

typedef struct {
  const Decoder *original; /* It is NULL if the frames are pictures. */
  const char *codec;       /* With NULL, the command chooses. */
  int quality;             /* With 0, the command chooses. */
  gboolean has_alpha;
  gboolean may_grow; /* The result may be larger than the original. */
} CodecOptions;

/* Fails unless there is such a codec, it is installed, and the file at `path` can hold it. */
gboolean codecs_check (const char *name, const char *path, GError **error);

/* An opened encoder for frames like `first`. It gives a line for each thing that it will lose. */
AVCodecContext *codecs_open (
    GstSample *first, const CodecOptions *options, const Muxer *muxer, GError **error);
