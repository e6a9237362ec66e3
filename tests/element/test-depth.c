/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What a map does to the picture. */

#include "support/reference.h"
#include "support/rig.h"

#include <math.h>

#define SIZE 96

static const double black[] = { 0, 0, 0, 1 }, white[] = { 1, 1, 1, 1 };
static const GstVideoRectangle left_half = { 0, 0, SIZE / 2, SIZE }, middle = { 32, 32, 32, 32 };

static Picture *
painted (const char *format, double ground, GstVideoRectangle area, double level)
{
  Picture *picture = picture_new (format, SIZE, SIZE, "");

  picture_fill (picture, (double[]){ ground, ground, ground, 1 });
  picture_paint (picture, area, (double[]){ level, level, level, 1 });
  return picture;
}

static Picture *
blur_by (const Picture *picture, const Picture *map, const char *properties)
{
  g_autoptr (Rig) rig = rig_new (properties);

  g_test_message ("%s %s", GST_VIDEO_INFO_NAME (&picture->info), properties);
  return rig_blur_with_map (rig, picture, map);
}

static double
at (const Picture *picture, int x, int y)
{
  return *plane_at (picture->components, x, y);
}

static void
test_constant_maps (void)
{
  const struct {
    const char *format, *properties;
    double level;
  } cases[] = { { "GRAY8", "radius=20", 0.4 }, { "GRAY16_BE", "radius=20 focus=0", 0.6 },
    { "BGRx", "radius=20 depth-mode=radius", 0.6 },
    { "I420", "radius=20 depth-invert=true", (16 + 219 * 0.6) / 255 },
    { "GRAY8", "radius=12 depth-mode=mask", 0 },
    { "GRAY16_LE", "radius=20 depth-mode=distance", 2500 / 65535.0 },
    { "GRAY8", "radius=20 focus-range=0.2", 0.2 },
    { "GRAY8", "radius=20 depth-black=0.2 depth-white=0.7", 0.4 } };
  g_autoptr (Picture) in = picture_new_scene ("NV12", 301, 70);
  g_auto (Plane) disc = shape_disc (12, 12);
  g_autoptr (Picture) wanted = reference_blur (in, &disc, (Exposure){ 0 });

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (Picture) map = painted (cases[i].format, cases[i].level, middle, cases[i].level);
    g_autoptr (Picture) out = blur_by (in, map, cases[i].properties);

    g_assert_cmpfloat (picture_psnr (out, wanted), >, 48);
  }
}

static void
test_subject_has_no_halo_and_keeps_its_bytes (void)
{
  const char *const modes[] = { "highlight-gain=3 depth-refine=false",
    "highlight-gain=3 depth-mode=mask", "kernel=ring quality=exact",
    "kernel=gaussian quality=fine" };
  const char *const formats[] = { "RGB", "I420", "v210", "RGBA64_LE" };
  g_autoptr (Picture) map = painted ("GRAY8", 0, middle, 1);
  g_autoptr (Picture) bright = painted ("RGB", 0, middle, 1);

  for (guint m = 0; m < G_N_ELEMENTS (modes); m++) {
    g_autoptr (Picture) alone = blur_by (bright, map, modes[m]);
    g_assert_cmpfloat (picture_difference (alone, bright), ==, 0);

    for (guint f = 0; f < G_N_ELEMENTS (formats); f++) {
      g_autoptr (Picture) in = picture_new_scene (formats[f], SIZE, SIZE);
      g_autoptr (Picture) out = blur_by (in, map, modes[m]);

      int first = m < 2 ? 32 : 34, side = SIZE - 2 * first;

      g_assert_cmpfloat (picture_psnr (out, in), <, 35);
      for (int i = 0; i < in->n_components * side * side; i++) {
        int c = i / (side * side), x = (first + i % side) >> in->info.finfo->w_sub[c],
            y = (first + i / side % side) >> in->info.finfo->h_sub[c];
        g_assert_cmpfloat (
            *plane_at (&out->components[c], x, y), ==, *plane_at (&in->components[c], x, y));
      }
    }
  }
}

