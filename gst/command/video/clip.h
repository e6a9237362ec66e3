/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Writes frames as a video file, with all else that their original holds. */

#pragma once

#include "command/base/staging.h"
#include "command/video/codecs.h"

typedef struct {
  CodecOptions coding;
  /* Only a part this long is written, unless it is none. */
  GstClockTime duration;
  gboolean strips;
} ClipOptions;

typedef struct Clip Clip;

/* The clip starts at the time of `first`, which is not yet written. */
Clip *clip_new (GstSample *first, const ClipOptions *options, Staging *staging, const char *path,
    GError **error);
void clip_free (Clip *self);

/* The original must be at the same frame, whose captions are kept. */
gboolean clip_write (Clip *self, GstSample *sample, GError **error);
gboolean clip_finish (Clip *self, GError **error);
/* A name under which the finished file can be opened while the clip lasts. */
char *clip_get_readable_path (const Clip *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Clip, clip_free)
