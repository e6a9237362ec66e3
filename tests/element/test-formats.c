/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Every format, colorimetry, layout and kind of interlacing, against the reference. */

#include "support/reference.h"
#include "support/rig.h"

#include <math.h>

/* Rounding, plus the error of the curves. */
static double
tolerance (const Picture *picture)
{
  return MAX (0.75, 3e-4 * picture_max_code (picture, 0));
}

static void
assert_matches_lens (const Picture *in, double radius)
{
  g_auto (Plane) disc = shape_disc (radius, radius);
  g_autoptr (Picture) out = blur (in, "quality=exact radius=%g", radius);
  g_autoptr (Picture) wanted = reference_blur (in, &disc, (Exposure){ 0 });

  g_assert_cmpfloat (picture_difference (out, wanted), <, tolerance (in));
}

static void
test_format (gconstpointer format)
{
  const int sizes[][3] = { { 1, 1, 256 }, { 3, 2, 9 }, { 33, 17, 40 }, { 130, 70, 70 } };
  g_autoptr (Picture) in = picture_new (format, 72, 36, "");

  picture_paint_scene (in, 3);
  assert_matches_lens (in, 3.3);

  for (guint i = 0; i < G_N_ELEMENTS (sizes); i++) {
    g_autoptr (Picture) painted = picture_new (format, sizes[i][0], sizes[i][1], "");

    picture_fill (painted, (double[]){ 0.55, 0.45, 0.6, 0.7 });
    g_autoptr (Picture) stored = blur (painted, "radius=0");

    /* GStreamer's own layout of a few packed formats loses samples at odd widths. */
    if (picture_difference (stored, painted) > 0 && sizes[i][0] % 2)
      continue;
    g_autoptr (Picture) out = blur (painted, "radius=%d", sizes[i][2]);
    g_assert_cmpfloat (picture_difference (out, painted), <=, picture_max_code (in, 0) > 4095);
  }
}

static void
test_common_formats_are_offered (void)
{
  const char *const names[] = { "I420", "YV12", "NV12", "NV21", "YUY2", "UYVY", "Y42B", "Y444",
    "A420", "AYUV", "RGB", "BGR", "RGBx", "BGRx", "xRGB", "xBGR", "RGBA", "BGRA", "ARGB", "ABGR",
    "GBR", "GRAY8", "GRAY16_LE", "I420_10LE", "I422_10LE", "Y444_10LE", "P010_10LE", "v210",
    "ARGB64", "RGBA64_LE" };
  g_autoptr (Rig) rig = rig_new ("");

  for (guint i = 0; i < G_N_ELEMENTS (names); i++) {
    g_autoptr (Picture) picture = picture_new (names[i], 16, 16, "");
    g_autoptr (GstCaps) caps = gst_video_info_to_caps (&picture->info);

    g_assert_true (gst_pad_peer_query_accept_caps (rig->harness->srcpad, caps));
  }
}

static void
test_colorimetry (void)
{
  const char *const formats[] = { "I420", "I420_10LE", "Y444_16LE" };
  g_autoptr (GTypeClass) transfers = g_type_class_ref (GST_TYPE_VIDEO_TRANSFER_FUNCTION);
  const GEnumClass *values = (const GEnumClass *) transfers;

  for (guint i = 0; i < values->n_values; i++) {
    for (guint f = 0; f < G_N_ELEMENTS (formats); f++) {
      g_autoptr (Picture) in = picture_new (formats[f], 40, 30, "");

      in->info.colorimetry =
          (GstVideoColorimetry){ 1 + (i + f) % 2, GST_VIDEO_COLOR_MATRIX_FCC + i % 5,
            values->values[i].value, GST_VIDEO_COLOR_PRIMARIES_BT709 };
      g_test_message ("%s", values->values[i].value_nick);
      picture_paint_scene (in, i);
      assert_matches_lens (in, 2.5);
    }
  }
}

static void
test_chroma_siting (void)
{
  const char *const sites[] = { "chroma-site=jpeg", "chroma-site=mpeg2", "chroma-site=cosited" };

  for (guint i = 0; i < G_N_ELEMENTS (sites); i++) {
    g_autoptr (Picture) in = picture_new ("I420", 101, 67, sites[i]);
    g_auto (Plane) disc = shape_disc (9, 9);

    picture_paint_scene (in, 5);
    assert_matches_lens (in, 2);

    g_autoptr (Picture) reduced = blur (in, "radius=9");
    g_autoptr (Picture) wanted = reference_blur (in, &disc, (Exposure){ 0 });
    g_assert_cmpfloat (picture_psnr (reduced, wanted), >, 52);
  }
}

