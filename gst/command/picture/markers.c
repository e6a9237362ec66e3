/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/picture/markers.h"

#include <string.h>

enum {
  MARKER_FIRST_RESTART = 0xD0,
  MARKER_START = 0xD8,
  MARKER_END = 0xD9,
  MARKER_TABLES = 0xDB
};

/* Of the luminance table in the standard's Annex K, which libjpeg scales. */
#define STANDARD_SUM 3688

gboolean
markers_is_jpeg (GBytes *file)
{
  return g_bytes_get_size (file) > 3
      && memcmp (g_bytes_get_data (file, NULL), "\xFF\xD8\xFF", 3) == 0;
}

Markers
markers_begin (GBytes *file)
{
  return (Markers){ .file = g_bytes_get_data (file, NULL), .file_size = g_bytes_get_size (file) };
}

gboolean
markers_next (Markers *self)
{
  while (self->file_size - self->end >= 2) {
    const guint8 *at = memchr (self->file + self->end, 0xFF, self->file_size - self->end - 1);

    if (!at)
      break;
    self->end = at - self->file + 1;

    /* Coded pixels, padding, and markers that have no length. */
    if (at[1] <= 1 || at[1] == 0xFF || (at[1] >= MARKER_FIRST_RESTART && at[1] <= MARKER_START))
      continue;
    self->end++;
    if (at[1] == MARKER_END)
      return FALSE;

    gsize left = self->file_size - self->end, length = left >= 2 ? at[2] << 8 | at[3] : 0;
    if (length < 2 || length > left)
      break;
    self->marker = at[1];
    self->data = at + 4;
    self->size = length - 2;
    self->end += length;
    return TRUE;
  }
  self->end = self->file_size;
  return FALSE;
}

gboolean
markers_take_name (Markers *self, const char *name)
{
  gsize size = strlen (name) + 1;

  if (self->size < size || memcmp (self->data, name, size) != 0)
    return FALSE;
  self->data += size;
  self->size -= size;
  return TRUE;
}

gsize
markers_find_end (GBytes *file)
{
  Markers markers = markers_begin (file);

  while (markers_next (&markers))
    continue;
  return markers.end;
}

int
markers_estimate_quality (GBytes *file)
{
  for (Markers markers = markers_begin (file); markers_next (&markers);) {
    int sum = 0;

    /* The first table, with entries of one byte. */
    if (markers.marker != MARKER_TABLES || markers.size < 65 || markers.data[0] != 0)
      continue;
    for (int i = 1; i <= 64; i++)
      sum += markers.data[i];

    double percent = 100.0 * sum / STANDARD_SUM;
    return CLAMP ((int) (0.5 + (percent <= 100 ? 100 - percent / 2 : 5000 / percent)), 1, 100);
  }
  return 0;
}
