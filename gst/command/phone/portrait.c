/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/phone/portrait.h"

#include "command/base/error.h"
#include "command/base/files.h"
#include "command/phone/parts.h"
#include "command/picture/metadata.h"
#include "command/picture/regions.h"

#include <libheif/heif.h>
#include <math.h>

typedef struct heif_context HeifContext;
typedef struct heif_image_handle HeifHandle;
typedef struct heif_image HeifImage;

G_DEFINE_AUTOPTR_CLEANUP_FUNC (HeifContext, heif_context_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC (HeifHandle, heif_image_handle_release)
G_DEFINE_AUTOPTR_CLEANUP_FUNC (HeifImage, heif_image_release)

static double
to_disparity (const Parts *parts, double value)
{
  if (parts->coding != CODING_LINEAR)
    return parts->coding == CODING_INVERSE ? 1 - value : value;

  /* That is (1/z - 1/far) / (1/near - 1/far). */
  return (1 - value) * parts->near / (parts->near + value * (parts->far - parts->near));
}

/* Takes the map, whose codes have so many bits. */
static gboolean
take_map (Portrait *self, VipsImage *image, int bits, const Parts *parts, const char *path,
    GError **error)
{
  g_autoptr (VipsImage) map = image;
  int count = 1 << bits;
  g_autofree guint16 *codes = g_new (guint16, count);
  VipsImage *next = NULL;

  for (int i = 0; i < count; i++)
    codes[i] = (guint16) lrint (G_MAXUINT16 * to_disparity (parts, i / (count - 1.0)));

  g_autoptr (VipsImage) table = vips_image_new_from_memory_copy (
      codes, sizeof *codes * count, count, 1, 1, VIPS_FORMAT_USHORT);
  if (!table || !image_step (&map, &next, vips_extract_band (map, &next, 0, NULL))
      || !image_step (&map, &next, vips_maplut (map, &next, table, NULL))) {
    image_set_error ("read", path, error);
    return FALSE;
  }
  map = image_load (g_steal_pointer (&map), 1, path, error);
  self->map = map ? image_to_sample (map, 0, GST_VIDEO_TRANSFER_UNKNOWN, path, error) : NULL;
  self->is_mask = parts->coding == CODING_MASK;
  return self->map != NULL;
}

static void
turn_focus (Portrait *self, const double stored[2], int orientation)
{
  memcpy (self->focus, stored, sizeof self->focus);
  regions_turn_point (self->focus, orientation);
}

static VipsImage *
load_part (GBytes *part, int orientation, const char *name, GError **error)
{
  VipsImage *image = image_open (part, name, error);

  return image ? image_load (image, orientation, name, error) : NULL;
}

static gboolean
read_jpeg (Portrait *self, GBytes *file, VipsImage *header, const char *path, GError **error)
{
  g_auto (Parts) parts = parts_find_in_jpeg (file);
  g_autofree char *name = g_strdup_printf ("a part of %s", path);
  int orientation = vips_image_get_orientation (header);

  if (!parts.map)
    return TRUE;
  turn_focus (self, parts.focus, orientation);
  if (parts.original && !(self->original = load_part (parts.original, orientation, name, error)))
    return FALSE;

  VipsImage *map = load_part (parts.map, orientation, name, error);
  return map
      && take_map (self, map, map->BandFmt == VIPS_FORMAT_UCHAR ? 8 : 16, &parts, name, error);
}

/* The luma of a decoded picture. */
static VipsImage *
copy_luma (const HeifImage *picture)
{
  int stride = 0, bytes = (heif_image_get_bits_per_pixel (picture, heif_channel_Y) + 7) / 8,
      height = heif_image_get_height (picture, heif_channel_Y);
  const guint8 *rows = heif_image_get_plane_readonly (picture, heif_channel_Y, &stride);
  g_autoptr (VipsImage) padded = rows && (bytes == 1 || bytes == 2)
      ? vips_image_new_from_memory_copy (rows, (gsize) stride * height, stride / bytes, height, 1,
          bytes == 2 ? VIPS_FORMAT_USHORT : VIPS_FORMAT_UCHAR)
      : NULL;
  VipsImage *luma = NULL;

  if (padded)
    vips_crop (padded, &luma, 0, 0, heif_image_get_width (picture, heif_channel_Y), height, NULL);
  return luma;
}

/* libheif turns each picture itself. Only the focus point lies as the sensor did. */
static gboolean
read_heif (Portrait *self, GBytes *file, VipsImage *header, const char *path, GError **error)
{
  g_autoptr (HeifContext) context = heif_context_alloc ();
  g_autoptr (HeifHandle) primary = NULL, depth = NULL;
  g_autoptr (HeifImage) picture = NULL;
  g_autoptr (GBytes) xmp = image_get_blob (header, VIPS_META_XMP_NAME);
  Parts parts = { .coding = CODING_DISPARITY, .focus = { NAN, NAN } };
  heif_item_id id;

  if (heif_context_read_from_memory_without_copy (
          context, g_bytes_get_data (file, NULL), g_bytes_get_size (file), NULL)
              .code
          != heif_error_Ok
      || heif_context_get_primary_image_handle (context, &primary).code != heif_error_Ok
      || heif_image_handle_get_list_of_depth_image_IDs (primary, &id, 1) != 1)
    return TRUE;

  struct heif_error result = heif_image_handle_get_depth_image_handle (primary, id, &depth);
  if (result.code == heif_error_Ok)
    result =
        heif_decode_image (depth, &picture, heif_colorspace_undefined, heif_chroma_undefined, NULL);

  VipsImage *map = result.code == heif_error_Ok ? copy_luma (picture) : NULL;
  if (!map)
    return FAIL (error, "Could not read the depth in %s: %s.", path,
        result.code ? result.message : "it is not grey");
  parts_find_focus_region (xmp, parts.focus);

  g_auto (Metadata) metadata = metadata_read (file, header);
  turn_focus (self, parts.focus, metadata_get_orientation (&metadata));
  return take_map (self, map,
      CLAMP (heif_image_get_bits_per_pixel_range (picture, heif_channel_Y), 1, 16), &parts, path,
      error);
}

gboolean
portrait_read (Portrait *self, const char *path, GError **error)
{
  g_autoptr (GBytes) file = files_map (path, error);
  const char *kind = file ? image_find_kind (file) : NULL;
  gboolean is_jpeg = g_strcmp0 (kind, "jpeg") == 0;

  *self = (Portrait){ .focus = { NAN, NAN } };
  if (!is_jpeg && g_strcmp0 (kind, "heif") != 0)
    return file != NULL;

  g_autoptr (VipsImage) header = image_open (file, path, error);
  return header && (is_jpeg ? read_jpeg : read_heif) (self, file, header, path, error);
}

void
portrait_clear (Portrait *self)
{
  g_clear_pointer (&self->map, gst_sample_unref);
  g_clear_object (&self->original);
}