/* Below `exact`, 8-bit video is decoded in integers. At this radius nothing else differs. */
static void
test_eight_bits_in_integers (void)
{
  const char *const cases[][2] = { { "I420", "colorimetry=bt709,chroma-site=mpeg2" },
    { "NV21", "colorimetry=bt601,chroma-site=jpeg" }, { "YUV9", "" },
    { "UYVY", "colorimetry=1:6:7:0" }, { "Y444", "colorimetry=smpte240m" }, { "xBGR", "" },
    { "RGB", "colorimetry=2:1:5:1" }, { "GRAY8", "" } };
  g_auto (Plane) disc = shape_disc (2, 2);

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (Picture) in = picture_new (cases[i][0], 203, 45, cases[i][1]);

    g_test_message ("%s %s", cases[i][0], cases[i][1]);
    picture_paint_scene (in, i);
    g_autoptr (Picture) out = blur (in, "radius=2");
    g_autoptr (Picture) wanted = reference_blur (in, &disc, (Exposure){ 0 });
    g_assert_cmpfloat (picture_difference (out, wanted), <, 0.85);
  }
}

static void
test_every_grey_comes_back (void)
{
  const char *const formats[] = { "GRAY8", "BGRx", "I420" };

  for (guint f = 0; f < G_N_ELEMENTS (formats); f++) {
    g_autoptr (Picture) in = picture_new (formats[f], 64, 48, "");
    g_autoptr (Rig) rig = rig_new ("radius=40");
    gboolean is_yuv = GST_VIDEO_INFO_IS_YUV (&in->info);

    for (int code = is_yuv ? 16 : 0; code <= (is_yuv ? 235 : 255); code++) {
      double level = code / 255.0, chroma = is_yuv ? 128 / 255.0 : level;

      picture_fill (in, (double[]){ level, chroma, chroma, 1 });
      g_autoptr (Picture) out = rig_blur (rig, in);
      g_assert_cmpfloat (picture_difference (out, in), ==, 0);
    }
  }
}

/* At radius 0 too, since downstream here has not said that it reads video meta. */
static void
test_strides (void)
{
  const char *const formats[] = { "I420", "YUY2", "BGRx", "P010_10LE" };

  for (guint i = 0; i < 4 * G_N_ELEMENTS (formats); i++) {
    g_autoptr (Picture) in = picture_new (formats[i / 4], 45, 22, "");
    g_autoptr (Rig) rig = rig_new (i & 1 ? "radius=5" : "radius=0");

    picture_paint_scene (in, i);
    g_autoptr (Picture) plain = rig_blur (rig, in);
    g_assert_cmpint (gst_harness_push (rig->harness,
                         picture_to_buffer_as (in, (Layout){ i & 2 ? 13 : 7, !(i & 2) })),
        ==, GST_FLOW_OK);
    g_autoptr (GstBuffer) buffer = gst_harness_pull (rig->harness);
    g_autoptr (GstBuffer) bare = gst_buffer_copy_region (buffer, GST_BUFFER_COPY_MEMORY, 0, -1);
    g_autoptr (Picture) out = picture_from_buffer (&in->info, bare);
    g_assert_cmpfloat (picture_difference (out, plain), <=, i & 1);
  }
}

/* Its stride of 84 bytes is one short of whole pairs of pixels. */
static void
test_odd_uyvp_stays_in_its_buffer (void)
{
  g_autoptr (Picture) in = picture_new ("UYVP", 33, 2, "");
  g_autoptr (Rig) rig = rig_new ("radius=3");
  g_autofree guint8 *bytes = g_malloc (in->info.size);

  picture_fill (in, (double[4]){ 0.5, 0.45, 0.5 });
  g_autoptr (GstBuffer) packed = picture_to_buffer (in);
  g_assert_cmpuint (gst_buffer_extract (packed, 0, bytes, in->info.size), ==, in->info.size);
  rig_guard_output (rig);
  rig_use_caps_of (rig, in);

  for (int round = 0; round < 3; round++) {
    GstBuffer *exact = gst_buffer_new ();

    gst_buffer_append_memory (exact, guarded_memory_new (in->info.size));
    gst_buffer_fill (exact, 0, bytes, in->info.size);
    g_autoptr (GstBuffer) out = gst_harness_push_and_pull (rig->harness, exact);
    g_assert_cmpint (gst_buffer_memcmp (out, 0, bytes, in->info.size), ==, 0);
  }
}

static Picture *
field_of (const Picture *frame, int parity)
{
  Picture *field = picture_new (GST_VIDEO_INFO_NAME (&frame->info), frame->info.width,
      (frame->info.height + 1 - parity) / 2, "");

  for (int c = 0; c < field->n_components; c++) {
    Plane *plane = &field->components[c];

    for (int y = 0; y < plane->height; y++)
      memcpy (plane_at (plane, 0, y), plane_at (&frame->components[c], 0, 2 * y + parity),
          plane->width * sizeof (double));
  }
  return field;
}

