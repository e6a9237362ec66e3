/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/picture/write.h"

#include "command/base/error.h"
#include "command/base/files.h"
#include "command/base/report.h"
#include "command/picture/exif.h"
#include "command/picture/metadata.h"
#include "command/picture/tiff.h"

#include <unistd.h>

typedef enum {
  PNG,
  JPEG,
  WEBP,
  TIFF,
  AVIF
} Kind;

static const struct {
  const char *suffixes, *kind, *name;
  int bits;
  int quality; /* at which a smooth blur shows no blocks; 0 if it loses nothing */
} formats[] = {
  [PNG] = { ".png", "png", "PNG", 16, 0 },
  [JPEG] = { ".jpg .jpeg", "jpeg", "JPEG", 8, 92 },
  [WEBP] = { ".webp", "webp", "WebP", 8, 90 },
  [TIFF] = { ".tif .tiff", "tiff", "TIFF", 16, 0 },
  [AVIF] = { ".avif", "heif", "AVIF", 12, 75 },
};

static Kind
find_kind (const char *path)
{
  Kind kind = PNG;

  while (kind < AVIF && !files_has_suffix (path, formats[kind].suffixes))
    kind++;
  g_assert (files_has_suffix (path, formats[kind].suffixes));
  return kind;
}

static void
note_losses (GstSample *frame, Kind kind, const PictureOptions *options, const Colours *colours)
{
  GstVideoInfo info = sample_get_info (frame);
  gboolean loses_bits = info.finfo->depth[0] > 8 && formats[kind].bits == 8,
           loses_alpha = options->has_alpha && kind == JPEG && !sample_is_opaque (frame);

  if (loses_bits || loses_alpha)
    report_note ("A %s cannot hold %s%s%s. A PNG can.", formats[kind].name,
        loses_bits ? "more than 8 bits" : "", loses_bits && loses_alpha ? " or " : "",
        loses_alpha ? "transparency" : "");
  if (colours->is_hdr)
    report_note ("The picture is not marked as HDR, so it will look flat.");
  if (info.par_n != info.par_d)
    report_note ("A picture has square pixels, so it is narrower or wider than the video looks.");
  if (options->quality && !formats[kind].quality)
    report_note ("--quality does nothing to a %s, which loses nothing.", formats[kind].name);
}

/* With the bands and bits that the file gets. */
static VipsImage *
arrange (
    GstSample *frame, Kind kind, const PictureOptions *options, const char *path, GError **error)
{
  GstVideoInfo info = sample_get_info (frame);
  gboolean is_deep = (info.finfo->depth[0] > 8 || options->is_map) && formats[kind].bits > 8,
           has_alpha = options->has_alpha && kind != JPEG,
           is_grey = GST_VIDEO_INFO_IS_GRAY (&info) || options->original->is_grey;
  g_autoptr (GstSample) plain = sample_convert_format (frame,
      GST_VIDEO_INFO_IS_GRAY (&info) ? (is_deep ? SAMPLE_GRAY16 : GST_VIDEO_FORMAT_GRAY8)
          : is_deep                  ? SAMPLE_RGBA64
          : has_alpha                ? GST_VIDEO_FORMAT_RGBA
                                     : GST_VIDEO_FORMAT_RGB,
      error);

  if (!plain)
    return NULL;

  g_autoptr (VipsImage) image = image_from_sample (plain);
  const VipsImage *original = options->original->image;
  /* Where a file states none, libvips gives 1 pixel a millimetre, and other programs 72 an inch. */
  gboolean has_resolution = original && (original->Xres != 1 || original->Yres != 1);
  const double per_mm = 72 / 25.4;
  VipsImage *next = NULL;
  if (image
      && image_step (&image, &next,
          vips_extract_band (image, &next, is_grey && image->Bands > 1 ? 2 : 0, "n",
              (is_grey ? 1 : 3) + has_alpha, NULL))
      && image_step (&image, &next,
          vips_copy (image, &next, "xres", has_resolution ? original->Xres : per_mm, "yres",
              has_resolution ? original->Yres : per_mm, "interpretation",
              is_grey ? (is_deep ? VIPS_INTERPRETATION_GREY16 : VIPS_INTERPRETATION_B_W)
                      : (is_deep ? VIPS_INTERPRETATION_RGB16 : VIPS_INTERPRETATION_sRGB),
              NULL)))
    return g_steal_pointer (&image);
  image_set_error ("write", path, error);
  return NULL;
}

