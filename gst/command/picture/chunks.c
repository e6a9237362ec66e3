/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/picture/chunks.h"

#include <libavutil/intreadwrite.h>
#include <string.h>
#include <zlib.h>

#define SIGNATURE "\x89PNG\r\n\x1a\n"

/* The bytes of a chunk's length, type and checksum. */
#define OVERHEAD 12

/* These say how the pixels are to be shown, so they are kept even with --strip. */
#define DISPLAY_TYPES "gAMA cHRM sRGB cICP mDCV cLLI pHYs"

Chunks
chunks_begin (GBytes *file)
{
  gsize size = 0;
  const guint8 *bytes = file ? g_bytes_get_data (file, &size) : NULL;

  if (size < strlen (SIGNATURE) || memcmp (bytes, SIGNATURE, strlen (SIGNATURE)) != 0)
    return (Chunks){ 0 };
  return (Chunks){ bytes, size, .end = strlen (SIGNATURE) };
}

gboolean
chunks_next (Chunks *self)
{
  gsize left = self->file_size - self->end;

  if (left < OVERHEAD || AV_RB32 (self->file + self->end) > left - OVERHEAD
      || chunks_is (self, "IEND"))
    return FALSE;
  self->size = AV_RB32 (self->file + self->end);
  memcpy (self->type, self->file + self->end + 4, 4);
  self->data = self->file + self->end + 8;
  self->end += OVERHEAD + self->size;
  self->keyword = chunks_is (self, "tEXt zTXt iTXt") && memchr (self->data, '\0', self->size)
      ? (const char *) self->data
      : NULL;
  return TRUE;
}

gboolean
chunks_is (const Chunks *self, const char *types)
{
  return strlen (self->type) == 4 && !strchr (self->type, ' ') && strstr (types, self->type);
}

gboolean
chunks_is_plain_text (const Chunks *self)
{
  return self->keyword && !g_str_has_prefix (self->keyword, "Raw profile type ")
      && !g_str_equal (self->keyword, "XML:com.adobe.xmp");
}

gboolean
chunks_is_credit (const Chunks *self)
{
  return self->keyword
      && (g_ascii_strcasecmp (self->keyword, "Author") == 0
          || g_ascii_strcasecmp (self->keyword, "Artist") == 0
          || g_ascii_strcasecmp (self->keyword, "Copyright") == 0);
}

static gboolean
is_carried (const Chunks *chunk, gboolean strips)
{
  if (chunks_is (chunk, DISPLAY_TYPES) || chunks_is_credit (chunk))
    return TRUE;
  if (strips || chunks_is (chunk, "eXIf"))
    return FALSE;
  /* By the standard, these two letters mark a chunk that is safe to copy to changed pixels. */
  return chunk->keyword ? chunks_is_plain_text (chunk)
                        : g_ascii_islower (chunk->type[0]) && g_ascii_islower (chunk->type[3]);
}

/* Gives the end of what it wrote. */
static guint8 *
put (guint8 *to, const char *type, const guint8 *data, gsize size)
{
  AV_WB32 (to, size);
  memcpy (to + 4, type, 4);
  memcpy (to + 8, data, size);

  guint32 checksum = (guint32) crc32 (0, to + 4, (uInt) (4 + size));
  AV_WB32 (to + 8 + size, checksum);
  return to + OVERHEAD + size;
}

static guint8 *
put_sources (guint8 *to, const ChunkSources *sources)
{
  for (Chunks chunk = chunks_begin (sources->original); chunks_next (&chunk);) {
    guint8 turned[9]; /* Pixels a unit across and down, and that unit. */

    if (sources->transposes && chunks_is (&chunk, "pHYs") && chunk.size == sizeof turned) {
      memcpy (turned, chunk.data + 4, 4);
      memcpy (turned + 4, chunk.data, 4);
      turned[8] = chunk.data[8];
      to = put (to, chunk.type, turned, sizeof turned);
    } else if (is_carried (&chunk, sources->strips)) {
      to = put (to, chunk.type, chunk.data, chunk.size);
    }
  }
  return sources->exif
      ? put (to, "eXIf", g_bytes_get_data (sources->exif, NULL), g_bytes_get_size (sources->exif))
      : to;
}

GBytes *
chunks_carry (GBytes *file, const ChunkSources *sources)
{
  Chunks chunk = chunks_begin (file), original = chunks_begin (sources->original);
  gsize room = chunk.file_size + OVERHEAD + (sources->exif ? g_bytes_get_size (sources->exif) : 0);

  while (chunks_next (&original))
    room += is_carried (&original, sources->strips) ? OVERHEAD + original.size : 0;

  guint8 *whole = chunk.file ? g_try_malloc (room) : NULL;
  if (!whole)
    return NULL;

  guint8 *to = (guint8 *) memcpy (whole, chunk.file, chunk.end) + chunk.end;
  for (gboolean is_header = TRUE; chunks_next (&chunk); is_header = FALSE) {
    /* The original's own take the place of those that the libraries made. */
    if (!chunks_is (&chunk, "eXIf") && !(original.file && is_carried (&chunk, FALSE))) {
      memcpy (to, chunk.data - 8, OVERHEAD + chunk.size);
      to += OVERHEAD + chunk.size;
    }
    if (is_header)
      to = put_sources (to, sources);
  }
  return g_bytes_new_take (whole, to - whole);
}
