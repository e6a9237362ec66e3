/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/picture/write.h"

#include "command/base/error.h"
#include "command/base/files.h"
#include "command/base/report.h"
#include "command/picture/chunks.h"
#include "command/picture/contents.h"
#include "command/picture/metadata.h"
#include "common/gstbokehorientation.h"

#include <errno.h>

typedef enum {
  PNG,
  JPEG,
  WEBP,
  TIFF,
  AVIF
} Kind;

static const struct {
  const char *suffixes, *name;
  int bits;
  int quality; /* at which a smooth blur shows no blocks; 0 if it loses nothing */
} formats[] = {
  [PNG] = { ".png", "PNG", 16, 0 },
  [JPEG] = { ".jpg .jpeg", "JPEG", 8, 92 },
  [WEBP] = { ".webp", "WebP", 8, 90 },
  [TIFF] = { ".tif .tiff", "TIFF", 16, 0 },
  [AVIF] = { ".avif", "AVIF", 12, 75 },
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

/* What is still true of the result. */
static Metadata
prepare_metadata (const PictureOptions *options, VipsImage *result, Kind kind)
{
  const Picture *original = options->original;

  if (!original->file)
    return (Metadata){ 0 };

  Metadata metadata = metadata_read (original->file, original->image);
  /* libheif turns the pixels itself, and EXIF says how they were stored. */
  int orientation = g_strcmp0 (image_find_kind (original->file), "heif") == 0
      ? metadata_get_orientation (&metadata)
      : original->orientation;

  metadata_prune (&metadata, options->strips);
  metadata_turn (&metadata, orientation, result->Xsize, result->Ysize);
  if (kind != PNG)
    metadata_adopt_credits (&metadata, original->image);
  return metadata;
}

static void
set_profile (VipsImage *image, Kind kind, const Picture *original, const Colours *colours)
{
  gboolean keeps_chunks = kind == PNG && chunks_begin (original->file).file;
  g_autoptr (GBytes) profile = colours->is_special && !keeps_chunks
      ? colours_to_profile (colours, image->Bands < 3)
      : image_get_blob (original->image, VIPS_META_ICC_NAME);

  image_set_blob (image, VIPS_META_ICC_NAME, profile);
}

/* The whole file, with its metadata. */
static GBytes *
encode (
    VipsImage *image, Kind kind, const PictureOptions *options, const char *path, GError **error)
{
  const Picture *original = options->original;
  g_auto (Metadata) metadata = prepare_metadata (options, image, kind);
  /* Older versions of gexiv2 would put a PNG's EXIF into a text, where few programs look. */
  g_autoptr (GBytes) exif = kind == PNG ? metadata_take_exif (&metadata) : NULL;

  if (kind == AVIF)
    metadata_give_to_image (&metadata, image);

  g_autoptr (GBytes) plain = compress (image, kind, options);
  if (!plain) {
    image_set_error ("write", path, error);
    return NULL;
  }

  g_autoptr (GBytes) tagged =
      kind == AVIF ? g_bytes_ref (plain) : metadata_embed (&metadata, plain);
  GBytes *file = tagged && kind == PNG
      ? chunks_carry (tagged,
          &(ChunkSources){ original->file, exif,
              gst_bokeh_orientation_get_turn (original->turn).transposes, options->strips })
      : g_steal_pointer (&tagged);
  return file ? file : FAIL_NULL (error, "Could not write %s: %s.", path, g_strerror (errno));
}

static void
check_result (GBytes *file, Kind kind, const PictureOptions *options)
{
  g_autoptr (Inventory) had = options->original->file
      ? picture_list_contents (options->original->file, options->strips)
      : NULL;
  g_autoptr (Inventory) has =
      had && !inventory_is_empty (had) ? picture_list_contents (file, FALSE) : NULL;

  if (has)
    inventory_report_losses (had, has, formats[kind].name);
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
  g_autoptr (VipsImage) image = arrange (frame, kind, options, path, error);

  if (!image)
    return FALSE;
  note_losses (frame, kind, options, &colours);
  set_profile (image, kind, original, &colours);

  g_autoptr (GBytes) file = encode (image, kind, options, path, error);
  if (!file)
    return FALSE;
  check_result (file, kind, options);
  return staging_add_bytes (staging, path, file, error);
}
