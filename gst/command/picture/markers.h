/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The segments of a JPEG file, for what libvips does not tell: further pictures, extended XMP and
 * the quality. Nothing in the file is trusted. */

#pragma once

#include <glib.h>

#define MARKER_APP1 0xE1

typedef struct {
  const guint8 *file;
  gsize file_size;
  /* It has read up to here. At last this is the end of the picture. */
  gsize end;

  /* The segment */
  int marker;
  const guint8 *data;
  gsize size;
} Markers;

gboolean markers_is_jpeg (GBytes *file);

Markers markers_begin (GBytes *file);

/* FALSE at the end of the first picture, or where it is broken. */
gboolean markers_next (Markers *self);

/* If the segment starts with this name and a zero, moves its start past them. */
gboolean markers_take_name (Markers *self, const char *name);

/* Where the first picture ends. */
gsize markers_find_end (GBytes *file);

/* The libjpeg quality whose table is as fine as the file's. 0 if it has none. */
int markers_estimate_quality (GBytes *file);
