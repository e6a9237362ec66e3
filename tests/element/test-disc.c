/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The disc, its light and its borders, against the reference. */

#include "support/reference.h"
#include "support/rig.h"

#include <math.h>

static const double white[] = { 1, 1, 1, 1 };

static Picture *
lens (const Picture *picture, double radius, Exposure exposure)
{
  g_auto (Plane) disc = shape_disc (radius, radius);

  return reference_blur (picture, &disc, exposure);
}

static Picture *
small_light (int size, int x, int y)
{
  Picture *picture = picture_new ("GRAY16_LE", size, size, "");

  picture_paint (picture, (GstVideoRectangle){ x - 1, y - 1, 3, 3 }, white);
  return picture;
}

static void
test_exact (void)
{
  /* Wider than a tile of the executor. */
  g_autoptr (Picture) in = picture_new_scene ("RGB", 563, 31);
  const double radii[] = { 0.3, 0.8, 1.3, 4.5, 9.6, 27 };

  for (guint i = 0; i < G_N_ELEMENTS (radii); i++) {
    g_autoptr (Picture) out = blur (in, "quality=exact radius=%g", radii[i]);
    g_autoptr (Picture) wanted = lens (in, radii[i], (Exposure){ 0 });

    g_assert_cmpfloat (picture_difference (out, wanted), <, 0.7);
  }
}

static void
test_reduced (void)
{
  const double radii[] = { 3, 5, 7, 16, 29, 33, 45 };

  for (guint i = 0; i < G_N_ELEMENTS (radii); i++) {
    g_autoptr (Picture) in =
        picture_new_scene (i % 2 ? "I420" : "RGB", 131 + (int) i, 90 + (int) i);
    g_autoptr (Picture) good = blur (in, "radius=%g", radii[i]);
    g_autoptr (Picture) fast = blur (in, "quality=fast radius=%g", radii[i]);
    g_autoptr (Picture) wanted = lens (in, radii[i], (Exposure){ 0 });

    g_assert_cmpfloat (picture_psnr (good, wanted), >, 48);
    g_assert_cmpfloat (picture_psnr (fast, wanted), >, 40);
  }
}

static void
test_point_becomes_disc (void)
{
  g_auto (Plane) square = impulse_response (13, "", "radius=11.4");
  g_auto (Plane) wide_pixels = impulse_response (13, "pixel-aspect-ratio=2/1", "radius=11.4");
  g_auto (Plane) disc = shape_disc (11.4, 11.4);
  g_auto (Plane) oval = shape_disc (5.7, 11.4);

  g_assert_cmpfloat (shape_misplaced (&square, &disc), <, 0.002);
  g_assert_cmpfloat (shape_misplaced (&wide_pixels, &oval), <, 0.002);
}

static double
radius_above (const Plane *plane, double level)
{
  double area = 0;

  for (int i = 0; i < plane->width * plane->height; i++)
    area += plane->values[i] > level;
  return sqrt (area / G_PI);
}

static void
test_rim_is_crisp (void)
{
  g_autoptr (Picture) in = small_light (300, 150, 150);

  for (int halves = 10; halves <= 144; halves++) {
    double radius = halves / 2.0;
    g_autoptr (Picture) out = blur (in, "radius=%g linear-light=false highlight-gain=2", radius);
    double level = *plane_at (out->components, 150, 150);
    double outer = radius_above (out->components, 0.1 * level),
           inner = radius_above (out->components, 0.9 * level);

    g_assert_cmpfloat_with_epsilon ((outer + inner) / 2, radius, 0.6);
    g_assert_cmpfloat (outer - inner, <=, MAX (4, 0.15 * radius));
  }
}

static void
test_moving_light_is_steady (void)
{
  for (int x = 100; x < 108; x++) {
    g_autoptr (Picture) in = small_light (200, x, 100);
    g_autoptr (Picture) out = blur (in, "radius=45 linear-light=false");
    double energy = plane_sum (out->components), moment = 0;

    for (int i = 0; i < 200 * 200; i++)
      moment += out->components[0].values[i] * (i % 200);
    g_assert_cmpfloat_with_epsilon (energy / (9 * 65535), 1, 0.01);
    g_assert_cmpfloat_with_epsilon (moment / energy, x, 0.1);
  }
}

