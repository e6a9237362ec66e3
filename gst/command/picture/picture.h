/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A picture that was read from a file. */

#pragma once

#include "command/picture/colours.h"
#include "command/picture/floats.h"

typedef struct {
  VipsImage *image;               /* It is upright, and in memory. */
  int n_pages;                    /* An animation has more than one. */
  GstVideoOrientationMethod turn; /* This made it upright. */
  int orientation;                /* The same as EXIF counts it, from 1 to 8. */
  GBytes *file;                   /* All of its bytes, for the metadata. */
  gboolean is_grey, has_alpha;
  Colours colours;

  /* A JPEG was compressed at about this quality. Other kinds have 0. */
  int jpeg_quality;
  gboolean has_full_chroma;
} Picture;

gboolean picture_is_readable (GBytes *file);

/* `scale` is NULL unless it is a map, whose values are numbers and no colours. */
gboolean picture_read (
    Picture *self, GBytes *file, const char *path, FloatScale *scale, GError **error);

/* Takes other pixels for the same file. */
gboolean picture_replace_pixels (Picture *self, VipsImage *image, const char *path, GError **error);

GstSample *picture_get_page (const Picture *self, int page, const char *path, GError **error);
GstClockTime picture_get_page_duration (const Picture *self, int page);

void picture_clear (Picture *self);
