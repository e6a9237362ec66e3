/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/picture/metadata.h"

#include "command/base/report.h"
#include "command/picture/xmp.h"

#include <libavutil/intreadwrite.h>

#define PHOTOSHOP "Photoshop 3.0"
#define CAMERA "ns.google.com/photos/1.0/camera/"

/* libvips writes a field up to its last opening bracket. */
#define PLAIN_TEXT " (ASCII)"

enum {
  RESOURCE_IPTC = 0x404,
  RESOURCE_OLD_THUMBNAIL = 0x409,
  RESOURCE_THUMBNAIL = 0x40C
};

static void
append_as_resource (GByteArray *to, const guint8 *records, gsize size)
{
  guint8 head[] = { '8', 'B', 'I', 'M', RESOURCE_IPTC >> 8, RESOURCE_IPTC & 0xFF, 0, 0, 0, 0, 0,
    0 };

  AV_WB32 (head + 8, size);
  g_byte_array_append (to, head, sizeof head);
  g_byte_array_append (to, records, size);
  g_byte_array_append (to, (const guint8 *) "", size % 2);
}

GBytes *
metadata_recast_iptc (GBytes *iptc, gboolean as_resources)
{
  gsize size;
  const guint8 *bytes = g_bytes_get_data (iptc, &size);
  gboolean has_resources =
      size >= sizeof PHOTOSHOP && memcmp (bytes, PHOTOSHOP, sizeof PHOTOSHOP) == 0;

  if (!has_resources && !as_resources)
    return g_bytes_ref (iptc);

  GByteArray *result = g_byte_array_new ();
  if (as_resources)
    g_byte_array_append (result, (const guint8 *) PHOTOSHOP, sizeof PHOTOSHOP);
  if (!has_resources)
    append_as_resource (result, bytes, size);

  /* Each is "8BIM", a number, a name after its length, and data after theirs, both padded to 2. */
  for (gsize at = sizeof PHOTOSHOP, end; has_resources && at + 12 <= size; at = end) {
    gsize data = at + 6 + GST_ROUND_UP_2 (1 + bytes[at + 6]) + 4;
    gsize length = data <= size ? AV_RB32 (bytes + data - 4) : 0;
    int number = AV_RB16 (bytes + at + 4);

    if (data > size || length > size - data)
      break;
    end = MIN (data + length + length % 2, size);
    if (as_resources && number != RESOURCE_THUMBNAIL && number != RESOURCE_OLD_THUMBNAIL)
      g_byte_array_append (result, bytes + at, end - at);
    else if (!as_resources && number == RESOURCE_IPTC)
      g_byte_array_append (result, bytes + data, length);
  }
  return g_byte_array_free_to_bytes (result);
}

void
metadata_set_text (VipsImage *image, const char *name, const char *text)
{
  g_autofree char *field = g_strconcat (text, PLAIN_TEXT, NULL);

  vips_image_set_string (image, name, field);
}

char *
metadata_get_text (VipsImage *image, const char *name)
{
  const char *field = NULL, *end;

  if (!vips_image_get_typeof (image, name) || vips_image_get_string (image, name, &field) != 0)
    return NULL;
  if (g_str_has_suffix (field, PLAIN_TEXT))
    return g_strndup (field, strlen (field) - strlen (PLAIN_TEXT));
  if (!(end = g_strrstr (field, ", ASCII, ")))
    return NULL;

  /* A field that libvips made has the text twice, and libexif lengthens this one's second copy. */
  const char *second = g_str_has_suffix (name, "Copyright")
      ? g_strrstr_len (field, end - field, " (Photographer)")
      : NULL;
  return g_strchomp (g_strndup (field, MAX ((second ? second : end) - field - 2, 0) / 2));
}

static gboolean
is_kept (const char *name, gboolean strips)
{
  static const char *const always[] = { VIPS_META_ICC_NAME, VIPS_META_RESOLUTION_UNIT, NULL };

  return g_strv_contains (always, name)
      || (!strips && (g_str_has_prefix (name, "exif-") || g_str_has_prefix (name, "png-comment-")));
}

