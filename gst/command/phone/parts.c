/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/phone/parts.h"

#include "command/phone/xmp.h"
#include "command/picture/markers.h"

#include <gst/gst.h>
#include <libavutil/intreadwrite.h>
#include <math.h>

#define APPLE "ns.apple.com/pixeldatainfo/"
#define GOOGLE "ns.google.com/photos/1.0/"
#define DYNAMIC "ns.google.com/photos/dd/1.0/"
#define REGIONS "metadataworkinggroup.com/schemas/regions"
#define AREA "ns.adobe.com/xmp/sType/Area"

/* Each piece of extended XMP starts with its digest in hex, the whole length and its own offset. */
#define DIGEST_SIZE 32
#define PIECE_HEAD (DIGEST_SIZE + 8)

/* A phone appends a handful. */
#define MOST_APPENDED 32

static GBytes *
find_xmp (GBytes *file)
{
  for (Markers markers = markers_begin (file); markers_next (&markers);) {
    if (markers.marker == MARKER_APP1
        && markers_take_name (&markers, "http://ns.adobe.com/xap/1.0/"))
      return g_bytes_new (markers.data, markers.size);
  }
  return NULL;
}

static GBytes *
join_extended_xmp (GBytes *file, xmlNode *main)
{
  g_autofree char *digest = xmp_get_text (main, "ns.adobe.com/xmp/note/", "HasExtendedXMP");
  guint8 *whole = NULL;
  gsize size = 0;

  if (!digest || strlen (digest) != DIGEST_SIZE)
    return NULL;
  for (Markers piece = markers_begin (file); markers_next (&piece);) {
    if (piece.marker != MARKER_APP1
        || !markers_take_name (&piece, "http://ns.adobe.com/xmp/extension/")
        || piece.size < PIECE_HEAD || memcmp (piece.data, digest, DIGEST_SIZE) != 0)
      continue;

    gsize offset = AV_RB32 (piece.data + DIGEST_SIZE + 4), length = piece.size - PIECE_HEAD;
    if (!whole) {
      size = MIN (AV_RB32 (piece.data + DIGEST_SIZE), piece.file_size);
      whole = g_try_malloc0 (size);
    }
    if (whole && offset <= size && length <= size - offset)
      memcpy (whole + offset, piece.data + PIECE_HEAD, length);
  }
  return whole ? g_bytes_new_take (whole, size) : NULL;
}

static GBytes *
decode_base64 (xmlNode *root, const char *space)
{
  g_autofree char *text = xmp_get_text (root, space, "Data");
  gsize size = 0;

  if (!text || strlen (text) < 2)
    return NULL;
  g_base64_decode_inplace (text, &size);
  return size > 0 ? g_bytes_new_take (g_steal_pointer (&text), size) : NULL;
}

static void
take_focus (double focus[2], double x, double y)
{
  if (x >= 0 && x <= 1 && y >= 0 && y <= 1) {
    focus[0] = x;
    focus[1] = y;
  }
}

/* Google's two kinds say the same in different namespaces. */
static void
read_coding (Parts *self, xmlNode *root, const char *space, const char *focus_space)
{
  double near = xmp_get_number (root, space, "Near"), far = xmp_get_number (root, space, "Far");

  if (xmp_has_text (root, space, "Format", "RangeLinear") && near > 0 && far > near
      && isfinite (far)) {
    self->coding = CODING_LINEAR;
    self->near = near;
    self->far = far;
  }
  take_focus (self->focus, xmp_get_number (root, focus_space, "FocalPointX"),
      xmp_get_number (root, focus_space, "FocalPointY"));
}

static void
find_gdepth (Parts *self, xmlNode *root)
{
  if (!self->map)
    self->map = decode_base64 (root, GOOGLE "depthmap");
  if (!self->original)
    self->original = decode_base64 (root, GOOGLE "image");
  read_coding (self, root, GOOGLE "depthmap", GOOGLE "focus");
}

/* A directory lists the first picture, and then the lengths of the files that follow it. `key` is
 * the property that tells an item's role, and the next two are parts of its value. */
static void
read_directory (Parts *self, xmlNode *root, GBytes *file, const char *space, const char *key,
    const char *map_name, const char *original_name)
{
  xmlNode *item = xmp_find_owner (root, NULL, space, "Mime");
  gsize size = g_bytes_get_size (file);
  double padding = xmp_get_number (item, space, "Padding"),
         at = item ? (double) markers_find_end (file) + (padding > 0 ? floor (padding) : 0) : 0;

  for (int i = 0; item && i < MOST_APPENDED && (item = xmp_find_owner (root, item, space, "Mime"));
       i++) {
    double length = floor (xmp_get_number (item, space, "Length"));
    GBytes **part = xmp_has_text (item, space, key, map_name) ? &self->map
        : xmp_has_text (item, space, key, original_name)      ? &self->original
                                                              : NULL;

    if (!(length >= 0 && at + length <= (double) size))
      break;
    if (part && !*part && length > 0)
      *part = g_bytes_new_from_bytes (file, (gsize) at, (gsize) length);
    padding = xmp_get_number (item, space, "Padding");
    at += length + (padding > 0 ? floor (padding) : 0);
  }
}

