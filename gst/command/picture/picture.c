/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/picture/picture.h"

#include "command/base/error.h"
#include "command/base/files.h"
#include "command/base/report.h"
#include "command/picture/chunks.h"
#include "command/picture/exr.h"
#include "command/picture/markers.h"
#include "command/picture/metadata.h"
#include "command/picture/numpy.h"

static gboolean
starts_with (GBytes *file, const char *magic)
{
  return g_bytes_get_size (file) >= strlen (magic)
      && memcmp (g_bytes_get_data (file, NULL), magic, strlen (magic)) == 0;
}

gboolean
picture_is_readable (GBytes *file)
{
  return exr_is_image (file) || numpy_is_array (file) || image_find_kind (file);
}

/* A PFM starts with its bottom row, which not every libvips knows. */
static gboolean
reads_pfm_upside_down (void)
{
  static const char one_below_zero[] = "Pf\n1 2\n-1.0\n\0\0\x80\x3f\0\0\0";
  g_autoptr (GBytes) file = g_bytes_new (one_below_zero, sizeof one_below_zero);
  g_autoptr (VipsImage) image = image_open (file, "", NULL);
  g_autofree float *values = image ? vips_image_write_to_memory (image, NULL) : NULL;

  return values && values[0] != 0;
}

/* libvips does not see a PNG's EXIF if that comes after the pixels. */
static int
find_orientation (GBytes *file, VipsImage *header)
{
  for (Chunks chunk = chunks_begin (file); chunks_next (&chunk);) {
    if (chunks_is (&chunk, "eXIf") || (chunk.keyword && !chunks_is_plain_text (&chunk))) {
      g_auto (Metadata) metadata = metadata_read (file, header);

      return metadata_get_orientation (&metadata);
    }
  }
  return vips_image_get_orientation (header);
}

static gboolean
is_raw (GBytes *file, const char *path)
{
  if (g_strcmp0 (image_find_kind (file), "tiff") != 0)
    return FALSE;

  g_auto (Metadata) metadata = metadata_read (file, NULL);
  return metadata_is_of_preview (&metadata) || files_has_suffix (path, ".dng .cr2 .nef .arw .pef");
}

static VipsImage *
load (Picture *self, gboolean is_map, const char *path, GError **error)
{
  static const GstVideoOrientationMethod of_exif[] = { GST_VIDEO_ORIENTATION_IDENTITY,
    GST_VIDEO_ORIENTATION_HORIZ, GST_VIDEO_ORIENTATION_180, GST_VIDEO_ORIENTATION_VERT,
    GST_VIDEO_ORIENTATION_UL_LR, GST_VIDEO_ORIENTATION_90R, GST_VIDEO_ORIENTATION_UR_LL,
    GST_VIDEO_ORIENTATION_90L };
  const int mirrored_down = 4;
  GBytes *file = self->file;

  if (exr_is_image (file))
    return exr_load (is_map, path, error);
  if (!is_map && is_raw (file, path))
    return FAIL_NULL (
        error, "%s is a camera's raw file. Develop it first, into a TIFF or JPEG.", path);

  VipsImage *image =
      numpy_is_array (file) ? numpy_open (file, path, error) : image_open (file, path, error);
  if (!image)
    return NULL;
  self->orientation = find_orientation (file, image);
  self->turn = of_exif[self->orientation - 1];
  return image_load (image,
      (starts_with (file, "Pf") || starts_with (file, "PF")) && reads_pfm_upside_down ()
          ? mirrored_down
          : self->orientation,
      path, error);
}

static gboolean
has_codes (const VipsImage *image)
{
  return image->BandFmt == VIPS_FORMAT_UCHAR || image->BandFmt == VIPS_FORMAT_USHORT;
}

/* To grey or RGB of 8 or 16 bits, perhaps with alpha. */
static gboolean
convert_colours (VipsImage **image)
{
  VipsInterpretation meaning = vips_image_guess_interpretation (*image);
  int top = (*image)->BandFmt == VIPS_FORMAT_UCHAR ? G_MAXUINT8 : G_MAXUINT16,
      white = image_get_int (*image, "ppm-max-value", top);
  VipsImage *next = NULL;

  if (meaning == VIPS_INTERPRETATION_CMYK)
    return image_step (image, &next,
        vips_icc_transform (*image, &next, "srgb", "embedded", TRUE, "input_profile", "cmyk",
            "depth", top == G_MAXUINT8 ? 8 : 16, NULL));
  if (meaning == VIPS_INTERPRETATION_LAB || meaning == VIPS_INTERPRETATION_LABS
      || meaning == VIPS_INTERPRETATION_LABQ)
    return image_step (
        image, &next, vips_colourspace (*image, &next, VIPS_INTERPRETATION_RGB16, NULL));
  if (has_codes (*image) && (white == top || white <= 1))
    return TRUE;
  if (!has_codes (*image))
    report_note ("The picture's values are cut to 16 bits, from 0 to 1.");
  if (meaning == VIPS_INTERPRETATION_scRGB)
    return image_step (image, &next, vips_scRGB2sRGB (*image, &next, "depth", 16, NULL));

  VipsBandFormat format = top == G_MAXUINT8 ? VIPS_FORMAT_UCHAR : VIPS_FORMAT_USHORT;
  return image_step (image, &next,
             vips_linear1 (
                 *image, &next, has_codes (*image) ? (double) top / white : top, 0.5, NULL))
      && image_step (image, &next, vips_cast (*image, &next, format, NULL));
}

