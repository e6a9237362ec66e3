/* SPDX-License-Identifier: LGPL-2.1-or-later */

#define _GNU_SOURCE

#include "command/base/sniff.h"

#include "command/base/report.h"

#include <string.h>

typedef struct {
  const guint8 *bytes;
  guint64 size;
  gboolean is_little_endian;
} File;

/* Zero past the end. */
static guint64
number_at (const File *file, guint64 offset, int n_bytes)
{
  guint64 number = 0;

  for (int i = 0; offset < file->size && offset + n_bytes <= file->size && i < n_bytes; i++)
    number = number << 8 | file->bytes[offset + (file->is_little_endian ? n_bytes - 1 - i : i)];
  return number;
}

static gboolean
has_at (const File *file, guint64 offset, const char *text)
{
  return offset + strlen (text) <= file->size
      && memcmp (file->bytes + offset, text, strlen (text)) == 0;
}

static gboolean
has_from (const File *file, guint64 offset, const char *text)
{
  return offset < file->size
      && memmem (file->bytes + offset, file->size - offset, text, strlen (text));
}

static gboolean
is_jpeg_whole (const File *file)
{
  const int start_of_scan = 0xffda;
  guint64 at = 2;

  /* The segments before the scan may hold a thumbnail, with an end of its own. */
  while (number_at (file, at, 1) == 0xff && number_at (file, at, 2) != start_of_scan)
    at += number_at (file, at, 2) == 0xffff ? 1 : 2 + number_at (file, at + 2, 2);
  return has_from (file, at, "\xff\xd9");
}

/* Cameras append data of their own, so only a known box counts as cut. */
static gboolean
is_mp4_whole (const File *file)
{
  for (guint64 at = 0, size; at + 8 <= file->size; at += size) {
    size = number_at (file, at, 4) == 1 ? number_at (file, at + 8, 8) : number_at (file, at, 4);
    if (size < 8)
      return TRUE;
    if (size > file->size - at)
      return !has_at (file, at + 4, "mdat") && !has_at (file, at + 4, "moov")
          && !has_at (file, at + 4, "moof");
  }
  return TRUE;
}

/* Gives the size that an element of Matroska states, or 0 for "unknown", and moves to its data. */
static guint64
take_element (const File *file, guint64 *at)
{
  int length = 9 - (int) g_bit_storage (number_at (file, *at + 4, 1));
  guint64 unknown = (G_GUINT64_CONSTANT (1) << 7 * length) - 1,
          size = number_at (file, *at + 4, length) & unknown;

  *at += 4 + length;
  return size == unknown ? 0 : size;
}

static gboolean
is_matroska_whole (const File *file)
{
  guint64 at = 0, size = take_element (file, &at);

  at += size;
  size = has_at (file, at, "\x18\x53\x80\x67") ? take_element (file, &at) : 0;
  return at + size <= file->size;
}

static gboolean
is_whole (File *file)
{
  if (has_at (file, 0, "\x89PNG"))
    return has_from (file, 0, "IEND");
  if (has_at (file, 0, "\xff\xd8"))
    return is_jpeg_whole (file);
  if (has_at (file, 4, "ftyp"))
    return is_mp4_whole (file);
  if (has_at (file, 0, "\x1a\x45\xdf\xa3"))
    return is_matroska_whole (file);

  /* A stream that was written to a pipe has no size. */
  file->is_little_endian = TRUE;
  if (has_at (file, 0, "RIFF"))
    return number_at (file, 4, 4) <= file->size || number_at (file, 4, 4) == G_MAXUINT32;
  return !has_at (file, 0, "BM") || number_at (file, 2, 4) <= file->size;
}

/* The first value of a tag of the first picture, or 0. */
static int
read_tiff_tag (File *file, guint tag)
{
  if (!has_at (file, 0, "II*") && !(has_at (file, 0, "MM") && has_at (file, 3, "*")))
    return 0;
  file->is_little_endian = has_at (file, 0, "II");

  guint64 start = number_at (file, 4, 4);
  for (guint64 i = 0, at = start + 2; i < number_at (file, start, 2); i++, at += 12) {
    if (number_at (file, at, 2) == tag)
      return (int) number_at (
          file, number_at (file, at + 4, 4) > 2 ? number_at (file, at + 8, 4) : at + 8, 2);
  }
  return 0;
}

static const char *
name_floats (File *file)
{
  const int sample_format = 339, floats = 3;

  if (has_at (file, 0, "\x93NUMPY"))
    return "a NumPy array";
  if (has_at (file, 0, "v/1\x01"))
    return "OpenEXR";
  if ((has_at (file, 0, "Pf") || has_at (file, 0, "PF"))
      && g_ascii_isspace (number_at (file, 2, 1)))
    return "PFM";
  return read_tiff_tag (file, sample_format) == floats ? "a TIFF of floats" : NULL;
}

static GMappedFile *
open_file (const char *path, File *file)
{
  g_autoptr (GError) error = NULL;
  GMappedFile *mapped = g_mapped_file_new (path, FALSE, &error);

  if (!mapped)
    report_failure ("%s", error->message);
  *file = (File){ (const guint8 *) g_mapped_file_get_contents (mapped),
    g_mapped_file_get_length (mapped), FALSE };
  return mapped;
}

Sniffed
sniff_file (const char *path)
{
  const int bits_per_sample = 258, samples_per_pixel = 277, photometric = 262;
  File file;
  G_GNUC_UNUSED g_autoptr (GMappedFile) mapped = open_file (path, &file);

  if (!is_whole (&file))
    report_failure ("%s is truncated. Copy or download it again.", path);
  if (name_floats (&file))
    report_failure (
        "%s is %s, which cannot be read. Save it as a 16-bit PNG: a map as 0 to 65535 with white "
        "near, or as millimetres for depth-mode=distance.",
        path, name_floats (&file));
  if (has_at (&file, 0, "\x89PNG"))
    return (Sniffed){ (int) number_at (&file, 24, 1), number_at (&file, 25, 1) == 0, TRUE };

  /* HEIC and AVIF state their depth near the start. */
  const guint8 *box =
      has_at (&file, 4, "ftyp") ? memmem (file.bytes, MIN (file.size, 1 << 16), "pixi", 4) : NULL;
  if (box)
    return (Sniffed){ (int) number_at (&file, box - file.bytes + 9, 1), FALSE, FALSE };
  return (Sniffed){ read_tiff_tag (&file, bits_per_sample),
    read_tiff_tag (&file, samples_per_pixel) == 1 && read_tiff_tag (&file, photometric) == 1,
    FALSE };
}

const char *
sniff_loader_package (const char *path)
{
  File file;
  G_GNUC_UNUSED g_autoptr (GMappedFile) mapped = open_file (path, &file);

  if (has_at (&file, 4, "ftypavif"))
    return "libavif-gdk-pixbuf";
  if (has_at (&file, 4, "ftyphei") || has_at (&file, 4, "ftypmif1"))
    return "heif-gdk-pixbuf";
  return has_at (&file, 8, "WEBP") ? "webp-pixbuf-loader" : NULL;
}