/* Two flat cards: a lens shows the nearer one's blurred outline, over the other one carried on. */
static void
test_nearer_card_has_its_own_outline (void)
{
  const struct {
    double nearer, farther; /* radii */
    double codes; /* the error allowed: an outline may follow the smaller of its two slices */
  } cards[] = { { -16, 0, 8 }, { -20, -3, 7 }, { -20, -9, 7 }, { -12, 10, 7 }, { 6, 20, 12 } };

  for (guint i = 0; i < 4 * G_N_ELEMENTS (cards); i++) {
    double nearer = cards[i / 4].nearer, light = i % 2 ? 0.9 : 0.1;
    gboolean is_exact = i % 4 >= 2;
    g_autoptr (Picture) in = painted ("GRAY8", 1 - light, left_half, light);
    g_autoptr (Picture) map =
        painted ("GRAY16_LE", 0.5 - cards[i / 4].farther / 48, left_half, 0.5 - nearer / 48);
    g_auto (Plane) disc = shape_disc (fabs (nearer), fabs (nearer));
    g_autoptr (Picture) wanted = reference_blur (in, &disc, (Exposure){ .coded_values = TRUE });
    g_autoptr (Picture) out = blur_by (in, map,
        is_exact ? "radius=48 focus=0.5 linear-light=false quality=exact"
                 : "radius=48 focus=0.5 linear-light=false");

    g_assert_cmpfloat (picture_difference (out, wanted), <, cards[i / 4].codes);
  }
}

/* Beyond a sharp white wall all is black: a floor that comes nearer, and a thing on it. */
static void
test_nothing_distant_shines_through_a_foreground (void)
{
  const char *const settings[] = { "radius=16 focus=0", "radius=16 focus=0 quality=exact",
    "radius=16 focus=0 quality=fast" };
  const GstVideoRectangle wall = { 0, 0, SIZE, 8 };
  g_autoptr (Picture) in = painted ("GRAY8", 0, wall, 1), map = picture_new_like (in);

  for (int y = wall.h; y < SIZE; y++)
    picture_paint (map, (GstVideoRectangle){ 0, y, SIZE, 1 },
        (double[]){ 0.6 * (y - wall.h) / SIZE, 0, 0, 1 });
  picture_paint (map, (GstVideoRectangle){ 32, 56, 32, 40 }, white);
  for (guint i = 0; i < G_N_ELEMENTS (settings); i++) {
    g_autoptr (Picture) out = blur_by (in, map, settings[i]);

    for (int p = 3 * wall.h * SIZE; p < SIZE * SIZE; p++)
      g_assert_cmpfloat (at (out, p % SIZE, p / SIZE), <=, 1);
  }
}

/* The map is a pixel short of the dark foreground, whose last column then counts as sharp. */
static void
test_a_fringe_leaves_no_outline (void)
{
  g_autoptr (Picture) in =
      painted ("GRAY8", 0.9, (GstVideoRectangle){ 0, 0, SIZE / 2 + 1, SIZE }, 0.1);
  g_autoptr (Picture) map = painted ("GRAY8", 0, left_half, 1);
  g_autoptr (Picture) out = blur_by (in, map, "focus=0");

  g_assert_cmpfloat (at (out, SIZE / 2, 48), >=, at (out, SIZE / 2 - 1, 48));
  g_assert_cmpfloat (at (out, SIZE / 2, 48), >, 0.8 * at (out, SIZE / 2 + 1, 48));
}

static void
test_foreground_aperture_is_turned (void)
{
  g_autoptr (Picture) point = painted ("GRAY16_LE", 0, (GstVideoRectangle){ 48, 48, 1, 1 }, 1);
  g_autoptr (Picture) map = painted ("GRAY8", 0.5, middle, 0.5);
  g_autoptr (Picture) far =
      blur_by (point, map, "kernel=polygon blades=3 radius=32 quality=exact focus=1");
  g_autoptr (Picture) near =
      blur_by (point, map, "kernel=polygon blades=3 radius=32 quality=exact focus=0");

  g_assert_true (at (far, 60, 48) > 0 && at (far, 36, 48) == 0);
  g_assert_true (at (near, 36, 48) > 0 && at (near, 60, 48) == 0);
}

static void
test_any_map_keeps_flat_and_threads_agree (void)
{
  const char *const settings[] = { "focus=0.5 radius=60", "focus=0 kernel=airy radius=9",
    "kernel=ring depth-mode=mask", "depth-mode=mask method=fft",
    "depth-mode=distance depth-scale=0.01 method=hex-grid", "spread=scatter kernel=box aspect=2",
    "spread=gather radius=6", "radius=0.4", "radius=1.2 focus=0.1" };
  const int sizes[][2] = { { 1, 1 }, { 5, 3 }, { 150, 67 } };

  for (guint i = 0; i < 3 * G_N_ELEMENTS (settings); i++) {
    g_autoptr (Picture) in = picture_new (
        "AYUV", sizes[i % 3][0], sizes[i % 3][1], i % 2 ? "interlace-mode=interleaved" : "");
    g_autoptr (Picture) map = picture_new_scene ("GRAY8", i % 4 ? 37 : 200, 29);
    g_autofree char *one = g_strconcat (settings[i / 3], " n-threads=1", NULL),
                    *many = g_strconcat (settings[i / 3], " n-threads=4", NULL);

    picture_fill (in, (double[]){ 0.6, 0.45, 0.55, 0.8 });
    g_autoptr (Picture) flat = blur_by (in, map, one);
    g_assert_cmpfloat (picture_difference (flat, in), <=, 1);

    picture_paint_scene (in, i);
    g_autoptr (Picture) alone = blur_by (in, map, one);
    g_autoptr (Picture) shared = blur_by (in, map, many);
    g_assert_cmpfloat (picture_difference (alone, shared), ==, 0);
  }
}