static void
test_fast_keeps_black (void)
{
  g_autoptr (Picture) in = picture_new ("RGB", 128, 128, "");
  g_autoptr (Picture) out = blur (in, "radius=16 quality=fast");

  g_assert_cmpfloat (picture_difference (out, in), ==, 0);
}

/* `fast` averages codes before it decodes them, which must not dim a light that falls between. */
static void
test_fast_keeps_a_tiny_light (void)
{
  for (int i = 0; i < 8; i++) {
    g_autoptr (Picture) in =
        picture_new (i / 4 ? "GBR_12LE" : "I420_12LE", 81, 81, i / 4 ? "" : "colorimetry=bt709");

    picture_fill (in, i / 4 ? (double[4]){ 0 } : (double[4]){ 256 / 4095.0, 0.5, 0.5 });
    picture_paint (in, (GstVideoRectangle){ 40 + i % 2, 40 + i / 2 % 2, 2, 2 },
        i / 4 ? (double[4]){ 1, 1, 1 } : (double[4]){ 3760 / 4095.0, 0.5, 0.5 });
    g_autoptr (Picture) out = blur (in, "radius=16 quality=fast");
    g_auto (Light) light = reference_decode (out, (Exposure){ 0 });
    g_assert_cmpfloat_with_epsilon (plane_sum (&light.planes[1]), 4, 0.6);
  }
}

static void
test_focus_pull_is_smooth (void)
{
  g_autoptr (Picture) in = picture_new_scene ("RGB", 128, 96);
  g_autoptr (Picture) before = blur (in, "radius=1.5");
  double steps[3] = { 0 };

  for (int i = 0; i < 120; i++) {
    Picture *out = blur (in, "radius=%g", 2 + i / 2.0);

    steps[0] = steps[1];
    steps[1] = steps[2];
    steps[2] = pow (10, -picture_psnr (out, before) / 20);
    g_assert_cmpfloat (steps[2], >, 1e-6);
    if (i >= 2)
      g_assert_cmpfloat (steps[1], <, 1.8 * (steps[0] + steps[2]) / 2);
    picture_free (before);
    before = out;
  }
}

static void
test_exposure (void)
{
  const char *const formats[] = { "RGB", "I420", "GRAY8", "AYUV", "RGBA64_LE" };
  const Exposure exposures[] = { { FALSE, 3, 0.8 }, { FALSE, 10, 0.5 }, { TRUE, 2, 0.7 } };

  for (guint f = 0; f < G_N_ELEMENTS (formats); f++) {
    for (const Exposure *e = exposures; e < exposures + G_N_ELEMENTS (exposures); e++) {
      g_autoptr (Picture) in = picture_new_scene (formats[f], 60, 40);
      g_autoptr (Picture) out = blur (in,
          "quality=exact radius=7 linear-light=%d highlight-gain=%g highlight-threshold=%g",
          !e->coded_values, e->gain, e->threshold);
      g_autoptr (Picture) wanted = lens (in, 7, *e);

      g_assert_cmpfloat (
          picture_difference (out, wanted), <, MAX (0.8, 2e-4 * picture_max_code (in, 0)));
    }
  }
}

static void
test_gain_is_in_stops (void)
{
  g_autoptr (Picture) in = small_light (64, 32, 32);
  g_autoptr (Picture) out = blur (in, "radius=12 linear-light=false highlight-gain=4");

  g_assert_cmpfloat_with_epsilon (
      plane_sum (out->components) / plane_sum (in->components), 16, 0.2);
}

static void
test_coded_values (void)
{
  g_autoptr (Picture) in = picture_new_scene ("Y444", 50, 40);
  g_autoptr (Picture) out = blur (in, "quality=exact radius=6 linear-light=false");
  g_autoptr (Picture) wanted = picture_new_like (in);
  g_auto (Plane) disc = shape_disc (6, 6);

  for (int c = 0; c < 3; c++) {
    plane_clear (&wanted->components[c]);
    wanted->components[c] = reference_convolve (&in->components[c], &disc);
  }
  g_assert_cmpfloat (picture_difference (out, wanted), <, 0.51);
}

static void
test_transparent_pixels_lend_no_colour (void)
{
  g_autoptr (Picture) in = picture_new ("RGBA", 128, 128, "");

  picture_fill (in, (double[]){ 0, 1, 0, 0 });
  picture_paint (in, (GstVideoRectangle){ 48, 48, 32, 32 }, (double[]){ 0.8, 0.4, 0.2, 1 });
  for (int radius = 4; radius <= 36; radius += 16) {
    g_autoptr (Picture) out = blur (in, "radius=%d", radius);

    g_assert_cmpfloat (*plane_at (&out->components[3], 46, 64), >, 20);
    for (int i = 0; i < 128 * 128; i++) {
      if (out->components[3].values[i] > 0)
        g_assert_cmpfloat_with_epsilon (out->components[1].values[i], 102, 1.5);
    }
  }
}

