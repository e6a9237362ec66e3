/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Writing a frame as a picture. */

#pragma once

#include "command/base/staging.h"
#include "command/picture/picture.h"

#define PICTURE_SUFFIXES ".png .jpg .jpeg .webp .tif .tiff .avif"

typedef struct {
  const Picture *original; /* Its image is NULL if the frame is a video's. */
  gboolean has_alpha;
  int quality; /* With 0, the command chooses. */
  gboolean strips;
  gboolean is_map; /* A map gets 16 bits. */
} PictureOptions;

/* In the format that the name ends in. */
gboolean picture_write (GstSample *frame, const PictureOptions *options, Staging *staging,
    const char *path, GError **error);
