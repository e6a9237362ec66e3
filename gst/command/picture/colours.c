/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/picture/colours.h"

#include "command/picture/chunks.h"

#include <lcms2.h>
#include <libavutil/intreadwrite.h>
#include <libheif/heif.h>
#include <math.h>

static const Colours srgb = { .xy = { { 0.3127, 0.329 }, { 0.64, 0.33 }, { 0.3, 0.6 },
                                  { 0.15, 0.06 } } };

static gboolean
differs_from_srgb (const Colours *self)
{
  gboolean differs = self->gamma > 0 && fabs (self->gamma - 2.2) > 0.05;

  for (int i = 0; i < 8; i++)
    differs |= fabs (self->xy[i / 2][i % 2] - srgb.xy[i / 2][i % 2]) > 0.005;
  return differs;
}

Colours
colours_of_png (GBytes *file)
{
  Colours self = srgb;
  gboolean is_overruled = FALSE;

  for (Chunks chunk = chunks_begin (file); chunks_next (&chunk) && !chunks_is (&chunk, "IDAT");) {
    is_overruled |= chunks_is (&chunk, "sRGB iCCP");
    if (chunks_is (&chunk, "gAMA") && chunk.size == 4 && AV_RB32 (chunk.data) > 0)
      self.gamma = 1e5 / AV_RB32 (chunk.data);
    for (gsize i = 0; chunks_is (&chunk, "cHRM") && chunk.size == 32 && i < 8; i++)
      self.xy[i / 2][i % 2] = AV_RB32 (chunk.data + 4 * i) / 1e5;
  }
  self.is_special = !is_overruled && differs_from_srgb (&self);
  return self;
}

Colours
colours_of_video (const GstVideoColorimetry *colorimetry)
{
  const GstVideoColorPrimariesInfo *own =
      gst_video_color_primaries_get_info (colorimetry->primaries);
  Colours self = srgb;

  /* Those of standard definition are often only a guess, and near enough. */
  if (colorimetry->primaries == GST_VIDEO_COLOR_PRIMARIES_BT2020
      || colorimetry->primaries == GST_VIDEO_COLOR_PRIMARIES_SMPTEEG432
      || colorimetry->primaries == GST_VIDEO_COLOR_PRIMARIES_SMPTERP431)
    self = (Colours){ .xy = { { own->Wx, own->Wy }, { own->Rx, own->Ry }, { own->Gx, own->Gy },
                          { own->Bx, own->By } } };
  self.gamma = colorimetry->transfer == GST_VIDEO_TRANSFER_GAMMA10;
  self.is_special = differs_from_srgb (&self);
  self.is_hdr = colorimetry->transfer == GST_VIDEO_TRANSFER_SMPTE2084
      || colorimetry->transfer == GST_VIDEO_TRANSFER_ARIB_STD_B67;
  return self;
}

Colours
colours_of_heif (GBytes *file)
{
  struct heif_context *context = heif_context_alloc ();
  struct heif_image_handle *handle = NULL;
  struct heif_color_profile_nclx *codes = NULL;
  Colours self = srgb;

  if (heif_context_read_from_memory_without_copy (
          context, g_bytes_get_data (file, NULL), g_bytes_get_size (file), NULL)
              .code
          == heif_error_Ok
      && heif_context_get_primary_image_handle (context, &handle).code == heif_error_Ok
      && heif_image_handle_get_nclx_color_profile (handle, &codes).code == heif_error_Ok) {
    self = colours_of_video (&(GstVideoColorimetry){
        .transfer = gst_video_transfer_function_from_iso (codes->transfer_characteristics),
        .primaries = gst_video_color_primaries_from_iso (codes->color_primaries) });
    heif_nclx_color_profile_free (codes);
  }
  heif_image_handle_release (handle);
  heif_context_free (context);
  return self;
}

GstVideoTransferFunction
colours_get_transfer (const Colours *self)
{
  if (!self->is_special || self->gamma == 0 || fabs (self->gamma - 2.2) < 0.3)
    return GST_VIDEO_TRANSFER_UNKNOWN;
  return self->gamma < 1.4 ? GST_VIDEO_TRANSFER_GAMMA10
      : self->gamma < 2.2  ? GST_VIDEO_TRANSFER_GAMMA18
                           : GST_VIDEO_TRANSFER_GAMMA28;
}

GBytes *
colours_to_profile (const Colours *self, gboolean is_grey)
{
  static const double srgb_curve[] = { 2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045 };
  const double (*xy)[2] = self->xy;
  const cmsCIExyY white = { xy[0][0], xy[0][1], 1 };
  const cmsCIExyYTRIPLE primaries = { { xy[1][0], xy[1][1], 1 }, { xy[2][0], xy[2][1], 1 },
    { xy[3][0], xy[3][1], 1 } };
  cmsToneCurve *curve = self->gamma > 0 ? cmsBuildGamma (NULL, self->gamma)
                                        : cmsBuildParametricToneCurve (NULL, 4, srgb_curve);
  cmsHPROFILE profile = !curve ? NULL
      : is_grey
      ? cmsCreateGrayProfile (&white, curve)
      : cmsCreateRGBProfile (&white, &primaries, (cmsToneCurve *[]){ curve, curve, curve });
  cmsUInt32Number size = 0;
  GBytes *bytes = NULL;

  if (profile && cmsSaveProfileToMem (profile, NULL, &size)) {
    gpointer data = g_malloc (size);

    cmsSaveProfileToMem (profile, data, &size);
    bytes = g_bytes_new_take (data, size);
  }
  if (profile)
    cmsCloseProfile (profile);
  cmsFreeToneCurve (curve);
  return bytes;
}