/* Float sums would leave streaks here, and a plain cubic a dark outline. */
static void
test_shadows_survive_a_highlight (void)
{
  const char *const qualities[] = { "exact", "good", "fast" };
  const double shadow = 70;
  g_autoptr (Picture) in = picture_new ("I420_10LE", 400, 300, "colorimetry=bt2100-pq");

  picture_fill (in, (double[4]){ shadow / 1023, 0.5, 0.5 });
  picture_paint (in, (GstVideoRectangle){ 40, 40, 40, 40 }, (double[4]){ 1, 0.5, 0.5 });
  for (guint q = 0; q < G_N_ELEMENTS (qualities); q++) {
    g_autoptr (Picture) out = blur (in, "radius=36 highlight-gain=10 quality=%s", qualities[q]);

    g_assert_cmpfloat (*plane_at (out->components, 100, 60), ==, 940);
    for (int i = 0; i < 400 * 300; i++) {
      g_assert_cmpfloat (out->components[0].values[i], >=, shadow);
      if (i % 400 > 150 || i / 400 > 150)
        g_assert_cmpfloat (out->components[0].values[i], ==, shadow);
    }
  }
}

static void
test_threads_change_nothing (void)
{
  g_autoptr (Picture) in = picture_new_scene ("NV12", 150, 233);

  for (int radius = 2; radius < 100; radius *= 3) {
    g_autoptr (Picture) one = blur (in, "radius=%d n-threads=1", radius);

    for (int threads = 2; threads < 14; threads += 5) {
      g_autoptr (Picture) many = blur (in, "radius=%d n-threads=%d", radius, threads);
      g_assert_cmpfloat (picture_difference (one, many), ==, 0);
    }
  }
}

static void
test_reference_height (void)
{
  g_autoptr (Picture) in = picture_new_scene ("RGB", 80, 60);
  g_autoptr (Picture) scaled = blur (in, "radius=24 reference-height=240");
  g_autoptr (Picture) plain = blur (in, "radius=6");
  g_autoptr (Picture) bar = picture_new ("GRAY16_LE", 1200, 4, "");

  g_assert_cmpfloat (picture_difference (scaled, plain), ==, 0);

  picture_paint (bar, (GstVideoRectangle){ 0, 0, 100, 4 }, white);
  g_autoptr (Picture) capped = blur (bar, "radius=256 reference-height=1 quality=exact");
  g_assert_cmpfloat (*plane_at (capped->components, 610, 0), >, 0);
  g_assert_cmpfloat (*plane_at (capped->components, 613, 0), ==, 0);
}

int
main (int argc, char **argv)
{
  rig_init_tests (&argc, &argv);
  g_test_add_func ("/disc/exact", test_exact);
  g_test_add_func ("/disc/reduced", test_reduced);
  g_test_add_func ("/disc/point-becomes-disc", test_point_becomes_disc);
  g_test_add_func ("/disc/rim-is-crisp", test_rim_is_crisp);
  g_test_add_func ("/disc/moving-light-is-steady", test_moving_light_is_steady);
  g_test_add_func ("/disc/fast-keeps-black", test_fast_keeps_black);
  g_test_add_func ("/disc/fast-keeps-a-tiny-light", test_fast_keeps_a_tiny_light);
  g_test_add_func ("/disc/focus-pull-is-smooth", test_focus_pull_is_smooth);
  g_test_add_func ("/disc/exposure", test_exposure);
  g_test_add_func ("/disc/gain-is-in-stops", test_gain_is_in_stops);
  g_test_add_func ("/disc/coded-values", test_coded_values);
  g_test_add_func (
      "/disc/transparent-pixels-lend-no-colour", test_transparent_pixels_lend_no_colour);
  g_test_add_func ("/disc/shadows-survive-a-highlight", test_shadows_survive_a_highlight);
  g_test_add_func ("/disc/threads-change-nothing", test_threads_change_nothing);
  g_test_add_func ("/disc/reference-height", test_reference_height);
  return g_test_run ();
}
