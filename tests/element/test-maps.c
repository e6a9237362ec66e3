/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Maps as tools save them give the clean map's result, or one warning. */

#include "support/reference.h"
#include "support/rig.h"

#include <math.h>

#define WIDTH 96
#define HEIGHT 48

/* Grows along x and, less so, along y, so that every turn shows. */
static Picture *
slope_new (int width, int height)
{
  Picture *map = picture_new ("GRAY8", width, height, "");

  for (int y = 0; y < height; y++) {
    for (int x = 0; x < width; x++)
      *plane_at (map->components, x, y) = round (200.0 * x / (width - 1) + 55.0 * y / (height - 1));
  }
  return map;
}

static int
count_warnings (Rig *rig)
{
  int count = 0;

  for (GstMessage *message; (message = gst_bus_pop_filtered (rig->bus, GST_MESSAGE_WARNING));
       count++)
    gst_message_unref (message);
  return count;
}

static void
assert_reads_as (Rig *rig, const Picture *map, const Picture *wanted, double codes)
{
  g_autoptr (Picture) shown = rig_blur_with_map (rig, wanted, map);

  g_assert_cmpfloat (picture_difference (shown, wanted), <=, codes);
  g_assert_cmpfloat (picture_psnr (shown, wanted), >, 48);
  g_assert_cmpint (count_warnings (rig), ==, 0);
}

/* ColorBrewer's Spectral, converted as `fields` say. */
static Picture *
paint_spectral (const Picture *grey, const char *format, const char *fields)
{
  static const guint8 stops[][3] = { { 94, 79, 162 }, { 50, 136, 189 }, { 102, 194, 165 },
    { 171, 221, 164 }, { 230, 245, 152 }, { 255, 255, 191 }, { 254, 224, 139 }, { 253, 174, 97 },
    { 244, 109, 67 }, { 213, 62, 79 }, { 158, 1, 66 }, { 158, 1, 66 } };
  const Exposure coded = { .coded_values = TRUE };
  g_autoptr (Picture) model = picture_new (format, WIDTH, HEIGHT, fields);
  g_auto (Light) light = reference_decode (grey, coded);

  for (int i = 0; i < WIDTH * HEIGHT; i++) {
    double place = grey->components->values[i] / 25.5;
    int k = (int) place;

    for (int c = 0; c < 3; c++)
      light.planes[c].values[i] =
          (stops[k][c] + (stops[k + 1][c] - stops[k][c]) * (place - k)) / 255;
  }

  Picture *map = reference_encode (&light, model, coded);
  for (int c = 0; c < 3; c++) {
    for (int i = 0; i < map->components[c].width * map->components[c].height; i++)
      map->components[c].values[i] = round (map->components[c].values[i]);
  }
  return map;
}

static void
test_a_colormap_is_read_in_any_format (void)
{
  g_autoptr (Picture) grey = slope_new (WIDTH, HEIGHT),
                      black = picture_new ("RGB", WIDTH, HEIGHT, "");
  g_autoptr (Picture) rgb = paint_spectral (grey, "RGB", ""),
                      deep = paint_spectral (grey, "v210", ""),
                      mislabelled = paint_spectral (grey, "I420", "colorimetry=bt601");
  g_autoptr (Picture) nothing = picture_new_like (grey);
  g_autoptr (Rig) rig = rig_new ("view=depth");

  /* A black leader settles nothing. The worst errors are at the colormap's sharp bend in yellow. */
  assert_reads_as (rig, black, nothing, 0);
  assert_reads_as (rig, rgb, grey, 6);
  assert_reads_as (rig, deep, grey, 12);
  gst_video_colorimetry_from_string (&mislabelled->info.colorimetry, "bt709");
  assert_reads_as (rig, mislabelled, grey, 12);
  rig_set (rig, "depth-encoding=spectral");
  assert_reads_as (rig, rgb, grey, 6);
}

static void
test_the_choice_does_not_flip (void)
{
  g_autoptr (Picture) grey = slope_new (WIDTH, HEIGHT), painted = paint_spectral (grey, "RGB", "");
  g_autoptr (Picture) plain = picture_new_like (painted), green = picture_new_like (grey);
  g_autoptr (Rig) rig = rig_new ("view=depth");

  for (int c = 0; c < 3; c++)
    memcpy (
        plain->components[c].values, grey->components->values, sizeof (double) * WIDTH * HEIGHT);
  memcpy (
      green->components->values, painted->components[1].values, sizeof (double) * WIDTH * HEIGHT);
  assert_reads_as (rig, plain, grey, 0);
  assert_reads_as (rig, painted, green, 0);
}