/* libvips makes a field of each tag of the EXIF that it is given, and writes those that are left.
 */
static void
drop_outdated_exif (VipsImage *image)
{
  g_auto (GStrv) names = vips_image_get_fields (image);

  /* The second directory is the thumbnail's. */
  for (char **name = names; *name; name++) {
    if (g_str_has_prefix (*name, "exif-ifd1-") || g_str_equal (*name, "jpeg-thumbnail-data"))
      vips_image_remove (image, *name);
  }
  vips_autorot_remove_angle (image);
}

static void
note_appendages (GBytes *xmp)
{
  g_autoptr (xmlDoc) doc = xmp_parse (xmp);
  xmlNode *root = xmp_root (doc);

  if (xmp_get_number (root, CAMERA, "MotionPhoto") == 1
      || xmp_get_number (root, CAMERA, "MicroVideo") == 1)
    report_note ("The motion photo's clip is left out.");
  else if (xmp_find_owner (root, NULL, "ns.adobe.com/xmp/note/", "HasExtendedXMP")
      && !xmp_find_owner (root, NULL, "ns.google.com/photos/", NULL))
    report_note ("The XMP beyond its first 64 KB is left out.");
}

void
metadata_copy (VipsImage *from, VipsImage *to, const char *kind, gboolean strips)
{
  g_auto (GStrv) names = vips_image_get_fields (from);
  g_autoptr (GBytes) xmp = image_get_blob (from, VIPS_META_XMP_NAME),
                     iptc = image_get_blob (from, VIPS_META_IPTC_NAME);

  for (char **name = names; *name; name++) {
    g_auto (GValue) value = G_VALUE_INIT;

    if (is_kept (*name, strips) && vips_image_get (from, *name, &value) == 0)
      vips_image_set (to, *name, &value);
  }
  for (const char *const *name =
           (const char *[]){ "exif-ifd0-Artist", "exif-ifd0-Copyright", NULL };
       strips && *name; name++) {
    g_autofree char *text = metadata_get_text (from, *name);

    if (text)
      metadata_set_text (to, *name, text);
  }
  drop_outdated_exif (to);
  note_appendages (xmp);
  if (strips)
    return;

  g_autoptr (GBytes) new_xmp = xmp_drop_outdated (xmp),
                     new_iptc =
                         iptc ? metadata_recast_iptc (iptc, g_str_equal (kind, "jpeg")) : NULL;
  image_set_blob (to, VIPS_META_XMP_NAME, new_xmp);
  image_set_blob (to, VIPS_META_IPTC_NAME, new_iptc);
}

/* The first field whose name starts so. */
static gboolean
has_field (VipsImage *image, const char *start)
{
  g_auto (GStrv) names = vips_image_get_fields (image);
  gboolean has = FALSE;

  for (char **name = names; *name; name++)
    has |= g_str_has_prefix (*name, start);
  return has;
}

void
metadata_note_losses (VipsImage *image, GBytes *file, const char *name)
{
  static const char *const fields[][2] = { { VIPS_META_EXIF_NAME, "EXIF" },
    { VIPS_META_XMP_NAME, "XMP" }, { VIPS_META_IPTC_NAME, "IPTC" },
    { VIPS_META_ICC_NAME, "colour profile" }, { "png-comment-", "texts" },
    { "exif-ifd2-MakerNote", "maker notes" } };
  g_autoptr (VipsImage) written = image_open (file, name, NULL);
  g_autoptr (GString) lost = g_string_new (NULL);

  for (guint i = 0; written && i < G_N_ELEMENTS (fields); i++) {
    if (has_field (image, fields[i][0]) && !has_field (written, fields[i][0]))
      g_string_append_printf (lost, "%s%s", lost->len ? " and " : "", fields[i][1]);
  }
  if (lost->len > 0)
    report_note ("The %s does not get all of the picture's %s.", name, lost->str);
}