static void
assert_blurred_by_field (const Picture *in, const Picture *out, double radius, double least_psnr)
{
  g_auto (Plane) oval = shape_disc (radius, radius / 2);

  for (int parity = 0; parity < 2; parity++) {
    g_autoptr (Picture) field = field_of (in, parity);
    g_autoptr (Picture) got = field_of (out, parity);
    g_autoptr (Picture) wanted = reference_blur (field, &oval, (Exposure){ 0 });

    g_assert_cmpfloat (picture_psnr (got, wanted), >, least_psnr);
  }
}

static void
test_interleaved (void)
{
  const char *const formats[] = { "RGB", "v210", "I420", "I420_10BE" };

  for (guint i = 0; i < G_N_ELEMENTS (formats); i++) {
    g_autoptr (Picture) in =
        picture_new (formats[i], 60, i < 2 ? 47 : 48, "interlace-mode=interleaved");

    picture_paint_scene (in, i);
    for (int y = 1; y < in->info.height; y += 2) {
      for (int x = 0; x < 30; x++)
        *plane_at (in->components, x, y) = round (0.7 * picture_max_code (in, 0));
    }
    g_autoptr (Picture) out = blur (in, "radius=8 quality=exact");
    assert_blurred_by_field (in, out, 8, 56);
  }

  for (int height = 1; height < 8; height++) {
    g_autoptr (Picture) flat = picture_new ("I420", 8, height, "interlace-mode=interleaved");

    picture_fill (flat, (double[4]){ 0.5, 0.4, 0.6 });
    g_autoptr (Picture) out = blur (flat, "radius=8");
    g_assert_cmpfloat (picture_difference (out, flat), ==, 0);
  }
}

static void
test_mixed (void)
{
  g_autoptr (Picture) in = picture_new ("RGB", 60, 48, "interlace-mode=mixed");
  g_autoptr (Rig) rig = rig_new ("radius=8 quality=exact");
  g_auto (Plane) disc = shape_disc (8, 8);

  picture_paint_scene (in, 1);
  GstBuffer *fields = picture_to_buffer (in);
  GST_BUFFER_FLAG_SET (fields, GST_VIDEO_BUFFER_FLAG_INTERLACED);
  g_autoptr (Picture) interlaced = rig_blur_buffer (rig, in, fields);
  g_autoptr (Picture) progressive = rig_blur (rig, in);
  g_autoptr (Picture) wanted = reference_blur (in, &disc, (Exposure){ 0 });

  assert_blurred_by_field (in, interlaced, 8, 56);
  g_assert_cmpfloat (picture_difference (progressive, wanted), <, 0.7);
}

static void
test_alternate (void)
{
  g_autoptr (Picture) in = picture_new ("RGB", 60, 48, "interlace-mode=alternate");
  g_auto (Plane) oval = shape_disc (8, 4);

  picture_paint_scene (in, 1);
  g_autoptr (Picture) out = blur (in, "radius=8 quality=exact");
  g_autoptr (Picture) wanted = reference_blur (in, &oval, (Exposure){ 0 });
  g_assert_cmpfloat (picture_difference (out, wanted), <, 0.7);
}

static void
add_a_test_for_each_format (void)
{
  g_autoptr (Rig) rig = rig_new ("");
  g_autoptr (GstCaps) caps = gst_pad_peer_query_caps (rig->harness->srcpad, NULL);
  const GValue *formats = gst_structure_get_value (gst_caps_get_structure (caps, 0), "format");

  for (guint i = 0; i < gst_value_list_get_size (formats); i++) {
    const char *name = g_intern_string (g_value_get_string (gst_value_list_get_value (formats, i)));
    g_autofree char *path = g_strconcat ("/formats/each/", name, NULL);

    g_test_add_data_func (path, name, test_format);
  }
}

int
main (int argc, char **argv)
{
  rig_init_tests (&argc, &argv);
  g_test_add_func ("/formats/common-formats-are-offered", test_common_formats_are_offered);
  g_test_add_func ("/formats/colorimetry", test_colorimetry);
  g_test_add_func ("/formats/eight-bits-in-integers", test_eight_bits_in_integers);
  g_test_add_func ("/formats/every-grey-comes-back", test_every_grey_comes_back);
  g_test_add_func ("/formats/chroma-siting", test_chroma_siting);
  g_test_add_func ("/formats/strides", test_strides);
  g_test_add_func ("/formats/odd-uyvp-stays-in-its-buffer", test_odd_uyvp_stays_in_its_buffer);
  g_test_add_func ("/formats/interleaved", test_interleaved);
  g_test_add_func ("/formats/mixed", test_mixed);
  g_test_add_func ("/formats/alternate", test_alternate);
  add_a_test_for_each_format ();
  return g_test_run ();
}