/* Dynamic Depth has a directory of its own, and newer phones use that of Ultra HDR. */
static void
find_listed (Parts *self, xmlNode *root, GBytes *file)
{
  g_autofree char *map_name = xmp_get_text (root, DYNAMIC "depthmap", "DepthURI");

  read_directory (self, root, file, DYNAMIC "item", "DataURI", map_name ? map_name : "depthmap",
      "original_image");
  read_directory (self, root, file, GOOGLE "container/item", "Semantic", "Depth", "Original");
  read_coding (self, root, DYNAMIC "depthmap", DYNAMIC "depthmap");
}

/* Takes the JPEG that follows `*at`. They lie end to end, so their list of offsets is not needed.
 */
static GBytes *
take_appended (GBytes *file, gsize *at)
{
  gsize size;
  const guint8 *bytes = g_bytes_get_data (file, &size);

  while (*at + 3 <= size && memcmp (bytes + *at, "\xFF\xD8\xFF", 3) != 0)
    ++*at;
  if (*at + 3 > size)
    return NULL;

  g_autoptr (GBytes) rest = g_bytes_new_from_bytes (file, *at, size - *at);
  gsize length = markers_find_end (rest);
  *at += length;
  return g_bytes_new_from_bytes (rest, 0, length);
}

static void
find_apple (Parts *self, GBytes *file)
{
  gsize at = markers_find_end (file);

  for (int i = 0; i < MOST_APPENDED && !(self->map && self->matte); i++) {
    g_autoptr (GBytes) picture = take_appended (file, &at),
                       xmp = picture ? find_xmp (picture) : NULL;
    g_autoptr (xmlDoc) doc = xmp_parse (xmp);
    xmlNode *root = xmp_root (doc);
    double near = xmp_get_number (root, APPLE, "FloatMinValue"),
           far = xmp_get_number (root, APPLE, "FloatMaxValue");

    if (xmp_has_text (root, APPLE, "AuxiliaryImageSubType", "portraiteffectsmatte")
        || xmp_has_text (root, APPLE, "AuxiliaryImageType", "portraiteffectsmatte")) {
      if (!self->matte)
        self->matte = g_steal_pointer (&picture);
      continue;
    }
    if (self->map)
      continue;
    if (xmp_has_text (root, APPLE, "AuxiliaryImageType", "disparity"))
      self->coding = CODING_DISPARITY;
    else if (xmp_has_text (root, APPLE, "AuxiliaryImageType", "depth"))
      self->coding = near > 0 && far > near && isfinite (far) ? CODING_LINEAR : CODING_INVERSE;
    else
      continue;
    self->near = near;
    self->far = far;
    self->map = g_steal_pointer (&picture);
  }
}

void
parts_find_focus_region (GBytes *xmp, double focus[2])
{
  g_autoptr (xmlDoc) doc = xmp_parse (xmp);
  xmlNode *root = xmp_root (doc), *region = NULL;

  for (int i = 0; i < MOST_APPENDED && (region = xmp_find_owner (root, region, REGIONS, "Type"));
       i++) {
    if (xmp_has_text (region, REGIONS, "Type", "Focus")) {
      take_focus (focus, xmp_get_number (region, AREA, "x"), xmp_get_number (region, AREA, "y"));
      return;
    }
  }
}

Parts
parts_find_in_jpeg (GBytes *file)
{
  Parts self = { .coding = CODING_INVERSE, .focus = { NAN, NAN } };
  g_autoptr (GBytes) xmp = find_xmp (file);
  g_autoptr (xmlDoc) main = xmp_parse (xmp);
  g_autoptr (GBytes) rest = join_extended_xmp (file, xmp_root (main));
  g_autoptr (xmlDoc) extended = xmp_parse (rest);
  xmlNode *roots[] = { xmp_root (main), xmp_root (extended) };

  for (guint i = 0; i < G_N_ELEMENTS (roots); i++) {
    find_gdepth (&self, roots[i]);
    find_listed (&self, roots[i], file);
  }
  if (!self.map)
    find_apple (&self, file);
  if (isnan (self.focus[0]))
    parts_find_focus_region (xmp, self.focus);
  return self;
}

void
parts_clear (Parts *self)
{
  g_clear_pointer (&self->map, g_bytes_unref);
  g_clear_pointer (&self->matte, g_bytes_unref);
  g_clear_pointer (&self->original, g_bytes_unref);
}
