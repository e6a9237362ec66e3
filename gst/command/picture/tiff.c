/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/picture/tiff.h"

#include "command/base/error.h"
#include "command/base/files.h"
#include "command/base/report.h"

#include <tiffio.h>
#include <unistd.h>

static const struct {
  uint32_t tag;
  const char *field;
} tags[] = {
  { TIFFTAG_MAKE, "exif-ifd0-Make" },
  { TIFFTAG_MODEL, "exif-ifd0-Model" },
  { TIFFTAG_SOFTWARE, "exif-ifd0-Software" },
  { TIFFTAG_ARTIST, "exif-ifd0-Artist" },
  { TIFFTAG_COPYRIGHT, "exif-ifd0-Copyright" },
  { TIFFTAG_IMAGEDESCRIPTION, "exif-ifd0-ImageDescription" },
  { TIFFTAG_DATETIME, "exif-ifd0-DateTime" },
  { TIFFTAG_DATETIME, "exif-ifd2-DateTimeOriginal" },
};

/* Takes the descriptor. */
static TIFF *
open_tiff (int descriptor, const char *mode)
{
  TIFF *tiff = descriptor >= 0 && lseek (descriptor, 0, SEEK_SET) == 0
      ? TIFFFdOpen (descriptor, "picture", mode)
      : NULL;

  if (!tiff && descriptor >= 0)
    close (descriptor);
  return tiff;
}

gboolean
tiff_read_tags (VipsImage *image, const char *path, GError **error)
{
  TIFF *tiff = open_tiff (files_open (path, NULL), "r");
  uint32_t kind = 0;
  uint64_t offset;
  const char *text;

  if (!tiff)
    return TRUE;
  TIFFGetField (tiff, TIFFTAG_SUBFILETYPE, &kind);
  for (guint i = 0; i < G_N_ELEMENTS (tags); i++) {
    if (!strstr (tags[i].field, "ifd0") || !TIFFGetField (tiff, tags[i].tag, &text))
      continue;

    /* As libvips writes such a field. */
    g_autofree char *field = g_strdup_printf ("%s (%s, ASCII, %zu components, %zu bytes)", text,
        text, strlen (text) + 1, strlen (text) + 1);
    vips_image_set_string (image, tags[i].field, field);
  }

  gboolean has_more =
      TIFFGetField (tiff, TIFFTAG_EXIFIFD, &offset) || TIFFGetField (tiff, TIFFTAG_GPSIFD, &offset);
  TIFFClose (tiff);
  if (kind & FILETYPE_REDUCEDIMAGE || files_has_suffix (path, ".dng .cr2 .nef .arw .pef"))
    return FAIL (error, "%s is a camera's raw file. Develop it first, into a TIFF or JPEG.", path);
  if (has_more)
    report_note ("Of a TIFF's EXIF, only the date, the camera's name and the author are kept.");
  return TRUE;
}

/* The text of such a field, which has it twice. NULL if there is none. */
static char *
get_text (VipsImage *image, const char *name)
{
  const char *field = NULL, *end;

  if (!vips_image_get_typeof (image, name) || vips_image_get_string (image, name, &field) != 0
      || !(end = g_strrstr (field, ", ASCII, ")))
    return NULL;

  /* libexif lengthens the second copy of this one. */
  const char *second = g_str_has_suffix (name, "Copyright")
      ? g_strrstr_len (field, end - field, " (Photographer)")
      : NULL;
  return g_strndup (field, MAX ((second ? second : end) - field - 2, 0) / 2);
}

gboolean
tiff_write_tags (VipsImage *image, int descriptor, const char *path, GError **error)
{
  TIFF *tiff = open_tiff (dup (descriptor), "r+");
  gboolean has_any = FALSE;

  for (guint i = 0; tiff && i < G_N_ELEMENTS (tags); i++) {
    g_autofree char *text = get_text (image, tags[i].field);

    has_any |= text && TIFFSetField (tiff, tags[i].tag, text);
  }

  gboolean is_written = tiff && (!has_any || TIFFRewriteDirectory (tiff));
  if (tiff)
    TIFFClose (tiff);
  return is_written || FAIL (error, "Could not write %s: its tags did not fit.", path);
}
