/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "support/random.h"

#include <math.h>

static const GstVideoFormatInfo *
random_format (GRand *random)
{
  g_autoptr (GstElement) element =
      gst_object_ref_sink (gst_element_factory_make ("bokehblur", NULL));
  g_autoptr (GstCaps) caps =
      gst_pad_template_get_caps (gst_element_get_pad_template (element, "depth"));
  const GValue *all = gst_structure_get_value (gst_caps_get_structure (caps, 0), "format");
  const char *const common[] = { "I420", "NV12", "YUY2", "BGRx", "RGBA", "P010_10LE", "GRAY8",
    "GRAY16_LE" };

  /* GStreamer's packers for complex formats, which the tests depend on, do not take every size. */
  for (;;) {
    const char *name = g_rand_boolean (random)
        ? RANDOM_ITEM (random, common)
        : g_value_get_string (gst_value_list_get_value (
            all, g_rand_int_range (random, 0, (int) gst_value_list_get_size (all))));
    const GstVideoFormatInfo *finfo =
        gst_video_format_get_info (gst_video_format_from_string (name));

    if (!GST_VIDEO_FORMAT_INFO_IS_TILED (finfo) && !(finfo->flags & GST_VIDEO_FORMAT_FLAG_COMPLEX))
      return finfo;
  }
}

static int
random_side (GRand *random, int largest)
{
  return g_rand_int_range (random, 1, g_rand_int_range (random, 0, 4) ? largest + 1 : 6);
}

Picture *
random_picture (GRand *random, int largest_side, gboolean is_tall)
{
  const char *const colorimetries[] = { "bt601", "bt709", "bt2020", "bt2100-pq", "bt2100-hlg",
    "1:4:7:1" };
  const char *const rgb_colorimetries[] = { "sRGB", "1:1:1:1", "1:1:4:1", "1:1:14:7" };
  const char *const sites[] = { "mpeg2", "jpeg", "cosited" },
                    *const aspects[] = { "1/1", "1/1", "1/1", "16/15", "1/2" };
  const char *const modes[] = { "progressive", "progressive", "interleaved" };
  const GstVideoFormatInfo *finfo = random_format (random);
  gboolean is_yuv = GST_VIDEO_FORMAT_INFO_IS_YUV (finfo);
  int width = random_side (random, largest_side), height = random_side (random, largest_side);
  g_autoptr (GString) fields = g_string_new ("");

  if (is_tall) {
    width = 32 + width / 2;
    height += 720;
  }
  g_string_append_printf (fields, "colorimetry=(string)%s",
      is_yuv ? RANDOM_ITEM (random, colorimetries) : RANDOM_ITEM (random, rgb_colorimetries));
  g_string_append_printf (fields, ",pixel-aspect-ratio=%s", RANDOM_ITEM (random, aspects));
  if (is_yuv)
    g_string_append_printf (fields, ",chroma-site=%s", RANDOM_ITEM (random, sites));

  /* GStreamer 1.22 packs the last chroma of an odd NV61 row the wrong way round. */
  if (finfo->format == GST_VIDEO_FORMAT_NV61)
    width = GST_ROUND_UP_2 (width);

  /* Each field needs whole rows of chroma for the tests to pack it. */
  const char *mode = RANDOM_ITEM (random, modes);
  if (g_str_equal (mode, "interleaved") && finfo->h_sub[1] > 0)
    height = GST_ROUND_UP_N (height, 2 << finfo->h_sub[1]);
  g_string_append_printf (fields, ",interlace-mode=%s", mode);
  return picture_new (finfo->name, width, height, fields->str);
}

Picture *
random_map (GRand *random)
{
  const char *format = random_format (random)->name;
  int width = random_side (random, 120), height = random_side (random, 120);
  Picture *map = picture_new (format, width, height, "");

  picture_paint_scene (map, g_rand_int (random));
  return map;
}

static double
random_number (GRand *random, double least, double most, double usual)
{
  int kind = g_rand_int_range (random, 0, 10);

  return kind == 0 ? least
      : kind == 1  ? most
      : kind < 5   ? usual
                   : least + (most - least) * pow (g_rand_double (random), 2);
}

char *
random_setting (GRand *random, GParamSpec *pspec)
{
  const char *const profiles[] = { "<1.0>", "<0.2,1.0>", "<0.0,0.0,1.0>", "<1.0,0.0,0.5,0.0>" };
  char number[G_ASCII_DTOSTR_BUF_SIZE];
  const char *value = number;

  if (G_IS_PARAM_SPEC_DOUBLE (pspec)) {
    const GParamSpecDouble *range = G_PARAM_SPEC_DOUBLE (pspec);

    g_ascii_dtostr (number, sizeof number,
        random_number (random, range->minimum, range->maximum, range->default_value));
  } else if (G_IS_PARAM_SPEC_UINT (pspec)) {
    const GParamSpecUInt *range = G_PARAM_SPEC_UINT (pspec);

    g_snprintf (number, sizeof number, "%.0f",
        random_number (random, range->minimum, MIN (range->maximum, 300), range->default_value));
  } else if (G_IS_PARAM_SPEC_ENUM (pspec)) {
    const GEnumClass *values = G_PARAM_SPEC_ENUM (pspec)->enum_class;

    value = values
                ->values[g_rand_int_range (random, 0, 3)
                        ? g_rand_int_range (random, 0, (int) values->n_values)
                        : 0]
                .value_nick;
  } else if (G_IS_PARAM_SPEC_BOOLEAN (pspec)) {
    value = g_rand_boolean (random) ? "true" : "false";
  } else if (G_IS_PARAM_SPEC_UINT64 (pspec)) {
    value = g_rand_boolean (random) ? "0" : "5000000";
  } else {
    value =
        G_IS_PARAM_SPEC_STRING (pspec) ? "'" APERTURE_PICTURE "'" : RANDOM_ITEM (random, profiles);
  }
  return g_strconcat (pspec->name, "=", value, NULL);
}

static int
compare_names (gconstpointer a, gconstpointer b)
{
  return strcmp ((*(GParamSpec *const *) a)->name, (*(GParamSpec *const *) b)->name);
}

GPtrArray *
list_writable_properties (void)
{
  g_autoptr (GstElement) element =
      gst_object_ref_sink (gst_element_factory_make ("bokehblur", NULL));
  guint count;
  g_autofree GParamSpec **all =
      g_object_class_list_properties (G_OBJECT_GET_CLASS (element), &count);
  GPtrArray *writable = g_ptr_array_new ();

  for (guint i = 0; i < count; i++) {
    if (all[i]->owner_type == G_OBJECT_TYPE (element) && all[i]->flags & G_PARAM_WRITABLE)
      g_ptr_array_add (writable, all[i]);
  }
  g_ptr_array_sort (writable, compare_names);
  return writable;
}