static void
test_a_cut_out_is_a_mask (void)
{
  g_autoptr (Picture) grey = slope_new (WIDTH, HEIGHT),
                      cut_out = picture_new_scene ("RGBA", WIDTH, HEIGHT);
  g_autoptr (Rig) rig = rig_new ("view=depth depth-mode=mask");

  memcpy (
      cut_out->components[3].values, grey->components->values, sizeof (double) * WIDTH * HEIGHT);
  assert_reads_as (rig, cut_out, grey, 0);
}

static void
test_a_range_counts_without_a_matrix (void)
{
  g_autoptr (Picture) grey = slope_new (WIDTH, HEIGHT),
                      map = picture_new ("I420", WIDTH, HEIGHT, "");
  g_autoptr (Rig) rig = rig_new ("view=depth");

  picture_fill (map, (double[]){ 0, 0.5, 0.5, 1 });
  memcpy (map->components->values, grey->components->values, sizeof (double) * WIDTH * HEIGHT);
  map->info.colorimetry = (GstVideoColorimetry){ .range = GST_VIDEO_COLOR_RANGE_0_255 };
  assert_reads_as (rig, map, grey, 0);

  g_autoptr (Picture) video = blur (map, "radius=1");
  g_assert_cmpfloat (picture_difference (video, map), <=, 1);
}

/* What a player shows for a picture with that tag. */
static Picture *
displayed (const Picture *stored, const char *tag)
{
  int width = stored->info.width, height = stored->info.height;
  gboolean is_sideways = strstr (tag, "90") || strstr (tag, "270");
  Picture *shown =
      picture_new ("GRAY8", is_sideways ? height : width, is_sideways ? width : height, "");

  for (int i = 0; i < width * height; i++) {
    int x = strstr (tag, "flip") ? width - 1 - i % width : i % width, y = i / width;

    *(strstr (tag, "90")          ? plane_at (shown->components, height - 1 - y, x)
            : strstr (tag, "180") ? plane_at (shown->components, width - 1 - x, height - 1 - y)
            : strstr (tag, "270") ? plane_at (shown->components, y, width - 1 - x)
                                  : plane_at (shown->components, x, y)) =
        stored->components->values[i];
  }
  return shown;
}

static void
send_tag (GstHarness *harness, const char *tag)
{
  gst_harness_push_event (
      harness, gst_event_new_tag (gst_tag_list_new (GST_TAG_IMAGE_ORIENTATION, tag, NULL)));
}

static void
test_a_map_is_turned_to_match (void)
{
  const char *const tags[] = { "rotate-0", "rotate-90", "rotate-180", "rotate-270", "flip-rotate-0",
    "flip-rotate-180", NULL };

  for (int i = 0; i < 6 * 7; i++) {
    const char *of_video = tags[i % 6], *of_map = tags[i / 6];
    gboolean is_crossed = (i % 6 == 1 || i % 6 == 3) != (i / 6 == 1 || i / 6 == 3);
    g_autoptr (Picture) in = slope_new (WIDTH, HEIGHT);
    g_autoptr (Picture) map = is_crossed ? slope_new (HEIGHT, WIDTH) : slope_new (WIDTH, HEIGHT);
    g_autoptr (Rig) rig = rig_new ("view=depth");

    picture_free (rig_blur_with_map (rig, in, in));
    send_tag (rig->harness, of_video);
    if (of_map)
      send_tag (rig->depth, of_map);

    /* An untagged map lies as the video does, unless its shape says that it is upright. */
    g_autoptr (Picture) out = rig_blur_with_map (rig, in, map), got = displayed (out, of_video);
    g_autoptr (Picture) wanted = displayed (map,
        of_map           ? of_map
            : is_crossed ? "rotate-0"
                         : of_video);
    g_assert_cmpfloat (picture_difference (got, wanted), ==, 0);
    g_assert_cmpint (count_warnings (rig), ==, 0);
  }
}