/* Plain C takes the discs through the general filters. The picture spans several tiles,
 * and the threads' bands end inside them. */
static void
test_painted_discs_match_filtered_ones (void)
{
  const char *const formats[] = { "GRAY8", "RGBA", "I420" };
  const char *const settings[] = { "radius=30 focus=0.5", "radius=13.3 focus=0.1",
    "radius=40 focus=0.8 quality=fast", "radius=7.5 focus=0.4 quality=exact" };
  g_autofree char *level = g_strdup (g_getenv ("BOKEH_SIMD"));

  for (guint i = 0; i < G_N_ELEMENTS (formats) * G_N_ELEMENTS (settings); i++) {
    g_autoptr (Picture) in = picture_new_scene (formats[i % 3], 301 + (int) i, 171);
    g_autoptr (Picture) map = picture_new_scene ("GRAY8", i % 2 ? 37 : 200, 29);
    g_autofree char *painting = g_strconcat (settings[i / 3], " n-threads=3", NULL),
                    *filtering = g_strconcat (settings[i / 3], " n-threads=1", NULL);
    g_autoptr (Picture) out = blur_by (in, map, painting);

    g_setenv ("BOKEH_SIMD", "c", TRUE);
    g_autoptr (Picture) wanted = blur_by (in, map, filtering);
    g_setenv ("BOKEH_SIMD", level ? level : "", TRUE);
    g_assert_cmpfloat (picture_psnr (out, wanted), >, 60);
  }
}

/* Even the half-size copy has more blocks than one word of a set holds. */
static void
test_a_wide_pattern_repeats (void)
{
  const int period = 448, width = 20 * period, height = 24;
  g_autoptr (Picture) in = picture_new ("GRAY8", width, height, ""), map = picture_new_like (in);

  for (int i = 0; i < width * height; i++) {
    int x = i % width % period;

    *plane_at (in->components, i % width, i / width) = x * x % 251;
    *plane_at (map->components, i % width, i / width) = floor (255.0 * x / period);
  }
  g_autoptr (Picture) out = blur_by (in, map, "radius=40 focus=0.5");
  g_assert_cmpfloat (picture_psnr (out, in), <, 35);
  for (int x = 2 * period; x < width - period; x++)
    g_assert_cmpfloat_with_epsilon (at (out, x, height / 2), at (out, x - period, height / 2), 1.5);
}

/* The reduced copies are overwritten only where they change. */
static void
test_nothing_remains_of_earlier_maps (void)
{
  g_autoptr (Rig) rig = rig_new ("radius=40 focus=0.5");
  g_autoptr (GRand) random = g_rand_new_with_seed (7);

  for (guint32 frame = 0; frame < 6; frame++) {
    g_autoptr (Picture) in = picture_new ("I420", 900, 64, ""),
                        map = picture_new ("GRAY8", 900, 64, "");

    picture_paint_scene (in, frame);
    picture_fill (map, (double[]){ 0.5, 0, 0, 0 });
    for (int card = 0; card < 4; card++) {
      GstVideoRectangle area = { g_rand_int_range (random, 0, 700),
        g_rand_int_range (random, 0, 30), g_rand_int_range (random, 1, 200), 34 };

      picture_paint (map, area, card % 2 ? white : black);
    }
    g_autoptr (Picture) out = rig_blur_with_map (rig, in, map),
                        fresh = blur_by (in, map, "radius=40 focus=0.5");
    g_assert_cmpfloat (picture_difference (out, fresh), ==, 0);
  }
}

