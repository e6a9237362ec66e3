/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/picture/image.h"

#include "command/base/error.h"
#include "command/base/report.h"
#include "command/picture/markers.h"

#include <libheif/heif.h>

/* Most warnings are about tags that libvips does not know. */
static void
hear_warning (const char *domain, GLogLevelFlags level, const char *text, gpointer data)
{
  if (strstr (text, "Corrupt JPEG") && !strstr (text, "extraneous bytes"))
    report_note ("The picture has damaged parts: %s.", text);
}

void
image_init (void)
{
  g_log_set_handler ("VIPS", G_LOG_LEVEL_WARNING, hear_warning, NULL);
  if (VIPS_INIT ("bokehblur") != 0)
    report_end (vips_error_buffer (), 1);
  /* No picture is read twice, and a folder must not fill the memory. */
  vips_cache_set_max (0);
}

/* What the user can do about libvips' `words`, with a space in front. */
static const char *
find_remedy (const char *words, gboolean reads)
{
  g_autofree char *lower = g_ascii_strdown (words, -1);
  gboolean is_heif = strstr (lower, "heif") != NULL;

  if (strstr (lower, "of memory") || strstr (lower, "insufficient memory")
      || strstr (lower, "alloc"))
    return " There is not enough memory for it.";
  if (is_heif && (strstr (lower, "unsupported") || strstr (lower, "plugin")))
    return reads ? " libheif lacks its decoder: install libheif-plugin-libde265, or "
                   "libheif-plugin-dav1d for AVIF."
                 : " libheif lacks its encoder: install libheif-plugin-aomenc.";
  if (is_heif && reads && heif_get_version_number () < 0x01120000
      && (strstr (lower, "auxiliary") || strstr (lower, "not correctly assigned")
          || strstr (lower, "non-existing")))
    return " This libheif is too old for it: photos from iOS 18 on need version 1.18.";
  return reads ? " It may be truncated or damaged; copy or save it again." : "";
}

void
image_set_error (const char *verb, const char *path, GError **error)
{
  g_autofree char *words = vips_error_buffer_copy ();
  const char *remedy = find_remedy (words, g_str_equal (verb, "read"));
  char *cause = strstr (words, ": ") ? strstr (words, ": ") + 2 : words;

  cause[strcspn (cause, "\n")] = '\0';
  SET_ERROR (error, "Could not %s %s%s%s.%s", verb, path, *cause ? ": " : "", cause, remedy);
}

static VipsSource *
source_of (GBytes *bytes)
{
  VipsSource *source =
      vips_source_new_from_memory (g_bytes_get_data (bytes, NULL), g_bytes_get_size (bytes));

  if (source)
    g_object_set_data_full (
        G_OBJECT (source), "bytes", g_bytes_ref (bytes), (GDestroyNotify) g_bytes_unref);
  return source;
}

const char *
image_find_kind (GBytes *bytes)
{
  static const char *const kinds[] = { "jpeg", "png", "webp", "tiff", "heif", "ppm", "jxl", "jp2k",
    "svg" };

  /* libvips 8.18 has another loader for a JPEG with a gain map, which passes over its metadata. */
  if (markers_is_jpeg (bytes))
    return "jpeg";

  g_autoptr (VipsSource) source = g_bytes_get_size (bytes) > 0 ? source_of (bytes) : NULL;
  const char *class = source ? vips_foreign_find_load_source (source) : NULL;

  vips_error_clear ();
  for (guint i = 0; class && i < G_N_ELEMENTS (kinds); i++) {
    if (g_str_has_prefix (vips_nickname_find (g_type_from_name (class)), kinds[i]))
      return kinds[i];
  }
  return NULL;
}

/* Before 8.15, libvips does not know the XMP in HEIF if it starts as a packet. */
static void
name_xmp (VipsImage *image)
{
  g_auto (GStrv) names = vips_image_get_fields (image);

  for (char **name = names; *name && !vips_image_get_typeof (image, VIPS_META_XMP_NAME); name++) {
    g_autoptr (GBytes) blob =
        g_str_has_prefix (*name, "heif-mime-") ? image_get_blob (image, *name) : NULL;

    if (blob
        && g_strstr_len (
            g_bytes_get_data (blob, NULL), (gssize) g_bytes_get_size (blob), "rdf:RDF"))
      image_set_blob (image, VIPS_META_XMP_NAME, blob);
  }
}

VipsImage *
image_open (GBytes *bytes, const char *path, GError **error)
{
  const char *kind = image_find_kind (bytes);

  if (!kind)
    return FAIL_NULL (error, "%s is no picture of a known kind.", path);

  g_autoptr (VipsSource) source = source_of (bytes);
  g_autofree char *loader = g_strconcat (kind, "load_source", NULL);
  VipsImage *image = NULL;
  /* An animation is read whole. A large tiled HEIC is beyond libheif's own limits, and the size of
   * every picture is checked before it is decoded. */
  gboolean is_webp = g_str_equal (kind, "webp");
  const char *option = is_webp ? "n" : g_str_equal (kind, "heif") ? "unlimited" : NULL;
  if (vips_call (loader, source, &image, "access", VIPS_ACCESS_SEQUENTIAL, "fail_on",
          VIPS_FAIL_ON_TRUNCATED, option, is_webp ? -1 : TRUE, NULL)
      != 0) {
    image_set_error ("read", path, error);
    return NULL;
  }
  name_xmp (image);
  return image;
}

