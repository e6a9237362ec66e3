/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A picture, a sequence or a video that is being written. */

#pragma once

#include "command/media/source.h"
#include "command/picture/write.h"
#include "command/video/clip.h"

typedef struct {
  const char *codec; /* With NULL, the command chooses. */
  int quality;       /* With 0, the command chooses. */
  gboolean strips;
  gboolean may_grow; /* The result may be larger than the input. */
  /* It is a map, so nothing of the input is kept but its times. */
  gboolean is_map;
  gboolean is_part;
  /* The part lasts this long. It is none for all the rest. */
  GstClockTime duration;
} OutputOptions;

typedef struct {
  const char *path;
  OutputOptions options;
  Source *source;
  Staging *staging;
  gboolean is_picture; /* It takes only one frame. */
  /* The frame is the input's own, so a picture of the same kind is copied as it is. */
  gboolean is_unchanged;

  Clip *clip;
  AVFrame
      *first_frame; /* The side data of the input's first frame, if a clip is made of a video. */
  guint64 first_number; /* Of a sequence. */
  guint64 count;        /* The frames that have been written. */
} Output;

/* Fails if the name does not tell a format, or that cannot hold the codec, which may be NULL. */
gboolean output_check_name (const char *path, const char *codec, GError **error);

/* For frames from where the source is now. Fails early if the file may not be written. */
gboolean output_open (Output *self, const char *path, const OutputOptions *options, Source *source,
    Staging *staging, GError **error);
void output_clear (Output *self);

/* The source must be at the same frame. */
gboolean output_write (Output *self, GstSample *frame, GError **error);
gboolean output_finish (Output *self, GError **error);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Output, output_clear)
