/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/phone/portrait.h"

#include "command/base/error.h"
#include "command/base/files.h"
#include "command/base/report.h"
#include "command/phone/parts.h"
#include "command/picture/metadata.h"
#include "command/picture/regions.h"

#include <libheif/heif.h>
#include <math.h>

#define APPLE_MATTE "urn:com:apple:photo:2018:aux:portraiteffectsmatte"

/* A HEIF from an iPhone has mattes of skin, hair, teeth and glasses too, and a gain map. */
#define MOST_AUXILIARY_IMAGES 16

/* The codes of a matte, and of a HEIF's depth, are taken as they are. */
static const Parts plain_coding = { .coding = CODING_DISPARITY };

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
static GstSample *
to_sample (VipsImage *image, int bits, const Parts *parts, const char *path, GError **error)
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
    return NULL;
  }
  map = image_load (g_steal_pointer (&map), 1, path, error);
  return map ? image_to_sample (map, 0, GST_VIDEO_TRANSFER_UNKNOWN, path, error) : NULL;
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

static GstSample *
load_map (GBytes *part, const Parts *parts, int orientation, const char *name, GError **error)
{
  VipsImage *map = load_part (part, orientation, name, error);

  return map ? to_sample (map, map->BandFmt == VIPS_FORMAT_UCHAR ? 8 : 16, parts, name, error)
             : NULL;
}

/* Takes `failure`, which says why there is no matte. The depth is of use without it. */
static gboolean
check_matte (const Portrait *self, GError *failure, GError **error)
{
  if (failure && !self->disparity) {
    g_propagate_error (error, failure);
    return FALSE;
  }
  if (failure)
    report_note ("The photo's own matte is passed over. %s", failure->message);
  g_clear_error (&failure);
  return TRUE;
}

static gboolean
read_jpeg (Portrait *self, GBytes *file, VipsImage *header, const char *path, GError **error)
{
  g_auto (Parts) parts = parts_find_in_jpeg (file);
  g_autofree char *name = g_strdup_printf ("a part of %s", path);
  int orientation = vips_image_get_orientation (header);
  GError *failure = NULL;

  if (!parts.map && !parts.matte)
    return TRUE;
  turn_focus (self, parts.focus, orientation);
  if (parts.original && !(self->original = load_part (parts.original, orientation, name, error)))
    return FALSE;
  if (parts.map && !(self->disparity = load_map (parts.map, &parts, orientation, name, error)))
    return FALSE;
  if (parts.matte)
    self->matte = load_map (parts.matte, &plain_coding, orientation, name, &failure);
  return check_matte (self, failure, error);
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

/* Decodes a depth or a matte, whose handle was asked for with this `result`. */
static GstSample *
decode_heif_map (const HeifHandle *handle, struct heif_error result, const char *what,
    const char *path, GError **error)
{
  g_autoptr (HeifImage) picture = NULL;

  if (result.code == heif_error_Ok)
    result = heif_decode_image (
        handle, &picture, heif_colorspace_undefined, heif_chroma_undefined, NULL);

  VipsImage *map = result.code == heif_error_Ok ? copy_luma (picture) : NULL;
  if (!map)
    return FAIL_NULL (error, "Could not read the %s in %s: %s.", what, path,
        result.code ? result.message : "it is not grey");
  return to_sample (map,
      CLAMP (heif_image_get_bits_per_pixel_range (picture, heif_channel_Y), 1, 16), &plain_coding,
      path, error);
}

static gboolean
is_apple_matte (const HeifHandle *handle)
{
  const char *type = NULL;
  gboolean is_matte = heif_image_handle_get_auxiliary_type (handle, &type).code == heif_error_Ok
      && g_strcmp0 (type, APPLE_MATTE) == 0;

#if LIBHEIF_HAVE_VERSION(1, 16, 0)
  heif_image_handle_release_auxiliary_type (handle, &type);
#else
  heif_image_handle_free_auxiliary_types (handle, &type);
#endif
  return is_matte;
}

/* NULL without an error if there is none. */
static GstSample *
read_heif_matte (const HeifHandle *primary, const char *path, GError **error)
{
  heif_item_id ids[MOST_AUXILIARY_IMAGES];
  int count =
      heif_image_handle_get_list_of_auxiliary_image_IDs (primary, 0, ids, MOST_AUXILIARY_IMAGES);

  for (int i = 0; i < count; i++) {
    g_autoptr (HeifHandle) handle = NULL;
    struct heif_error result =
        heif_image_handle_get_auxiliary_image_handle (primary, ids[i], &handle);

    if (result.code == heif_error_Ok && is_apple_matte (handle))
      return decode_heif_map (handle, result, "matte", path, error);
  }
  return NULL;
}

/* libheif turns each picture itself. Only the focus point lies as the sensor did. */
static gboolean
read_heif (Portrait *self, GBytes *file, VipsImage *header, const char *path, GError **error)
{
  g_autoptr (HeifContext) context = heif_context_alloc ();
  g_autoptr (HeifHandle) primary = NULL, depth = NULL;
  g_autoptr (GBytes) xmp = image_get_blob (header, VIPS_META_XMP_NAME);
  double focus[2] = { NAN, NAN };
  GError *failure = NULL;
  heif_item_id id;

  if (heif_context_read_from_memory_without_copy (
          context, g_bytes_get_data (file, NULL), g_bytes_get_size (file), NULL)
              .code
          != heif_error_Ok
      || heif_context_get_primary_image_handle (context, &primary).code != heif_error_Ok)
    return TRUE;
  if (heif_image_handle_get_list_of_depth_image_IDs (primary, &id, 1) == 1) {
    struct heif_error result = heif_image_handle_get_depth_image_handle (primary, id, &depth);
    g_auto (Metadata) metadata = metadata_read (file, header);

    if (!(self->disparity = decode_heif_map (depth, result, "depth", path, error)))
      return FALSE;
    parts_find_focus_region (xmp, focus);
    turn_focus (self, focus, metadata_get_orientation (&metadata));
  }
  self->matte = read_heif_matte (primary, path, &failure);
  return check_matte (self, failure, error);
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
  g_clear_pointer (&self->disparity, gst_sample_unref);
  g_clear_pointer (&self->matte, gst_sample_unref);
  g_clear_object (&self->original);
}