static void
test_each_warning_comes_once (void)
{
  const struct {
    const char *format;
    int width, height;
    double largest;
    const char *properties, *words;
  } cases[] = { { "RGB", WIDTH, HEIGHT, 255, "", "depth-encoding" },
    { "GRAY8", HEIGHT, WIDTH, 255, "", "on its side" },
    { "GRAY8", 2 * WIDTH, HEIGHT, 255, "", "videocrop" },
    { "GRAY16_LE", WIDTH, HEIGHT, 4095, "", "depth-white=0.06" },
    { "GRAY8", WIDTH, HEIGHT, 1, "depth-mode=mask", "only 0 and 1" },
    { "GRAY8", WIDTH, HEIGHT, 255, "depth-encoding=alpha", "cannot hold" },
    { "GRAY8", 20, 20, 255, "", NULL }, { "RGB", WIDTH, HEIGHT, 255, "depth-encoding=grey", NULL },
    { "GRAY16_LE", WIDTH, HEIGHT, 4095, "depth-white=0.06", NULL },
    { "GRAY16_LE", WIDTH, HEIGHT, 4095, "depth-mode=distance", NULL } };
  g_autoptr (Picture) in = slope_new (WIDTH, HEIGHT);

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (Picture) map = picture_new_scene (cases[i].format, cases[i].width, cases[i].height);
    g_autoptr (Rig) rig = rig_new (cases[i].properties);

    for (int at = 0; at < cases[i].width * cases[i].height; at++)
      map->components->values[at] =
          round (map->components->values[at] * cases[i].largest / picture_max_code (map, 0));
    for (int frame = 0; frame < 3; frame++)
      picture_free (rig_blur_with_map (rig, in, map));
    if (cases[i].words)
      rig_assert_message (rig, GST_MESSAGE_WARNING, cases[i].words);
    g_assert_cmpint (count_warnings (rig), ==, 0);
  }
}

static double
show (Rig *rig, double brightness, double value)
{
  g_autoptr (Picture) in = picture_new ("GRAY8", WIDTH, HEIGHT, ""), map = picture_new_like (in);

  picture_fill (in, (double[4]){ brightness });
  picture_fill (map, (double[4]){ value });
  g_autoptr (Picture) out = rig_blur_with_map (rig, in, map);
  return out->components->values[0] / 255;
}

static void
test_smoothing_follows_the_picture (void)
{
  g_autoptr (Rig) rig = rig_new ("view=depth depth-smoothing=0.8");

  show (rig, 0.5, 0.2);
  g_assert_cmpfloat_with_epsilon (show (rig, 0.5, 1), 0.36, 0.01);
  g_assert_cmpfloat_with_epsilon (show (rig, 0.7, 1), 1, 0.01);
  g_assert_cmpfloat_with_epsilon (show (rig, 0.5, 0.95), 0.99, 0.01);
}

static void
test_autofocus_ignores_what_passes (void)
{
  g_autoptr (Rig) rig = rig_new ("autofocus=true focus-time=0.6");
  double focus;

  /* Frames with no times last a thirtieth of a second. */
  for (int frame = 0; frame < 40; frame++) {
    show (rig, 0.5, frame % 8 < 3 && frame < 24 ? 0.4 : 1);
    g_object_get (rig->element, "current-focus", &focus, NULL);
    g_assert_true ((fabs (focus - 0.4) < 1e-6) == (frame < 24));
  }
}

int
main (int argc, char **argv)
{
  rig_init_tests (&argc, &argv);
  g_test_add_func ("/maps/a-colormap-is-read-in-any-format", test_a_colormap_is_read_in_any_format);
  g_test_add_func ("/maps/the-choice-does-not-flip", test_the_choice_does_not_flip);
  g_test_add_func ("/maps/a-cut-out-is-a-mask", test_a_cut_out_is_a_mask);
  g_test_add_func ("/maps/a-range-counts-without-a-matrix", test_a_range_counts_without_a_matrix);
  g_test_add_func ("/maps/a-map-is-turned-to-match", test_a_map_is_turned_to_match);
  g_test_add_func ("/maps/each-warning-is-one-warning", test_each_warning_comes_once);
  g_test_add_func ("/maps/smoothing-follows-the-picture", test_smoothing_follows_the_picture);
  g_test_add_func ("/maps/autofocus-ignores-what-passes", test_autofocus_ignores_what_passes);
  return g_test_run ();
}
