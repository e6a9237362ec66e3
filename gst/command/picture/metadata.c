/* SPDX-License-Identifier: LGPL-2.1-or-later */

#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): it declares memfd_create() */

#include "command/picture/metadata.h"

#include "command/base/staging.h"
#include "command/picture/regions.h"

#include <fnmatch.h>
#include <sys/mman.h>
#include <unistd.h>

/* Patterns for the tags that --strip keeps. */
static const char *const credits[] = { "Exif.Image.Artist", "Exif.Image.Copyright",
  "Exif.Image.XPAuthor", "Exif.Image.?Resolution", "Exif.Image.ResolutionUnit", "Xmp.dc.creator*",
  "Xmp.dc.rights*", "Xmp.xmpRights.*", "Xmp.tiff.Artist*", "Xmp.tiff.Copyright*", "Xmp.cc.*",
  "Xmp.photoshop.Credit", "Xmp.plus.Copyright*", "Xmp.plus.ImageCreator*",
  "Iptc.Application2.Byline", "Iptc.Application2.Copyright", "Iptc.Application2.Credit",
  "Iptc.Envelope.CharacterSet", NULL };

/* Patterns for small copies of the sharp picture, and for how the old pixels were stored. */
static const char *const outdated[] = { "Exif.Thumbnail.*", "Exif.SubImage*", "Exif.SubThumb*",
  "Exif.Image?.*", "Exif.Mpf*", "Exif.*Preview*", "Exif.*.Thumbnail", "Exif.*.ThumbnailImage",
  "Exif.Image.*SubfileType", "Exif.Image.ImageWidth", "Exif.Image.ImageLength",
  "Exif.Image.*Sample*", "Exif.Image.Compression", "Exif.Image.PhotometricInterpretation",
  "Exif.Image.FillOrder", "Exif.Image.*Strip*", "Exif.Image.Tile*",
  "Exif.Image.PlanarConfiguration", "Exif.Image.Predictor", "Exif.Image.ColorMap",
  "Exif.Image.Ink*", "Exif.Image.JPEG*", "Exif.Image.YCbCrSubSampling",
  "Exif.Image.ReferenceBlackWhite", "Exif.Image.PageNumber", "Exif.Image.SubIFDs",
  "Exif.Image.XMLPacket", "Exif.Image.IPTCNAA", "Exif.Image.ImageResources", "Exif.Image.0x935c",
  "Exif.Image.ImageSourceData", "Exif.Image.InterColorProfile", "Iptc.Application2.Preview*",
  "Xmp.tiff.Orientation", "Xmp.xmp.Thumbnails*", "Xmp.*.HasExtendedXMP", "Xmp.*.MotionPhoto*",
  "Xmp.*.MicroVideo*", NULL };

/* Patterns for the XMP namespaces that describe what a phone has appended to the file. */
static const char *const outdated_namespaces[] = { "*ns.adobe.com/hdr-gain-map/*",
  "*ns.apple.com/HDRGainMap/*", "*ns.google.com/photos/1.0/container/*",
  "*ns.google.com/photos/1.0/depthmap/*", "*ns.google.com/photos/1.0/focus/*",
  "*ns.google.com/photos/1.0/image/*", "*ns.google.com/photos/dd/*", NULL };

/* Patterns for tags that say nothing of the picture, so that their loss is none. */
static const char *const unlisted[] = { "Exif.*.*Tag", "Exif.MakerNote.*", "Exif.Image.Orientation",
  "Exif.Image.?Resolution", "Exif.Image.ResolutionUnit", "Exif.Image.YCbCrPositioning",
  "Exif.*Version*", "Exif.Photo.Pixel?Dimension", "Exif.Photo.ComponentsConfiguration",
  "Exif.Photo.ColorSpace", "Iptc.Envelope.CharacterSet", "Iptc.*Version", NULL };

/* What gexiv2 has last said that it could not decode. */
static const char *undecoded;