static GBytes *
compress (VipsImage *image, Kind kind, const PictureOptions *options)
{
  const Picture *original = options->original;
  gboolean follows = kind == JPEG && original->jpeg_quality && !options->quality;
  int quality = follows  ? original->jpeg_quality
      : options->quality ? options->quality
                         : formats[kind].quality;
  void *bytes = NULL;
  size_t size = 0;
  int status = -1;

  GST_DEBUG ("writing a %s of quality %d", formats[kind].name, quality);
  switch (kind) {
    case PNG:
      status = vips_pngsave_buffer (
          image, &bytes, &size, "compression", 4, "filter", VIPS_FOREIGN_PNG_FILTER_PAETH, NULL);
      break;
    case JPEG:
      status = vips_jpegsave_buffer (image, &bytes, &size, "Q", quality, "optimize_coding", TRUE,
          "subsample_mode",
          !follows                        ? VIPS_FOREIGN_SUBSAMPLE_AUTO
              : original->has_full_chroma ? VIPS_FOREIGN_SUBSAMPLE_OFF
                                          : VIPS_FOREIGN_SUBSAMPLE_ON,
          NULL);
      break;
    case WEBP:
      status = vips_webpsave_buffer (image, &bytes, &size, "Q", quality, "lossless", quality == 100,
          "smart_subsample", TRUE, NULL);
      break;
    case TIFF:
      status = vips_tiffsave_buffer (
          image, &bytes, &size, "compression", VIPS_FOREIGN_TIFF_COMPRESSION_DEFLATE, NULL);
      break;
    case AVIF:
      status = vips_heifsave_buffer (image, &bytes, &size, "Q", quality, "compression",
          VIPS_FOREIGN_HEIF_COMPRESSION_AV1, "effort", 2, "bitdepth",
          image->BandFmt == VIPS_FORMAT_USHORT ? 12 : 8, NULL);
      break;
  }
  return status == 0 ? g_bytes_new_take (bytes, size) : NULL;
}

static gboolean
stage_tiff (VipsImage *image, GBytes *file, Staging *staging, const char *path, GError **error)
{
  int descriptor = staging_add (staging, path, error);

  if (descriptor < 0)
    return FALSE;

  gboolean is_written = staging_write (descriptor, g_bytes_get_data (file, NULL),
                            g_bytes_get_size (file), path, error)
      && tiff_write_tags (image, descriptor, path, error);
  close (descriptor);
  return is_written;
}

gboolean
picture_write (GstSample *frame, const PictureOptions *options, Staging *staging, const char *path,
    GError **error)
{
  const Picture *original = options->original;
  Kind kind = find_kind (path);
  GstVideoInfo info = sample_get_info (frame);
  const Colours colours =
      original->image ? original->colours : colours_of_video (&info.colorimetry);
  gboolean keeps_chunks = kind == PNG && colours.chunks;
  g_autoptr (VipsImage) image = arrange (frame, kind, options, path, error);

  if (!image)
    return FALSE;
  note_losses (frame, kind, options, &colours);
  if (original->image)
    metadata_copy (original->image, image, formats[kind].kind, options->strips);
  if (colours.is_special && !keeps_chunks) {
    g_autoptr (GBytes) profile = colours_to_profile (&colours, image->Bands < 3);

    image_set_blob (image, VIPS_META_ICC_NAME, profile);
  }

  g_autoptr (GBytes) old_exif = kind == JPEG ? image_get_blob (image, VIPS_META_EXIF_NAME) : NULL,
                     exif = old_exif ? exif_update (old_exif, info.width, info.height) : NULL;
  g_autoptr (GBytes) plain = compress (image, kind, options);
  g_autoptr (GBytes) file = !plain ? NULL
      : keeps_chunks               ? colours_add_to_png (&colours, plain)
      : exif                       ? exif_put_in_jpeg (exif, plain)
                                   : g_bytes_ref (plain);
  if (!file) {
    image_set_error ("write", path, error);
    return FALSE;
  }
  metadata_note_losses (image, file, formats[kind].name);
  return kind == TIFF ? stage_tiff (image, file, staging, path, error)
                      : staging_add_bytes (staging, path, file, error);
}