gboolean
image_step (VipsImage **image, VipsImage **next, int status)
{
  if (status != 0 || !*next)
    return FALSE;
  g_object_unref (*image);
  *image = g_steal_pointer (next);
  return TRUE;
}

static gboolean
render (VipsImage **image)
{
  vips_error_clear ();

  VipsImage *next = vips_image_copy_memory (*image);
  /* libvips 8.14 may report success before its last tiles have failed, but it does log them. */
  if (*vips_error_buffer ())
    g_clear_object (&next);

  g_auto (GStrv) names = next && next != *image ? vips_image_get_fields (next) : NULL;

  /* The metadata that the HEIF loader gives lasts only as long as its own image. */
  for (char **name = names; name && *name; name++) {
    g_autoptr (GBytes) blob = image_get_blob (next, *name);

    if (blob)
      image_set_blob (next, *name, blob);
  }

  return image_step (image, &next, 0);
}

VipsImage *
image_load (VipsImage *image, int orientation, const char *path, GError **error)
{
  g_autoptr (VipsImage) own = image;
  VipsImage *next = NULL;
  GstVideoInfo info;

  if (!sample_set_format (
          &info, GST_VIDEO_FORMAT_RGBA, own->Xsize, vips_image_get_page_height (own), path, error))
    return NULL;

  /* A file is decoded from the top down, so it cannot be turned in the same pass. */
  gboolean is_loaded = render (&own);
  if (is_loaded && orientation > 1 && vips_image_get_page_height (own) == own->Ysize) {
    is_loaded = image_step (&own, &next, vips_copy (own, &next, NULL));
    vips_image_set_int (own, VIPS_META_ORIENTATION, orientation);
    is_loaded =
        is_loaded && image_step (&own, &next, vips_autorot (own, &next, NULL)) && render (&own);
  }
  if (!is_loaded)
    image_set_error ("read", path, error);
  return is_loaded ? g_steal_pointer (&own) : NULL;
}

GBytes *
image_get_blob (VipsImage *image, const char *name)
{
  const void *data;
  size_t size;

  return image && vips_image_get_typeof (image, name) == VIPS_TYPE_BLOB
          && vips_image_get_blob (image, name, &data, &size) == 0
      ? g_bytes_new (data, size)
      : NULL;
}

void
image_set_blob (VipsImage *image, const char *name, GBytes *bytes)
{
  if (bytes && g_bytes_get_size (bytes) > 0)
    vips_image_set_blob_copy (
        image, name, g_bytes_get_data (bytes, NULL), g_bytes_get_size (bytes));
  else
    vips_image_remove (image, name);
}

int
image_get_int (VipsImage *image, const char *name, int otherwise)
{
  int value;

  return image && vips_image_get_typeof (image, name)
          && vips_image_get_int (image, name, &value) == 0
      ? value
      : otherwise;
}

GstSample *
image_to_sample (
    VipsImage *image, int page, GstVideoTransferFunction transfer, const char *path, GError **error)
{
  gboolean is_deep = image->BandFmt == VIPS_FORMAT_USHORT;
  GstVideoFormat format = image->Bands == 1 ? (is_deep ? SAMPLE_GRAY16 : GST_VIDEO_FORMAT_GRAY8)
      : image->Bands == 4                   ? (is_deep ? SAMPLE_RGBA64 : GST_VIDEO_FORMAT_RGBA)
                                            : GST_VIDEO_FORMAT_RGB;
  GstVideoInfo info;

  if (!sample_set_format (
          &info, format, image->Xsize, vips_image_get_page_height (image), path, error))
    return NULL;
  g_assert (image->data && (gsize) info.finfo->pixel_stride[0] == VIPS_IMAGE_SIZEOF_PEL (image));
  info.stride[0] = (int) VIPS_IMAGE_SIZEOF_LINE (image);
  info.size = (gsize) info.stride[0] * info.height;
  if (transfer != GST_VIDEO_TRANSFER_UNKNOWN)
    info.colorimetry.transfer = transfer;
  return sample_new (
      gst_buffer_new_wrapped_full (GST_MEMORY_FLAG_READONLY, image->data + page * info.size,
          info.size, 0, info.size, g_object_ref (image), g_object_unref),
      &info);
}

static void
unmap_frame (gpointer frame)
{
  gst_video_frame_unmap (frame);
  g_free (frame);
}

VipsImage *
image_from_sample (GstSample *sample)
{
  GstVideoInfo info = sample_get_info (sample);
  GstVideoFrame *frame = g_new (GstVideoFrame, 1);
  int bytes = (int) info.finfo->bits / 8, n_bands = (int) info.finfo->n_components;

  if (!gst_video_frame_map (frame, &info, gst_sample_get_buffer (sample), GST_MAP_READ))
    g_assert_not_reached ();

  /* Rows may be padded by less than a pixel, so they start as rows of single values. */
  int stride = frame->info.stride[0];
  g_autoptr (VipsImage) image =
      vips_image_new_from_memory (frame->data[0], (gsize) stride * info.height, stride / bytes,
          info.height, 1, bytes == 2 ? VIPS_FORMAT_USHORT : VIPS_FORMAT_UCHAR);
  VipsImage *next = NULL;

  g_assert (image);
  g_object_set_data_full (G_OBJECT (image), "frame", frame, unmap_frame);
  if (!image_step (
          &image, &next, vips_crop (image, &next, 0, 0, info.width * n_bands, info.height, NULL))
      || !image_step (&image, &next, vips_bandfold (image, &next, "factor", n_bands, NULL)))
    return NULL;
  return g_steal_pointer (&image);
}