/* A seam, or a jump between slices, would show in the size or the light of a disc. */
static void
test_lights_on_a_slope (void)
{
  g_autoptr (Picture) in = picture_new ("GRAY16_LE", 960, 128, ""),
                      map = picture_new ("GRAY16_LE", 960, 128, "");

  for (int i = 0; i < 960 * 128; i++)
    map->components[0].values[i] = round (65535 * (1 - i % 960 / 959.0));
  for (int x = 200; x < 900; x += 80)
    picture_paint (in, (GstVideoRectangle){ x - 1, 63, 3, 3 }, white);
  g_autoptr (Picture) out = blur_by (in, map, "radius=30 linear-light=false");

  for (int x = 200; x < 900; x += 80) {
    double light = 0, area = 0;

    for (int i = 0; i < 80 * 80; i++) {
      light += at (out, x - 40 + i % 80, 24 + i / 80);
      area += at (out, x - 40 + i % 80, 24 + i / 80) > at (out, x, 64) / 2;
    }
    g_assert_cmpfloat_with_epsilon (light / (9 * 65535), 1, 0.02);
    g_assert_cmpfloat_with_epsilon (sqrt (area / G_PI), 30 * x / 959.0, 1);
  }
}

/* On a reduced grid, the light's edge shares samples with the sky. */
static void
test_a_light_keeps_its_radius_against_a_far_sky (void)
{
  const GstVideoRectangle lamp = { 46, 46, 5, 5 };
  g_autoptr (Picture) in = painted ("GRAY8", 0.1, lamp, 1), map = painted ("GRAY8", 0, lamp, 0.7);
  g_autoptr (Picture) out = blur_by (in, map, "radius=24 highlight-gain=5");

  g_assert_cmpfloat (at (out, 54, 48), >, 200);
  g_assert_cmpfloat_with_epsilon (at (out, 64, 48), at (in, 64, 48), 2);
}

static void
test_scatter_and_gather (void)
{
  g_autoptr (Picture) in = picture_new_scene ("GRAY8", 150, 30), map = picture_new_like (in);
  Plane discs[256];

  picture_paint_scene (map, 99);
  for (int code = 0; code < 256; code++)
    discs[code] = shape_disc (fmax (6.0 * code / 255, 0.5), fmax (6.0 * code / 255, 0.5));

  for (int gathers = 0; gathers < 2; gathers++) {
    g_autofree char *properties =
        g_strconcat ("radius=6 depth-mode=radius linear-light=false quality=exact spread=",
            gathers ? "gather" : "scatter", NULL);
    g_autoptr (Picture) out = blur_by (in, map, properties), wanted = picture_new_like (in);

    for (int to = 0; to < 150 * 30; to++) {
      double sum = 0, total = 0;

      for (int from = 0; from < 150 * 30; from++) {
        const Plane *disc = &discs[(int) map->components[0].values[gathers ? to : from]];
        double weight = shape_at (disc, to % 150 - from % 150, to / 150 - from / 150);

        weight /= weight > 0 ? plane_sum (disc) : 1;
        sum += weight * in->components[0].values[from];
        total += weight;
      }
      wanted->components[0].values[to] = sum / total;
    }
    g_assert_cmpfloat (picture_psnr (out, wanted), >, 52);
  }
  for (int code = 0; code < 256; code++)
    plane_clear (&discs[code]);
}

static void
test_holes_take_the_farther_side (void)
{
  g_autoptr (Picture) in = picture_new_scene ("RGB", SIZE, SIZE);
  g_autoptr (Picture) whole = painted ("GRAY16_LE", 4000 / 65535.0, left_half, 1000 / 65535.0);
  g_autoptr (Picture) holed = painted ("GRAY16_LE", 4000 / 65535.0, left_half, 1000 / 65535.0);

  picture_paint (holed, (GstVideoRectangle){ SIZE / 2, 0, 9, SIZE }, black);
  picture_paint (holed, (GstVideoRectangle){ 10, 20, 15, 15 }, white);
  g_autoptr (Picture) wanted = blur_by (in, whole, "depth-mode=distance"),
                      out = blur_by (in, holed, "depth-mode=distance");
  g_assert_cmpfloat (picture_difference (out, wanted), ==, 0);
}

static void
test_soft_matte_stays_soft (void)
{
  g_autoptr (Picture) in = painted ("GRAY8", 0, (GstVideoRectangle){ 48, 0, 1, SIZE }, 0.8);
  g_autoptr (Picture) matte = painted ("GRAY8", 0, (GstVideoRectangle){ 48, 0, 1, SIZE }, 0.6);
  g_autoptr (Picture) out = blur_by (in, matte, "depth-mode=mask");

  g_assert_cmpfloat_with_epsilon (at (out, 48, 48), 0.6 * 204, 5);
  g_assert_cmpfloat (at (out, 52, 48), <, 8);
}

