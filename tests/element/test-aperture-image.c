/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Apertures and maps, from pictures as people save them. */

#include "support/reference.h"
#include "support/rig.h"

#include <glib/gstdio.h>

typedef struct {
  const char *format, *encoder; /* no format stands for a palette */
  int unit;
} File;

static const File files[] = { { "GRAY8", "pngenc", 1 }, { "RGBA", "pngenc", 9 },
  { "RGB", "pngenc", 5 }, { "GRAY16_BE", "pngenc", 140 }, { "GRAY8", "jpegenc", 16 },
  { NULL, "pngenc", 1 } };

/* An L, twice as tall as it is wide. */
static double
letter (double x, double y, gconstpointer unused)
{
  return ABS (x) < 0.5 && ABS (y) < 1 && (x < -0.25 || y > 0.5);
}

static double
turned_letter (double x, double y, gconstpointer unused)
{
  return letter (y, -x, NULL);
}

/* Returns the path of a new file, or NULL if the encoder is not installed. */
static char *
save (const Picture *picture, const char *encoder)
{
  g_autoptr (GstElementFactory) factory = gst_element_factory_find (encoder);
  GstMapInfo map;
  char *path;

  if (!factory) {
    g_test_skip ("The picture codecs of gst-plugins-good are missing");
    return NULL;
  }

  GstHarness *harness = gst_harness_new (encoder);
  gst_harness_set_src_caps (harness, gst_video_info_to_caps (&picture->info));
  g_autoptr (GstBuffer) file = gst_harness_push_and_pull (harness, picture_to_buffer (picture));
  g_assert_true (g_close (g_file_open_tmp ("aperture é XXXXXX", &path, NULL), NULL));
  g_assert_true (gst_buffer_map (file, &map, GST_MAP_READ));
  g_assert_true (g_file_set_contents (path, (char *) map.data, (gssize) map.size, NULL));
  gst_buffer_unmap (file, &map);
  gst_harness_teardown (harness);
  return path;
}

static char *
save_letter (const char *format, const char *encoder, int unit)
{
  const double white[] = { 1, 1, 1, 1 };
  g_autoptr (Picture) picture = picture_new (format, 4 * unit, 8 * unit, "");

  if (picture->n_components == 4)
    picture_fill (picture, (double[]){ 1, 1, 1, 0 });
  picture_paint (picture, (GstVideoRectangle){ 0, 0, unit, 8 * unit }, white);
  picture_paint (picture, (GstVideoRectangle){ 0, 6 * unit, 4 * unit, 2 * unit }, white);
  return save (picture, encoder);
}

static void
append_chunk (GByteArray *file, const char *type_and_data, guint length)
{
  guint32 size = GUINT32_TO_BE (length - 4), crc = G_MAXUINT32;

  for (guint i = 0; i < 8 * length; i++)
    crc = crc >> 1 ^ ((crc ^ (guint8) type_and_data[i / 8] >> i % 8) & 1) * 0xedb88320;
  crc = GUINT32_TO_BE (~crc);
  g_byte_array_append (file, (guint8 *) &size, 4);
  g_byte_array_append (file, (const guint8 *) type_and_data, length);
  g_byte_array_append (file, (guint8 *) &crc, 4);
}

/* GStreamer writes no palettes. This is the letter as 4 x 8 one-bit indices, where 0 is white, in
 * one stored block: its header and length, eight rows that each start with filter 0, and their
 * checksum. */
static char *
save_letter_with_palette (void)
{
  static const char header[] = "IHDR\0\0\0\4\0\0\0\10\1\3\0\0\0",
                    palette[] = "PLTE\377\377\377\0\0\0",
                    pixels[] = "IDAT\x78\1\1\20\0\357\377"
                               "\0\x70\0\x70\0\x70\0\x70\0\x70\0\x70\0\0\0\0"
                               "\x1a\x50\x02\xa1";
  g_autoptr (GByteArray) file =
      g_byte_array_append (g_byte_array_new (), (const guint8 *) "\x89PNG\r\n\x1a\n", 8);
  char *path;

  append_chunk (file, header, sizeof header - 1);
  append_chunk (file, palette, sizeof palette - 1);
  append_chunk (file, pixels, sizeof pixels - 1);
  append_chunk (file, "IEND", 4);
  g_assert_true (g_close (g_file_open_tmp ("palette é XXXXXX", &path, NULL), NULL));
  g_assert_true (g_file_set_contents (path, (char *) file->data, file->len, NULL));
  return path;
}

static char *
save_as (const File *file)
{
  return file->format ? save_letter (file->format, file->encoder, file->unit)
                      : save_letter_with_palette ();
}

