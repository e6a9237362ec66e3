/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "command/picture/exif.h"

#include "command/picture/markers.h"

#include <string.h>

#define NAME "Exif\0"
#define LARGEST_SEGMENT 65533
#define ENTRY_SIZE 12
#define TYPE_SHORT 3

enum {
  TAG_STRIPS = 0x111,
  TAG_ORIENTATION = 0x112,
  TAG_RESOLUTION = 0x11A,
  TAG_THUMBNAIL = 0x201,
  TAG_THUMBNAIL_SIZE = 0x202,
  TAG_DETAILS = 0x8769,
  TAG_WIDTH = 0xA002,
  TAG_HEIGHT = 0xA003,
};

typedef struct {
  guint8 *bytes;
  gsize size;
} Tiff;

static gsize
place_of_byte (const Tiff *self, gsize at, gsize size, gsize significance)
{
  return at + (self->bytes[0] == 'M' ? size - 1 - significance : significance);
}

/* 0 beyond the end. */
static gsize
get (const Tiff *self, gsize at, gsize size)
{
  gsize value = 0;

  for (gsize i = 0; at <= self->size - size && i < size; i++)
    value |= (gsize) self->bytes[place_of_byte (self, at, size, i)] << 8 * i;
  return value;
}

static void
set (const Tiff *self, gsize at, gsize size, gsize value)
{
  for (gsize i = 0; at <= self->size - size && i < size; i++)
    self->bytes[place_of_byte (self, at, size, i)] = (guint8) (value >> 8 * i);
}

/* Where a directory's entries end, and the offset of the next one stands. */
static gsize
find_end (const Tiff *self, gsize directory)
{
  return directory + 2 + ENTRY_SIZE * get (self, directory, 2);
}

/* 0 if there is none. */
static gsize
find_entry (const Tiff *self, gsize directory, gsize tag)
{
  for (gsize at = directory + 2; directory && at < find_end (self, directory); at += ENTRY_SIZE) {
    if (get (self, at, 2) == tag)
      return at;
  }
  return 0;
}

static gsize
size_of_value (const Tiff *self, gsize entry)
{
  return get (self, entry + 2, 2) == TYPE_SHORT ? 2 : 4;
}

static gsize
get_tag (const Tiff *self, gsize directory, gsize tag)
{
  gsize entry = find_entry (self, directory, tag);

  return entry ? get (self, entry + 8, size_of_value (self, entry)) : 0;
}

static void
set_tag (const Tiff *self, gsize directory, gsize tag, gsize value)
{
  gsize entry = find_entry (self, directory, tag);

  if (entry)
    set (self, entry + 8, size_of_value (self, entry), value);
}

static gboolean
update (Tiff *self, int width, int height)
{
  gsize first = get (self, 4, 4), details = get_tag (self, first, TAG_DETAILS),
        second = get (self, find_end (self, first), 4),
        thumbnail = get_tag (self, second, TAG_THUMBNAIL),
        length = get_tag (self, second, TAG_THUMBNAIL_SIZE);

  if (get (self, 2, 2) != 42 || !find_entry (self, first, TAG_RESOLUTION)
      || find_entry (self, second, TAG_STRIPS) || thumbnail > self->size)
    return FALSE;
  set_tag (self, first, TAG_ORIENTATION, 1);
  set_tag (self, details, TAG_WIDTH, width);
  set_tag (self, details, TAG_HEIGHT, height);
  set (self, find_end (self, first), 4, 0);
  if (thumbnail && length >= self->size - thumbnail)
    self->size = thumbnail;
  else if (thumbnail)
    memset (self->bytes + thumbnail, 0, length);
  return TRUE;
}

GBytes *
exif_update (GBytes *exif, int width, int height)
{
  gsize size;
  const guint8 *bytes = g_bytes_get_data (exif, &size);
  gsize skipped = size >= sizeof NAME && memcmp (bytes, NAME, sizeof NAME) == 0 ? sizeof NAME : 0;

  if (size < skipped + 8 || size - skipped + sizeof NAME > LARGEST_SEGMENT)
    return NULL;
  g_autofree guint8 *copy = g_malloc (sizeof NAME + size);
  Tiff tiff = { copy + sizeof NAME, size - skipped };

  memcpy (copy, NAME, sizeof NAME);
  memcpy (tiff.bytes, bytes + skipped, tiff.size);
  return update (&tiff, width, height) ? g_bytes_new (copy, sizeof NAME + tiff.size) : NULL;
}

GBytes *
exif_put_in_jpeg (GBytes *exif, GBytes *file)
{
  gsize size = g_bytes_get_size (exif);

  for (Markers own = markers_begin (file); markers_next (&own);) {
    gsize start = own.data - own.file, rest = own.file_size - own.end;

    if (own.marker != MARKER_APP1 || !markers_take_name (&own, "Exif"))
      continue;
    guint8 *whole = g_try_malloc (start + size + rest);

    if (!whole)
      return NULL;
    memcpy (whole, own.file, start);
    whole[start - 2] = (guint8) ((size + 2) >> 8);
    whole[start - 1] = (guint8) (size + 2);
    memcpy (whole + start, g_bytes_get_data (exif, NULL), size);
    memcpy (whole + start + size, own.file + own.end, rest);
    return g_bytes_new_take (whole, start + size + rest);
  }
  return g_bytes_ref (file);
}
