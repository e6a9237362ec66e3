/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Picture files. */

#pragma once

#include <gst/video/video.h>

gboolean picture_is_readable (const char *path);
gboolean picture_is_animated (const char *path);

/* Upright, at its bit depth. The sample's info holds any ICC profile, as the buffer "profile". */
GstSample *picture_read (const char *path);

typedef enum {
  PICTURE_PNG,
  PICTURE_JPEG,
} PictureKind;

/* `profile` may be NULL. */
void picture_write (GstSample *sample, GstBuffer *profile, PictureKind kind, const char *path);