static void
hear (GExiv2LogLevel level, const char *text)
{
  GST_DEBUG ("gexiv2 says: %s", text);
  if (strstr (text, "Failed to decode"))
    undecoded = strstr (text, "XMP") ? "XMP" : strstr (text, "IPTC") ? "IPTC" : "EXIF";
}

void
metadata_init (void)
{
  gexiv2_initialize ();
  gexiv2_log_set_level (GEXIV2_LOG_LEVEL_WARN);
  gexiv2_log_set_handler (hear);
}

Metadata
metadata_read (GBytes *file, VipsImage *header)
{
  Metadata self = { gexiv2_metadata_new (), g_bytes_ref (file), NULL };
  g_autoptr (GError) failure = NULL;

  undecoded = NULL;
  if (gexiv2_metadata_open_buf (
          self.tags, g_bytes_get_data (file, NULL), (glong) g_bytes_get_size (file), &failure)) {
    self.unread = undecoded;
    return self;
  }

  GBytes *exif = image_get_blob (header, VIPS_META_EXIF_NAME);
  GST_DEBUG ("gexiv2 cannot open the file: %s", failure ? failure->message : "");
  metadata_clear (&self);
  self.file = exif;
  self.tags = exif ? gexiv2_metadata_new () : NULL;
  if (exif
      && !gexiv2_metadata_from_app1_segment (
          self.tags, g_bytes_get_data (exif, NULL), (glong) g_bytes_get_size (exif), NULL))
    g_clear_object (&self.tags);

  gboolean has_more = header
      && (vips_image_get_typeof (header, VIPS_META_XMP_NAME)
          || vips_image_get_typeof (header, VIPS_META_IPTC_NAME));
  self.unread = exif && !self.tags ? "metadata" : has_more ? "XMP or IPTC" : NULL;
  return self;
}

void
metadata_clear (Metadata *self)
{
  g_clear_object (&self->tags);
  g_clear_pointer (&self->file, g_bytes_unref);
}

static glong
get_number (const Metadata *self, const char *tag)
{
  return self->tags ? gexiv2_metadata_try_get_tag_long (self->tags, tag, NULL) : 0;
}

int
metadata_get_orientation (const Metadata *self)
{
  glong orientation = get_number (self, "Exif.Image.Orientation");

  return orientation >= 1 && orientation <= 8 ? (int) orientation : 1;
}

gboolean
metadata_is_of_preview (const Metadata *self)
{
  return (get_number (self, "Exif.Image.NewSubfileType") & 1) != 0;
}

static gboolean
matches (const char *text, const char *const *patterns)
{
  while (text && *patterns && fnmatch (*patterns, text, 0) != 0)
    patterns++;
  return text && *patterns;
}

/* The names of all tags, of all three families. */
static GPtrArray *
list_tags (const Metadata *self)
{
  char **(*const getters[]) (GExiv2Metadata *) = { gexiv2_metadata_get_exif_tags,
    gexiv2_metadata_get_xmp_tags, gexiv2_metadata_get_iptc_tags };
  GPtrArray *all = g_ptr_array_new_with_free_func (g_free);

  for (guint i = 0; self->tags && i < G_N_ELEMENTS (getters); i++) {
    g_autofree char **names = getters[i](self->tags);

    for (char **name = names; name && *name; name++)
      g_ptr_array_add (all, *name);
  }
  return all;
}

static gboolean
is_outdated (const char *tag)
{
  g_autofree char *space = gexiv2_metadata_is_xmp_tag (tag)
      ? gexiv2_metadata_try_get_xmp_namespace_for_tag (tag, NULL)
      : NULL;

  return matches (tag, outdated) || matches (space, outdated_namespaces);
}

