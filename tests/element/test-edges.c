/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Edges as cameras and networks give them. A lens shows a sharp plain card before a plain wall just
 * as a pinhole does, so such a picture must come out as it went in. */

#include "support/reference.h"
#include "support/rig.h"

#include <math.h>

#define SIZE 96

static const double dark[] = { 0.02, 0.03, 0.05 }, bright[] = { 0.8, 0.7, 0.45 };

/* The share of pixel (x, y) in a round card, whose rim is `softness` wide. */
static double
card_share (double x, double y, double radius, double softness)
{
  return CLAMP (0.5 + (radius - hypot (x - SIZE / 2.0, y - SIZE / 2.0)) / softness, 0, 1);
}

static Picture *
card_new (const char *format, double radius, const double card[3], const double wall[3])
{
  g_autoptr (Picture) model = picture_new (format, SIZE, SIZE, "");
  g_auto (Light) light = reference_decode (model, (Exposure){ 0 });

  for (int i = 0; i < 4 * SIZE * SIZE; i++) {
    int p = i / (SIZE * SIZE), x = i % SIZE, y = i / SIZE % SIZE;
    double share = card_share (x + 0.5, y + 0.5, radius, 1);

    *plane_at (&light.planes[p], x, y) = p == 3 ? 1 : wall[p] + (card[p] - wall[p]) * share;
  }
  return reference_encode (&light, model, (Exposure){ 0 });
}

static Picture *
map_new (int scale, double radius, double softness)
{
  Picture *map = picture_new ("GRAY8", SIZE / scale, SIZE / scale, "");

  for (int y = 0; y < SIZE / scale; y++) {
    for (int x = 0; x < SIZE / scale; x++)
      *plane_at (map->components, x, y) =
          round (255 * card_share ((x + 0.5) * scale, (y + 0.5) * scale, radius, softness));
  }
  return map;
}

static Picture *
blur_by (const Picture *picture, const Picture *map, const char *properties)
{
  g_autoptr (Rig) rig = rig_new (properties);

  return rig_blur_with_map (rig, picture, map);
}

static void
test_a_sharp_card_has_no_outline (void)
{
  const struct {
    int scale;
    double offset, softness;
  } maps[] = { { 1, 0, 0.01 }, { 1, 0, 1 }, { 1, 0, 5 }, { 1, 1, 1 }, { 1, -1, 1 }, { 4, 0, 4 } };
  const char *const formats[] = { "RGB", "I420", "P010_10LE" };
  const char *const settings[] = { "radius=20", "radius=20 quality=exact",
    "radius=20 kernel=hexagon" };

  for (guint i = 0; i < 18 * G_N_ELEMENTS (maps); i++) {
    guint m = i / 18;
    g_autoptr (Picture) in =
        card_new (formats[i % 3], 25.3, i % 2 ? dark : bright, i % 2 ? bright : dark);
    g_autoptr (Picture) map = map_new (maps[m].scale, 25.3 + maps[m].offset, maps[m].softness);
    g_autoptr (Picture) out = blur_by (in, map, settings[i / 6 % 3]);

    g_test_message ("map %u, %s, %s", m, formats[i % 3], settings[i / 6 % 3]);
    /* A few hundredths of a bright card are many codes on a dark wall. */
    g_assert_cmpfloat (
        picture_difference (out, in) / picture_max_code (in, 0), <, i % 2 ? 0.04 : 0.1);
    g_assert_cmpfloat (picture_psnr (out, in), >, 45);
  }
}

/* A tall frame is searched for edges in longer steps. */
static void
test_sharp_pixels_keep_their_bytes_in_a_tall_frame (void)
{
  g_autoptr (Picture) in = picture_new_scene ("GRAY8", 48, 4000), map = picture_new_like (in);

  picture_paint (map, (GstVideoRectangle){ 0, 0, 24, 4000 }, (double[4]){ 1 });
  g_autoptr (Picture) out = blur_by (in, map, "radius=10 quality=fine");
  g_assert_cmpfloat (picture_psnr (out, in), <, 40);
  for (int y = 0; y < 4000; y++)
    g_assert_cmpmem (plane_at (out->components, 0, y), 22 * sizeof (double),
        plane_at (in->components, 0, y), 22 * sizeof (double));
}