/* The picture's edge is 3 pixels from the small mask's. */
static void
test_small_mask_snaps_to_the_edge (void)
{
  g_autoptr (Picture) in = painted ("GRAY8", 0.1, (GstVideoRectangle){ 0, 0, 51, SIZE }, 0.9);
  g_autoptr (Picture) mask = picture_new ("GRAY8", SIZE / 8, SIZE / 8, "");

  picture_paint (mask, (GstVideoRectangle){ 0, 0, 6, SIZE }, white);
  g_autoptr (Picture) refined = blur_by (in, mask, "depth-mode=mask"),
                      plain = blur_by (in, mask, "depth-mode=mask depth-refine=false");
  g_assert_cmpfloat (fabs (at (refined, 49, 48) - at (in, 49, 48)), <, 10);
  g_assert_cmpfloat (fabs (at (plain, 49, 48) - at (in, 49, 48)), >, 50);
}

static double
focus_after (Rig *rig, const Picture *map)
{
  g_autoptr (Picture) in = picture_new_scene ("GRAY8", 32, 32);
  double focus;

  picture_free (rig_blur_with_map (rig, in, map));
  g_object_get (rig->element, "current-focus", &focus, NULL);
  return focus;
}

static void
test_autofocus_glides (void)
{
  g_autoptr (Picture) map = painted ("GRAY16_LE", 3000 / 65535.0, left_half, 1000 / 65535.0);
  g_autoptr (Rig) rig = rig_new ("depth-mode=distance autofocus=true focus-x=0.2");

  picture_paint (map, (GstVideoRectangle){ 14, 44, 10, 8 }, black);
  g_assert_cmpfloat_with_epsilon (focus_after (rig, map), 1, 1e-3);
  rig_set (rig, "focus-x=0.8");
  g_assert_cmpfloat_with_epsilon (focus_after (rig, map), 1.5, 0.4);
  for (int i = 0; i < 12; i++)
    focus_after (rig, map);
  g_assert_cmpfloat_with_epsilon (focus_after (rig, map), 3, 0.02);

  rig_set (rig, "focus-x=0.2");
  gst_harness_push_event (rig->harness, gst_event_new_flush_start ());
  gst_harness_push_event (rig->harness, gst_event_new_flush_stop (TRUE));
  gst_harness_push_event (rig->harness,
      gst_event_new_segment (
          &(GstSegment){ .rate = 1, .applied_rate = 1, .format = GST_FORMAT_TIME, .stop = -1 }));
  g_assert_cmpfloat_with_epsilon (focus_after (rig, map), 1, 1e-3);
}

int
main (int argc, char **argv)
{
  rig_init_tests (&argc, &argv);
  g_test_add_func ("/depth/constant-maps", test_constant_maps);
  g_test_add_func ("/depth/subject-has-no-halo-and-keeps-its-bytes",
      test_subject_has_no_halo_and_keeps_its_bytes);
  g_test_add_func ("/depth/nearer-card-has-its-own-outline", test_nearer_card_has_its_own_outline);
  g_test_add_func ("/depth/nothing-distant-shines-through-a-foreground",
      test_nothing_distant_shines_through_a_foreground);
  g_test_add_func ("/depth/a-fringe-leaves-no-outline", test_a_fringe_leaves_no_outline);
  g_test_add_func ("/depth/foreground-aperture-is-turned", test_foreground_aperture_is_turned);
  g_test_add_func (
      "/depth/any-map-keeps-flat-and-threads-agree", test_any_map_keeps_flat_and_threads_agree);
  g_test_add_func (
      "/depth/painted-discs-match-filtered-ones", test_painted_discs_match_filtered_ones);
  g_test_add_func ("/depth/a-wide-pattern-repeats", test_a_wide_pattern_repeats);
  g_test_add_func ("/depth/nothing-remains-of-earlier-maps", test_nothing_remains_of_earlier_maps);
  g_test_add_func ("/depth/lights-on-a-slope", test_lights_on_a_slope);
  g_test_add_func ("/depth/scatter-and-gather", test_scatter_and_gather);
  g_test_add_func ("/depth/holes-take-the-farther-side", test_holes_take_the_farther_side);
  g_test_add_func ("/depth/soft-matte-stays-soft", test_soft_matte_stays_soft);
  g_test_add_func ("/depth/small-mask-snaps-to-the-edge", test_small_mask_snaps_to_the_edge);
  g_test_add_func ("/depth/autofocus-glides", test_autofocus_glides);
  g_test_add_func ("/depth/a-light-keeps-its-radius-against-a-far-sky",
      test_a_light_keeps_its_radius_against_a_far_sky);
  return g_test_run ();
}