/* GStreamer has no grey with alpha, and no deep RGB without. */
static gboolean
arrange_bands (Picture *self)
{
  VipsImage **image = &self->image, *next = NULL;
  g_autoptr (VipsImage) grey = NULL;

  self->is_grey = (*image)->Bands < 3;
  self->has_alpha = (*image)->Bands == 2 || (*image)->Bands >= 4;
  if ((*image)->Bands > 4) {
    report_note ("Only 4 of the picture's %d channels are kept.", (*image)->Bands);
    return image_step (image, &next, vips_extract_band (*image, &next, 0, "n", 4, NULL));
  }
  if ((*image)->Bands == 2)
    return vips_extract_band (*image, &grey, 0, NULL) == 0
        && image_step (
            image, &next, vips_bandjoin ((VipsImage *[]){ grey, grey, *image }, &next, 3, NULL));
  if ((*image)->Bands == 3 && (*image)->BandFmt == VIPS_FORMAT_USHORT)
    return image_step (image, &next, vips_bandjoin_const1 (*image, &next, G_MAXUINT16, NULL));
  return TRUE;
}

/* Makes the loaded image one that can be a sample. */
static gboolean
settle (Picture *self, FloatScale *scale, const char *path, GError **error)
{
  VipsImage *next = NULL;

  if (scale && !has_codes (self->image)) {
    next = floats_to_codes (self->image, scale, path, error);
    if (!image_step (&self->image, &next, 0))
      return FALSE;
  }
  if ((!scale && !convert_colours (&self->image)) || !arrange_bands (self)) {
    image_set_error ("read", path, error);
    return FALSE;
  }
  self->image = image_load (self->image, 1, path, error);
  return self->image != NULL;
}

gboolean
picture_read (Picture *self, GBytes *file, const char *path, FloatScale *scale, GError **error)
{
  const char *kind = image_find_kind (file), *chroma = "";

  *self = (Picture){ .file = g_bytes_ref (file), .orientation = 1 };
  self->image = load (self, scale != NULL, path, error);
  if (!self->image || !settle (self, scale, path, error))
    return FALSE;
  self->n_pages = self->image->Ysize / vips_image_get_page_height (self->image);
  if (g_strcmp0 (kind, "png") == 0)
    self->colours = colours_of_png (file);
  if (g_strcmp0 (kind, "heif") == 0 && !vips_image_get_typeof (self->image, VIPS_META_ICC_NAME))
    self->colours = colours_of_heif (file);
  if (g_strcmp0 (kind, "jpeg") == 0) {
    self->jpeg_quality = markers_estimate_quality (file);
    if (vips_image_get_typeof (self->image, "jpeg-chroma-subsample"))
      vips_image_get_string (self->image, "jpeg-chroma-subsample", &chroma);
    self->has_full_chroma = g_str_has_prefix (chroma, "4:4:4");
  }
  if (scale && image_get_int (self->image, VIPS_META_N_PAGES, 1) > self->n_pages)
    report_note ("%s has several pictures, and only the first is read.", path);
  return TRUE;
}

gboolean
picture_replace_pixels (Picture *self, VipsImage *image, const char *path, GError **error)
{
  g_autoptr (VipsImage) before = self->image;
  g_auto (GStrv) names = vips_image_get_fields (before);

  self->image = image;
  if (!settle (self, NULL, path, error))
    return FALSE;
  self->image->Xres = before->Xres;
  self->image->Yres = before->Yres;
  for (char **name = names; *name; name++) {
    g_auto (GValue) value = G_VALUE_INIT;

    if (g_str_has_suffix (*name, "-data") && vips_image_get (before, *name, &value) == 0)
      vips_image_set (self->image, *name, &value);
  }
  return TRUE;
}

GstSample *
picture_get_page (const Picture *self, int page, const char *path, GError **error)
{
  g_assert (page < self->n_pages);
  return image_to_sample (self->image, page, colours_get_transfer (&self->colours), path, error);
}

GstClockTime
picture_get_page_duration (const Picture *self, int page)
{
  int *delays = NULL, count = 0;

  if (vips_image_get_typeof (self->image, "delay"))
    vips_image_get_array_int (self->image, "delay", &delays, &count);

  /* Browsers show a frame that asks for no time for a tenth of a second. */
  return (delays && page < count && delays[page] > 10 ? delays[page] : 100) * GST_MSECOND;
}

void
picture_clear (Picture *self)
{
  g_clear_object (&self->image);
  g_clear_pointer (&self->file, g_bytes_unref);
  *self = (Picture){ 0 };
}
