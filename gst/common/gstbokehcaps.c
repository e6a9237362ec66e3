/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "common/gstbokehcaps.h"

#include "bokeh.h"

/* GStreamer's packers for some later tiled formats do not undo each other, so these are named. */
static gboolean
has_usable_tiles (const GstVideoFormatInfo *finfo)
{
  static const char *const usable[] = { "NV12_64Z32", "NV12_4L4", "NV12_32L32", "NV12_16L32S",
    "NV12_8L128", "NV12_10BE_8L128", "NV12_10LE40_4L4", NULL };

  return !GST_VIDEO_FORMAT_INFO_IS_TILED (finfo) || g_strv_contains (usable, finfo->name);
}

/* Floats have a depth of 32, or say so in their names. */
static gboolean
has_whole_codes (const GstVideoFormatInfo *finfo)
{
  for (guint c = 0; c < finfo->n_components; c++) {
    if (finfo->depth[c] > 16)
      return FALSE;
  }
  return !strstr (finfo->name, "F16");
}

static gboolean
can_blur (const GstVideoFormatInfo *finfo)
{
  GstVideoFormat unpacked = finfo->unpack_format;

  /* A palette cannot hold the colours of a blur. */
  return finfo->unpack_func && finfo->pack_func && finfo->pack_lines == 1
      && !GST_VIDEO_FORMAT_INFO_HAS_PALETTE (finfo) && has_usable_tiles (finfo)
      && has_whole_codes (finfo)
      && (unpacked == GST_VIDEO_FORMAT_AYUV || unpacked == GST_VIDEO_FORMAT_AYUV64
          || unpacked == GST_VIDEO_FORMAT_ARGB || unpacked == GST_VIDEO_FORMAT_ARGB64);
}

GstCaps *
gst_bokeh_caps_of_maps (void)
{
  guint n_all, n_formats = 0;
  const GstVideoFormat *all = gst_video_formats_raw (&n_all);
  g_autofree GstVideoFormat *formats = g_new (GstVideoFormat, n_all);

  for (guint i = 0; i < n_all; i++) {
    if (can_blur (gst_video_format_get_info (all[i])))
      formats[n_formats++] = all[i];
  }

  GstCaps *caps = gst_video_make_raw_caps (formats, n_formats);
  gst_caps_set_simple (caps, "width", GST_TYPE_INT_RANGE, 1, BOKEH_MAX_SIZE, "height",
      GST_TYPE_INT_RANGE, 1, BOKEH_MAX_SIZE, NULL);

  return caps;
}

GstCaps *
gst_bokeh_caps_of_frames (void)
{
  GstCaps *caps = gst_bokeh_caps_of_maps ();
  GstStructure *fields = gst_structure_copy (gst_caps_get_structure (caps, 0));

  gst_structure_set (fields, "interlace-mode", G_TYPE_STRING, "alternate", NULL);
  gst_caps_append_structure_full (
      caps, fields, gst_caps_features_from_string (GST_CAPS_FEATURE_FORMAT_INTERLACED));
  return caps;
}
