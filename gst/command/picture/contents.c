/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/picture/contents.h"

#include "command/picture/chunks.h"
#include "command/picture/colours.h"
#include "command/picture/markers.h"
#include "command/picture/metadata.h"

#include <libavutil/intreadwrite.h>
#include <libheif/heif.h>

#define FURTHER_PICTURES "further pictures, such as pages, a second view, a gain map or a depth map"

/* Fewer bytes than this after a JPEG are padding. */
#define LEAST_TRAILER 64

/* Photoshop's resources with these numbers are clipping paths. */
#define FIRST_PATH 2000
#define LAST_PATH 2999

enum {
  MARKER_APP0 = 0xE0,
  MARKER_PHOTOSHOP = 0xED,
  MARKER_APP15 = 0xEF,
  MARKER_COMMENT = 0xFE,
};

static gboolean
starts_with_any (const Markers *segment, const char *const *starts)
{
  while (*starts
      && (segment->size < strlen (*starts)
          || memcmp (segment->data, *starts, strlen (*starts)) != 0))
    starts++;
  return *starts != NULL;
}

/* The offset of the first `length` bytes that are `wanted`, from `start` on; or `size`. */
static gsize
search (const guint8 *bytes, gsize start, gsize size, const char *wanted, gsize length)
{
  while (start + length <= size && memcmp (bytes + start, wanted, length) != 0)
    start++;
  return start + length <= size ? start : size;
}

static void
list_segment (Inventory *inventory, const Markers *segment)
{
  /* The libraries read the first five. The others are about how the old pixels were coded. */
  static const char *const known[] = { "Exif", "http://ns.adobe.com/xap/", "ICC_PROFILE",
    "Photoshop 3.0", "JF", "Adobe", "MPF", "AROT", "AVI1", "Ducky", "urn:iso:std:iso:ts:21496",
    NULL };
  static const char *const encoders[] = { "Lavc", "CREATOR: gd-jpeg", NULL };
  char name[8];

  for (gsize at = 0; segment->marker == MARKER_PHOTOSHOP
       && (at = search (segment->data, at, segment->size, "8BIM", 4)) + 6 <= segment->size;
       at += 4) {
    if (AV_RB16 (segment->data + at + 4) >= FIRST_PATH
        && AV_RB16 (segment->data + at + 4) <= LAST_PATH)
      inventory_set (inventory, "clipping paths", NULL);
  }
  if (segment->marker == MARKER_COMMENT && segment->size > 1
      && !starts_with_any (segment, encoders))
    inventory_add (inventory, "comment", NULL);
  if (segment->marker < MARKER_APP0 || segment->marker > MARKER_APP15
      || starts_with_any (segment, known))
    return;
  g_snprintf (name, sizeof name, "APP%d", segment->marker - MARKER_APP0);
  if (starts_with_any (segment, (const char *[]){ "http://ns.adobe.com/xmp/extension/", NULL }))
    inventory_set (inventory, "extended XMP, where some phones keep a depth map", NULL);
  else
    inventory_set (inventory, "JPEG segments", name);
}

static void
list_jpeg (Inventory *inventory, GBytes *file, gboolean strips)
{
  Markers segment = markers_begin (file);

  while (markers_next (&segment)) {
    if (!strips)
      list_segment (inventory, &segment);
  }

  gsize size = segment.file_size;
  if (size - segment.end < LEAST_TRAILER)
    return;

  gsize clip = search (segment.file, segment.end, size, "ftyp", 4);
  gboolean has_pictures = search (segment.file, segment.end, clip, "\xFF\xD8\xFF", 3) < clip;
  if (clip < size)
    inventory_set (inventory, "motion photo's clip", NULL);
  if (has_pictures)
    inventory_set (inventory, FURTHER_PICTURES, NULL);
  if (clip == size && !has_pictures && !strips
      && memcmp (segment.file + segment.end, segment.file + segment.end + 1, size - segment.end - 1)
          != 0)
    inventory_set (inventory, "data after the picture", NULL);
}

static void
list_png (Inventory *inventory, GBytes *file, gboolean strips)
{
  /* These hold the pixels or describe them, or the libraries read them. */
  const char *known =
      "IHDR PLTE IDAT IEND tRNS iCCP sRGB gAMA cHRM sBIT bKGD hIST sPLT pHYs tIME iDOT "
      "orNT caNv vpAg eXIf tEXt zTXt iTXt acTL fcTL fdAT";

  for (Chunks chunk = chunks_begin (file); chunks_next (&chunk);) {
    if (chunks_is_credit (&chunk))
      inventory_set (
          inventory, "XMP", g_ascii_tolower (*chunk.keyword) == 'c' ? "rights" : "creator");
    else if (strips)
      continue;
    else if (g_strcmp0 (chunk.keyword, "Description") == 0)
      inventory_add (inventory, "comment", NULL);
    else if (chunks_is_plain_text (&chunk))
      inventory_add (inventory, "texts", chunk.keyword);
    else if (!chunks_is (&chunk, known))
      inventory_set (inventory, "PNG chunks", chunk.type);
  }
}

void
picture_list_structure (Inventory *inventory, GBytes *file, gboolean strips)
{
  if (markers_is_jpeg (file))
    list_jpeg (inventory, file, strips);
  list_png (inventory, file, strips);
}

static gboolean
has_auxiliary_pictures (GBytes *file)
{
  struct heif_context *context = heif_context_alloc ();
  struct heif_image_handle *handle = NULL;
  gboolean has = heif_context_read_from_memory_without_copy (
                     context, g_bytes_get_data (file, NULL), g_bytes_get_size (file), NULL)
                     .code
          == heif_error_Ok
      && heif_context_get_primary_image_handle (context, &handle).code == heif_error_Ok
      && heif_image_handle_get_number_of_auxiliary_images (
             handle, LIBHEIF_AUX_IMAGE_FILTER_OMIT_ALPHA)
          > 0;

  heif_image_handle_release (handle);
  heif_context_free (context);
  return has;
}

Inventory *
picture_list_contents (GBytes *file, gboolean strips)
{
  Inventory *inventory = inventory_new ();
  g_autoptr (VipsImage) header = image_open (file, "", NULL);
  g_auto (Metadata) metadata = metadata_read (file, header);
  gboolean is_heif = g_strcmp0 (image_find_kind (file), "heif") == 0;

  metadata_prune (&metadata, strips);
  metadata_list (&metadata, inventory);
  picture_list_structure (inventory, file, strips);
  if (!header)
    return inventory;

  /* CMYK is converted by its profile, which then has done its job. */
  if ((vips_image_get_typeof (header, VIPS_META_ICC_NAME)
          && header->Type != VIPS_INTERPRETATION_CMYK)
      || colours_of_png (file).is_special || (is_heif && colours_of_heif (file).is_special))
    inventory_set (inventory, "colour profile", NULL);
  if (image_get_int (header, VIPS_META_N_PAGES, 1)
          > header->Ysize / vips_image_get_page_height (header)
      || (is_heif && has_auxiliary_pictures (file)))
    inventory_set (inventory, FURTHER_PICTURES, NULL);
  return inventory;
}