void
metadata_prune (Metadata *self, gboolean strips)
{
  /* This sets several tags to an empty text, which are then removed with the rest. */
  if (self->tags && strips)
    gexiv2_metadata_clear_comment (self->tags);

  g_autoptr (GPtrArray) tags = list_tags (self);
  for (const char *const *name = (const char *[]){ "Exif.Image.ImageDescription",
           "Exif.Photo.UserComment", "Exif.Image.XPComment", "Iptc.Application2.Caption",
           "Xmp.dc.description", "Xmp.acdsee.notes", NULL };
       self->tags && strips && *name; name++)
    g_ptr_array_add (tags, g_strdup (*name));

  for (guint i = 0; i < tags->len; i++) {
    char *tag = tags->pdata[i];

    if (strips ? matches (tag, credits) : !is_outdated (tag))
      continue;
    gexiv2_metadata_try_clear_tag (self->tags, tag, NULL);

    /* The XMP structures around a field go too. gexiv2 removes only a tag that has a value. */
    for (gsize end = strlen (tag) - 1; end > 0; end--) {
      if (tag[end] == '/' || tag[end] == '[') {
        tag[end] = '\0';
        gexiv2_metadata_try_set_tag_string (self->tags, tag, "-", NULL);
        gexiv2_metadata_try_clear_tag (self->tags, tag, NULL);
      }
    }
  }
}

static const char *
find_family (const char *tag)
{
  static const char *const plain_exif[] = { "Exif.Image.*", "Exif.Photo.*", "Exif.Iop.*",
    "Exif.GPSInfo.*", NULL };

  if (!gexiv2_metadata_is_exif_tag (tag))
    return gexiv2_metadata_is_xmp_tag (tag) ? "XMP" : "IPTC";
  return matches (tag, plain_exif) && !g_str_has_suffix (tag, ".MakerNote") ? "EXIF"
                                                                            : "maker notes";
}

void
metadata_list (const Metadata *self, Inventory *inventory)
{
  g_autoptr (GPtrArray) tags = list_tags (self);

  if (self->unread)
    inventory_set (inventory, self->unread, "unreadable");
  for (guint i = 0; i < tags->len; i++) {
    const char *tag = tags->pdata[i];
    g_autofree char *property = g_strndup (tag, strcspn (tag, "/["));

    if (!matches (tag, unlisted))
      inventory_add (inventory, find_family (tag), strrchr (property, '.') + 1);
  }
}

static void
update_number (Metadata *self, const char *tag, int value)
{
  char text[16];

  /* As text, the tag keeps the type that it has. */
  g_snprintf (text, sizeof text, "%d", value);
  if (gexiv2_metadata_try_has_tag (self->tags, tag, NULL))
    gexiv2_metadata_try_set_tag_string (self->tags, tag, text, NULL);
}

void
metadata_turn (Metadata *self, int orientation, int width, int height)
{
  if (!self->tags)
    return;
  update_number (self, "Exif.Image.Orientation", 1);
  update_number (self, "Exif.Photo.PixelXDimension", width);
  update_number (self, "Exif.Photo.PixelYDimension", height);
  update_number (self, "Xmp.exif.PixelXDimension", width);
  update_number (self, "Xmp.exif.PixelYDimension", height);
  if (orientation > 1)
    regions_turn (self->tags, orientation, width, height);
}

void
metadata_adopt_credits (Metadata *self, VipsImage *png)
{
  static const char *const homes[][2] = { { "png-comment-*-author", "Xmp.dc.creator" },
    { "png-comment-*-artist", "Xmp.dc.creator" }, { "png-comment-*-copyright", "Xmp.dc.rights" } };
  g_auto (GStrv) names = vips_image_get_fields (png);

  for (char **name = names; self->tags && *name; name++) {
    g_autofree char *lower = g_ascii_strdown (*name, -1);

    for (guint i = 0; i < G_N_ELEMENTS (homes); i++) {
      const char *text;

      if (!g_pattern_match_simple (homes[i][0], lower)
          || vips_image_get_string (png, *name, &text) != 0
          || gexiv2_metadata_try_has_tag (self->tags, homes[i][1], NULL))
        continue;

      /* The older kinds of text are in Latin-1. */
      g_autofree char *utf8 = g_utf8_validate (text, -1, NULL)
          ? g_strdup (text)
          : g_convert (text, -1, "UTF-8", "ISO-8859-1", NULL, NULL, NULL);
      if (utf8)
        gexiv2_metadata_try_set_tag_string (self->tags, homes[i][1], utf8, NULL);
    }
  }
}