static void
test_is_followed (void)
{
  g_auto (Plane) upright = shape_covered (letter, NULL, 11, 11, 1);
  g_auto (Plane) turned = shape_covered (turned_letter, NULL, 11, 11, 1);

  for (guint i = 0; i < G_N_ELEMENTS (files); i++) {
    g_autofree char *path = save_as (&files[i]);

    if (!path)
      return;
    g_auto (Plane) got =
        impulse_response (12, "", "kernel=image radius=11 'aperture-location=%s'", path);
    g_auto (Plane) by_fft = impulse_response (
        12, "", "kernel=image radius=11 rotation=90 method=fft 'aperture-location=%s'", path);
    g_assert_cmpfloat (shape_misplaced (&got, &upright), <, 0.01);
    g_assert_cmpfloat (shape_misplaced (&by_fft, &turned), <, 0.01);
    g_remove (path);
  }
}

/* Straight from the decoder, as the mask of a picture: its left quarter stays sharp. */
static void
test_serves_as_a_map (void)
{
  g_autoptr (Picture) in = picture_new_scene ("GRAY8", 64, 128);

  for (const File *file = files; file < files + G_N_ELEMENTS (files); file++) {
    g_autofree char *path = save_as (file);

    if (!path)
      return;
    g_autofree char *description = g_strdup_printf (
        "filesrc location=\"%s\" ! %s ! bokehblur.depth bokehblur name=bokehblur depth-mode=mask",
        path, g_str_equal (file->encoder, "pngenc") ? "pngdec" : "jpegdec");
    g_autoptr (GstElement) bin = gst_parse_bin_from_description (description, TRUE, NULL);
    GstHarness *harness = gst_harness_new_with_element (bin, "sink", "src");

    gst_harness_set_live (harness, FALSE);
    gst_harness_set_src_caps (harness, gst_video_info_to_caps (&in->info));
    g_autoptr (GstBuffer) buffer = gst_harness_push_and_pull (harness, picture_to_buffer (in));
    g_autoptr (Picture) out = picture_from_buffer (&in->info, buffer);
    g_assert_cmpmem (plane_at (out->components, 0, 40), 6 * sizeof (double),
        plane_at (in->components, 0, 40), 6 * sizeof (double));

    g_assert_cmpfloat (picture_difference (out, in), >, 20);
    gst_harness_teardown (harness);
    g_remove (path);
  }
}

/* The letter sends no light to one corner of the frame. */
static void
test_loads_once_and_leaves_no_gaps (void)
{
  g_autofree char *path = save_letter ("GRAY8", "pngenc", 4);
  g_autoptr (Picture) flat = picture_new ("RGB", 80, 60, "");
  g_autoptr (Rig) rig = rig_new ("kernel=image");

  if (!path)
    return;
  g_object_set (rig->element, "aperture-location", path, NULL);
  picture_fill (flat, (double[4]){ 0.7, 0.4, 0.1 });
  for (int i = 0; i < 4; i++) {
    g_object_set (rig->element, "radius", 6.0 + 9 * i, NULL);
    rig_set (rig, i % 2 ? "method=fft" : "method=auto");
    g_autoptr (Picture) out = rig_blur (rig, flat);

    g_assert_cmpfloat (picture_difference (out, flat), <=, 1);
    g_remove (path);
  }
}

static void
assert_file_refused (char *path, const char *words)
{
  g_autofree char *properties = g_strdup_printf ("kernel=image 'aperture-location=%s'", path);
  g_autofree char *name = g_filename_display_name (path);

  assert_fails (properties, name);
  assert_fails (properties, words);
  g_remove (path);
  g_free (path);
}

static void
test_bad_files (void)
{
  g_autoptr (Picture) black = picture_new ("GRAY8", 8, 8, "");
  g_autoptr (Picture) wide = picture_new_scene ("GRAY8", 4097, 4);
  char *cut = save_letter ("GRAY8", "pngenc", 4);
  g_autofree char *bytes = NULL;

  if (!cut)
    return;
  assert_fails ("kernel=image", "aperture-location is not set");
  assert_file_refused (g_strdup ("/no/such/heart.png"), "no such file");
  assert_file_refused (save (black, "pngenc"), "black or transparent");
  assert_file_refused (save (wide, "pngenc"), "at most 4096");

  g_assert_true (g_file_get_contents (cut, &bytes, NULL, NULL));
  g_assert_true (g_file_set_contents (cut, bytes, 50, NULL));
  assert_file_refused (cut, "Could not use");
}

int
main (int argc, char **argv)
{
  rig_init_tests (&argc, &argv);
  g_test_add_func ("/aperture-image/is-followed", test_is_followed);
  g_test_add_func ("/aperture-image/serves-as-a-map", test_serves_as_a_map);
  g_test_add_func (
      "/aperture-image/loads-once-and-leaves-no-gaps", test_loads_once_and_leaves_no_gaps);
  g_test_add_func ("/aperture-image/bad-files", test_bad_files);
  return g_test_run ();
}
