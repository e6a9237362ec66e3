/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/picture/tiff.h"

#include "command/base/error.h"
#include "command/base/files.h"
#include "command/base/report.h"
#include "command/picture/metadata.h"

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
    if (strstr (tags[i].field, "ifd0") && TIFFGetField (tiff, tags[i].tag, &text))

      metadata_set_text (image, tags[i].field, text);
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

/* Since libtiff 4.5 counts it in bytes, libvips 8.14 writes only a quarter. */
static gboolean
mend_iptc (TIFF *tiff, VipsImage *image)
{
  g_autoptr (GBytes) iptc = image_get_blob (image, VIPS_META_IPTC_NAME);

  return iptc && TIFFFieldDataType (TIFFFieldWithTag (tiff, TIFFTAG_RICHTIFFIPTC)) != TIFF_LONG
      && TIFFSetField (tiff, TIFFTAG_RICHTIFFIPTC, (uint32_t) g_bytes_get_size (iptc),
          g_bytes_get_data (iptc, NULL));
}

gboolean
tiff_write_tags (VipsImage *image, int descriptor, const char *path, GError **error)
{
  TIFF *tiff = open_tiff (dup (descriptor), "r+");
  gboolean has_any = tiff && mend_iptc (tiff, image);

  for (guint i = 0; tiff && i < G_N_ELEMENTS (tags); i++) {
    g_autofree char *text = metadata_get_text (image, tags[i].field);

    has_any |= text && TIFFSetField (tiff, tags[i].tag, text);
  }

  gboolean is_written = tiff && (!has_any || TIFFRewriteDirectory (tiff));
  if (tiff)
    TIFFClose (tiff);
  return is_written || FAIL (error, "Could not write %s: its tags did not fit.", path);
}