static void
test_an_edge_does_not_crawl (void)
{
  for (int i = 0; i < 4; i++) {
    g_autoptr (Picture) in = card_new (i % 2 ? "RGB" : "I420", 25.3, bright, dark), before = NULL;
    double most = 0;

    for (int step = 0; step <= 10; step++) {
      g_autoptr (Picture) map = map_new (1, 24.8 + step / 10.0, 3);
      Picture *out = blur_by (in, map, i < 2 ? "radius=20" : "radius=12 focus=0");

      if (before)
        most = MAX (most, picture_difference (out, before));
      g_clear_pointer (&before, picture_free);
      before = out;
    }
    g_assert_cmpfloat (most, <=, 10);
  }
}

/* Stripes across a floor that passes through the focus. */
static void
test_a_slope_loses_contrast_evenly (void)
{
  const int width = 1200, period = 48;
  g_autoptr (Picture) in = picture_new ("GRAY16_LE", width, 2 * period, ""),
                      map = picture_new_like (in);

  for (int i = 0; i < width * 2 * period; i++) {
    *plane_at (in->components, i % width, i / width) =
        32768 + 20000 * cos (2 * G_PI * floor ((double) i / width) / period);
    *plane_at (map->components, i % width, i / width) = round (65535.0 * (i % width) / width);
  }
  for (int exact = 0; exact < 2; exact++) {
    g_autoptr (Picture) out = blur_by (in, map,
        exact ? "radius=36 focus=0.5 linear-light=false quality=exact"
              : "radius=36 focus=0.5 linear-light=false");
    double most = 0;

    for (int x = 20; x < width - 20; x++) {
      double phase = 2 * G_PI / period * fmax (fabs (36.0 * x / width - 18), 1e-3);

      most = MAX (most,
          fabs ((*plane_at (out->components, x, period) - 32768) / 20000 - 2 * j1 (phase) / phase));
    }
    /* At good, the larger radii are on a grid of four pixels. */
    g_assert_cmpfloat (most, <, exact ? 0.01 : 0.035);
  }
}

static void
test_a_method_that_cannot_follow_a_map_warns_once (void)
{
  g_autoptr (Picture) in = picture_new_scene ("RGB", SIZE, SIZE), map = map_new (1, 20, 1);
  g_autoptr (Picture) wanted = blur_by (in, map, "");
  g_autoptr (Rig) rig = rig_new ("method=fft depth-mode=mask");

  picture_free (rig_blur_with_map (rig, in, map));
  g_assert_null (gst_bus_pop_filtered (rig->bus, GST_MESSAGE_WARNING));
  for (int frame = 0; frame < 3; frame++) {
    rig_set (rig, "depth-mode=disparity");
    g_autoptr (Picture) out = rig_blur_with_map (rig, in, map);
    g_assert_cmpfloat (picture_difference (out, wanted), ==, 0);
  }
  rig_assert_message (rig, GST_MESSAGE_WARNING, "\"fft\" cannot work with a depth map");
  g_assert_null (gst_bus_pop_filtered (rig->bus, GST_MESSAGE_WARNING));
}

static void
test_the_log_tells_the_plan (void)
{
  const char *const words[] = { "SIMD level", "2 threads", "slices", "scale 1/2", "24.0 (",
    "fell back", "kernels from c:" };
  g_autoptr (Picture) in = picture_new_scene ("RGB", SIZE, SIZE), map = map_new (1, 20, 1);
  g_autoptr (Rig) rig = rig_new ("radius=24 n-threads=2 method=fft");

  rig_push_map (rig, map, GST_CLOCK_TIME_NONE, GST_CLOCK_TIME_NONE);
  g_autofree char *log = rig_log_of (rig, in);
  for (guint i = 0; i < G_N_ELEMENTS (words); i++)
    g_assert_nonnull (strstr (log, words[i]));
}

int
main (int argc, char **argv)
{
  rig_init_tests (&argc, &argv);
  g_test_add_func ("/edges/a-sharp-card-has-no-outline", test_a_sharp_card_has_no_outline);
  g_test_add_func ("/edges/sharp-pixels-keep-their-bytes-in-a-tall-frame",
      test_sharp_pixels_keep_their_bytes_in_a_tall_frame);
  g_test_add_func ("/edges/an-edge-does-not-crawl", test_an_edge_does_not_crawl);
  g_test_add_func ("/edges/a-slope-loses-contrast-evenly", test_a_slope_loses_contrast_evenly);
  g_test_add_func ("/edges/a-method-that-cannot-follow-a-map-warns-once",
      test_a_method_that_cannot_follow_a_map_warns_once);
  g_test_add_func ("/edges/the-log-tells-the-plan", test_the_log_tells_the_plan);
  return g_test_run ();
}
