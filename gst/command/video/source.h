/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Frames from whatever the user names: a picture, a numbered sequence, a video or a camera. */

#pragma once

#include "command/video/decoder.h"

typedef struct {
  const char *path;
  Decoder *decoder; /* or else, */
  GPtrArray *files; /* pictures */
  gboolean is_camera;
  guint64 first_number;
  int rate_n, rate_d; /* of pictures */
  guint64 length;     /* in frames, of pictures; one picture may be repeated */

  GstSample *current; /* the first frame, until the source advances */
  guint64 index;
} Source;

/* Each fails unless there is a first frame. */
void source_open (Source *self, const char *path, int rate_n, int rate_d);
void source_open_camera (Source *self, const char *device);
void source_clear (Source *self);

gboolean source_is_still (const Source *self);

/* FALSE at the end, and the current frame then stays. */
gboolean source_advance (Source *self);

/* Of the whole; negative if that is not known. */
double source_get_share_done (const Source *self);

guint64 source_count_frames (const Source *self);

/* A tag, or NULL if the frames are upright. */
const char *source_get_orientation (const Source *self);

/* The current picture's ICC profile, or NULL. Borrowed. */
GstBuffer *source_get_profile (const Source *self);