GBytes *
metadata_take_exif (Metadata *self)
{
  if (!self->tags || !gexiv2_metadata_has_exif (self->tags))
    return NULL;

  GBytes *exif = gexiv2_metadata_get_exif_data (self->tags, GEXIV2_BYTE_ORDER_LITTLE, NULL);
  gexiv2_metadata_clear_exif (self->tags);
  return exif;
}

void
metadata_give_to_image (Metadata *self, VipsImage *image)
{
  static const guint8 prefix[] = "Exif\0";
  g_autoptr (GBytes) exif = metadata_take_exif (self);
  g_autofree char *xmp = self->tags && gexiv2_metadata_has_xmp (self->tags)
      ? gexiv2_metadata_try_generate_xmp_packet (self->tags, GEXIV2_OMIT_PACKET_WRAPPER, 0, NULL)
      : NULL;

  if (exif) {
    g_autoptr (GByteArray) segment =
        g_byte_array_append (g_byte_array_new (), prefix, sizeof prefix);

    g_byte_array_append (segment, g_bytes_get_data (exif, NULL), g_bytes_get_size (exif));
    vips_image_set_blob_copy (image, VIPS_META_EXIF_NAME, segment->data, segment->len);
  }
  if (xmp && *xmp)
    vips_image_set_blob_copy (image, VIPS_META_XMP_NAME, xmp, strlen (xmp));
}

/* A JPEG has 64 KB for each family. What does not fit is left out, and the inventory then tells. */
static void
save (Metadata *self, int descriptor)
{
  void (*const sacrifices[]) (GExiv2Metadata *) = { gexiv2_metadata_clear_xmp,
    gexiv2_metadata_clear_exif, gexiv2_metadata_clear_iptc };
  g_autofree char *path = g_strdup_printf ("/dev/fd/%d", descriptor);

  for (guint i = 0; i <= G_N_ELEMENTS (sacrifices); i++) {
    g_autoptr (GError) failure = NULL;

    if (gexiv2_metadata_save_file (self->tags, path, &failure))
      return;
    GST_DEBUG ("gexiv2 cannot save: %s", failure ? failure->message : "");
    if (i < G_N_ELEMENTS (sacrifices))
      sacrifices[i](self->tags);
  }
}

GBytes *
metadata_embed (Metadata *self, GBytes *file)
{
  g_autoptr (GPtrArray) tags = list_tags (self);
  g_autofree char *comment = self->tags ? gexiv2_metadata_try_get_comment (self->tags, NULL) : NULL;
  g_autoptr (GMappedFile) saved = NULL;

  if (tags->len == 0 && !(comment && *comment))
    return g_bytes_ref (file);

  /* gexiv2 writes only to a path, and does not notice a full disk. So it gets a file in memory. */
  int descriptor = memfd_create ("picture", MFD_CLOEXEC);
  if (descriptor < 0)
    return NULL;
  if (staging_write (
          descriptor, g_bytes_get_data (file, NULL), g_bytes_get_size (file), "", NULL)) {
    save (self, descriptor);

    /* If one more byte fits, no limit on the size of files has cut it short. */
    saved = g_mapped_file_new_from_fd (descriptor, FALSE, NULL);
    if (saved && pwrite (descriptor, "", 1, (off_t) g_mapped_file_get_length (saved)) != 1)
      g_clear_pointer (&saved, g_mapped_file_unref);
  }
  close (descriptor);
  return saved ? g_mapped_file_get_bytes (saved) : NULL;
}
