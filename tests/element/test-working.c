/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The working size: scattered lights, and the detail that comes back. Frames are tall enough for
 * `quality=good` to halve them, and narrow so that the references stay quick. */

#include "support/lens-reference.h"
#include "support/rig.h"

#include <math.h>

#define WIDTH 96
#define HEIGHT 720
#define RADIUS 16

static const Exposure bright = { .gain = 3, .threshold = 0.8 };

/* What the element gets of a picture once its codes are rounded. */
static Picture *
rounded_new (const Picture *picture)
{
  g_autoptr (GstBuffer) buffer = picture_to_buffer (picture);

  return picture_from_buffer (&picture->info, buffer);
}

/* The same light in another format. */
static Picture *
converted_new (const Picture *picture, const char *format, const char *fields)
{
  g_autoptr (Picture) model =
      picture_new (format, picture->info.width, picture->info.height, fields);
  g_auto (Light) light = reference_decode (picture, (Exposure){ 0 });
  g_autoptr (Picture) exact = reference_encode (&light, model, (Exposure){ 0 });

  return rounded_new (exact);
}

static Picture *
level_map_new (double level)
{
  Picture *map = picture_new ("GRAY8", 8, 8, "");

  picture_fill (map, (double[4]){ level });
  return map;
}

static Picture *
blur_with (const Picture *in, const Picture *map, const char *first, const char *second)
{
  g_autoptr (Rig) rig = rig_new (first);

  rig_set (rig, second);
  return map ? rig_blur_with_map (rig, in, map) : rig_blur (rig, in);
}

/* Lamps in each place between two working pixels, far from the middle and cut by the edge. */
static Picture *
lamps_new (void)
{
  static const GstVideoRectangle lamps[] = { { 47, 41, 3, 3 }, { 40, 250, 2, 2 }, { 51, 361, 2, 2 },
    { 7, 500, 3, 3 }, { 60, 671, 3, 2 } };
  g_autoptr (Picture) picture = picture_new ("RGB", WIDTH, HEIGHT, "");

  picture_fill (picture, (double[4]){ 0.04, 0.05, 0.08, 1 });
  for (guint i = 0; i < G_N_ELEMENTS (lamps); i++)
    picture_paint (picture, lamps[i], (double[4]){ 1, 1, 1, 1 });
  return rounded_new (picture);
}

/* The share of the lamps' light that is not where it should be, in the worst colour. */
static double
measure_misplaced (const Picture *out, const Picture *wanted)
{
  g_auto (Light) got = reference_decode (out, (Exposure){ 0 }),
                 right = reference_decode (wanted, (Exposure){ 0 });
  double worst = 0;

  for (int c = 0; c < 3; c++) {
    const double wall = *plane_at (&right.planes[c], WIDTH / 2, 150);
    double error = 0, total = 0;

    for (int i = 0; i < WIDTH * HEIGHT; i++) {
      error += fabs (got.planes[c].values[i] - right.planes[c].values[i]);
      total += right.planes[c].values[i] - wall;
    }
    worst = MAX (worst, error / total);
  }
  return worst;
}

static const struct {
  const char *properties;
  Character character;
  Polygon polygon;
  double level; /* Of the map, or -1 for none. */
} lenses[] = {
  { "", { .cat_eye = 0 }, { 0 }, -1 },
  { "depth-mode=mask", { .cat_eye = 0 }, { 0 }, 0 },
  { "kernel=polygon blades=3 rotation=20", { .cat_eye = 0 }, { 3, 20, 0 }, 0 },
  { "kernel=polygon blades=3 rotation=20 focus=0", { .cat_eye = 0 }, { 3, 200, 0 }, 1 },
  { "cat-eye=0.9", { .cat_eye = 0.9 }, { 0 }, 0 },
  { "cat-eye=0.6 kernel=polygon", { .cat_eye = 0.6 }, { 5, 0, 0 }, -1 },
  { "fringe=1", { .fringe = 1 }, { 0 }, 0 },
  { "border=extend highlight-size=0.02", { .highlight_size = 0.02, .extends = TRUE }, { 0 }, 0 },
};

/* `fast` scatters nothing, and so shows what the bound is worth. */
static void
test_lamps_take_the_lens_shape (gconstpointer data)
{
  guint index = GPOINTER_TO_UINT (data);
  g_autoptr (Picture) in = lamps_new (),
                      map = lenses[index].level < 0 ? NULL : level_map_new (lenses[index].level),
                      wanted = reference_lens_blur (
                          in, NULL, lenses[index].polygon, RADIUS, bright, lenses[index].character);
  g_autoptr (Picture)
      good = blur_with (in, map, "radius=16 highlight-gain=3", lenses[index].properties),
      fast =
          blur_with (in, map, "radius=16 highlight-gain=3 quality=fast", lenses[index].properties);
  double misplaced = measure_misplaced (good, wanted);

  g_test_message ("%s: %.3f, and %.3f at fast", lenses[index].properties, misplaced,
      measure_misplaced (fast, wanted));
  g_assert_cmpfloat (misplaced, <, 0.15);
  g_assert_cmpfloat (misplaced, <, 0.75 * measure_misplaced (fast, wanted));
}

static double
sum_light (const Picture *picture, Exposure exposure)
{
  g_auto (Light) light = reference_decode (picture, exposure);

  return plane_sum (&light.planes[1]);
}

/* 8-bit YUV is halved by its mean and variance, where a lamp's place in a working pixel counts. */
static void
test_a_moving_lamp_keeps_its_energy (void)
{
  g_autoptr (Picture) map = level_map_new (0);

  for (int i = 0; i < 16; i++) {
    g_autoptr (Picture) scene = picture_new ("RGB", WIDTH, HEIGHT, "");

    picture_paint (
        scene, (GstVideoRectangle){ 44 + i % 8, 300 + i % 8 / 2, 3, 3 }, (double[4]){ 1, 1, 1, 1 });

    g_autoptr (Picture) in = converted_new (scene, i % 2 ? "I420" : "YUY2", ""),
                        out = blur_with (in, map, "radius=10", i < 8 ? "" : "highlight-gain=3");
    g_assert_cmpfloat_with_epsilon (
        sum_light (out, (Exposure){ 0 }) / sum_light (in, i < 8 ? (Exposure){ 0 } : bright), 1,
        0.08);
  }
}

/* There are more lights than a frame can afford to scatter. */
static void
test_glitter_is_blurred_all_the_same (void)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (1);
  g_autoptr (Picture) in = picture_new ("GRAY8", WIDTH, HEIGHT, ""), map = level_map_new (0);
  g_auto (Plane) disc = shape_disc (RADIUS, RADIUS);

  for (int i = 0; i < WIDTH * HEIGHT / 60; i++)
    picture_paint (in,
        (GstVideoRectangle){ g_rand_int_range (random, 0, WIDTH - 1),
            g_rand_int_range (random, 0, HEIGHT - 1), 2, 2 },
        (double[4]){ 1 });

  g_autoptr (Picture) wanted = reference_blur (in, &disc, (Exposure){ 0 }),
                      out = blur_with (in, map, "radius=16", "n-threads=1"),
                      shared = blur_with (in, map, "radius=16", "n-threads=5");
  g_assert_cmpfloat (picture_psnr (out, wanted), >, 42);
  g_assert_cmpfloat (picture_difference (out, shared), ==, 0);
}

/* The subject is the rows from 301 to 500 of the left half. */
static Picture *
subject_map_new (int width, int height)
{
  Picture *map = picture_new ("GRAY8", width, height, "");

  picture_paint (map, (GstVideoRectangle){ 0, 301, width / 2 + 1, 200 }, (double[4]){ 1 });
  return map;
}

static void
assert_subject_is_kept (const Picture *in, const Picture *out, int margin)
{
  for (int c = 0; c < in->n_components; c++) {
    const Plane *before = &in->components[c], *after = &out->components[c];
    int across = 1 << in->info.finfo->w_sub[c], down = 1 << in->info.finfo->h_sub[c];

    for (int y = (301 + margin + down - 1) / down; y < (501 - margin) / down; y++)
      g_assert_cmpmem (plane_at (before, 0, y),
          (in->info.width / 2 + 1 - margin) / across * sizeof (double), plane_at (after, 0, y),
          (in->info.width / 2 + 1 - margin) / across * sizeof (double));
  }
}

static void
test_what_is_in_focus_keeps_its_bytes (gconstpointer format)
{
  static const struct {
    const char *properties;
    int margin; /* Two working pixels. */
  } runs[] = { { "grain=2 highlight-gain=2", 4 }, { "quality=fast", 8 },
    { "depth-mode=mask grain=1", 0 }, { "depth-refine=false", 0 } };
  const int width = g_str_equal (format, "v210") ? WIDTH : WIDTH + 3;
  g_autoptr (Picture) scene = picture_new_scene (format, width, HEIGHT + 1),
                      in = rounded_new (scene), map = subject_map_new (width, HEIGHT + 1);

  for (guint i = 0; i < G_N_ELEMENTS (runs); i++) {
    g_autoptr (Picture) out = blur_with (in, map, "radius=16", runs[i].properties);

    g_test_message ("%s", runs[i].properties);
    assert_subject_is_kept (in, out, runs[i].margin);
    g_assert_cmpfloat (picture_psnr (in, out), <, 35);
  }
}

/* One depth everywhere, from a blur that hardly shows to one that is scattered. */
static void
test_each_radius_is_its_own_disc (gconstpointer format)
{
  static const double radii[] = { 0.8, 1.5, 2.5, 5, 12 };
  g_autoptr (Picture) scene = picture_new_scene ("RGB", 66, HEIGHT),
                      in = converted_new (scene, format, ""), map = level_map_new (0);

  for (guint i = 0; i < G_N_ELEMENTS (radii); i++) {
    g_auto (Plane) disc = shape_disc (radii[i], radii[i]);
    g_autofree char *radius = g_strdup_printf ("radius=%g", radii[i]);
    g_autoptr (Picture) wanted = reference_blur (in, &disc, (Exposure){ 0 }),
                        out = blur_with (in, map, radius, "");

    g_test_message (
        "%s: %.1f dB, from %.1f", radius, picture_psnr (out, wanted), picture_psnr (in, wanted));
    g_assert_cmpfloat (
        picture_psnr (out, wanted), >, MAX (32, picture_psnr (in, wanted) + (i > 0 ? 4 : 0)));
  }
}

/* What is transparent is green, which must not show. */
static void
test_a_blurred_cut_out_keeps_its_colour (void)
{
  g_autoptr (Picture) in = picture_new ("RGBA", WIDTH, HEIGHT, ""), map = level_map_new (0);
  g_auto (Plane) disc = shape_disc (RADIUS, RADIUS);

  picture_fill (in, (double[4]){ 0, 1, 0, 0 });
  picture_paint (in, (GstVideoRectangle){ 31, 201, 40, 300 }, (double[4]){ 0.8, 0, 0.4, 1 });

  g_autoptr (Picture) wanted = reference_blur (in, &disc, (Exposure){ 0 }),
                      out = blur_with (in, map, "radius=16", "");
  for (int i = 0; i < WIDTH * HEIGHT; i++) {
    g_assert_cmpfloat_with_epsilon (
        out->components[3].values[i], wanted->components[3].values[i], 4);
    for (int c = 0; out->components[3].values[i] > 4 && c < 3; c++)
      g_assert_cmpfloat_with_epsilon (
          out->components[c].values[i], wanted->components[c].values[i], 3);
  }
}

/* The lamp is far enough from the subject to be scattered, and its disc reaches under it. */
static void
test_a_disc_stays_behind_a_subject (void)
{
  g_autoptr (Picture) scene = picture_new ("GRAY8", WIDTH, HEIGHT, ""),
                      map = subject_map_new (WIDTH, HEIGHT);

  picture_paint (scene, (GstVideoRectangle){ 0, 301, WIDTH / 2 + 1, 200 }, (double[4]){ 0.2 });
  picture_paint (scene, (GstVideoRectangle){ WIDTH / 2 + 18, 400, 3, 3 }, (double[4]){ 1 });

  g_autoptr (Picture) in = rounded_new (scene),
                      out = blur_with (in, map, "radius=26 highlight-gain=3", "");
  assert_subject_is_kept (in, out, 4);
  for (int x = WIDTH / 2 + 4; x < WIDTH / 2 + 16; x++)
    g_assert_cmpfloat_with_epsilon (
        *plane_at (out->components, x, 401), *plane_at (out->components, WIDTH / 2 + 19, 401), 6);
  g_assert_cmpfloat (*plane_at (out->components, WIDTH / 2 + 19, 401), >, 40);
}

static void
test_the_log_names_the_size (void)
{
  static const struct {
    int height;
    const char *properties, *words;
  } cases[] = { { 720, "", "size of 1/2 (64x360), with small lights scattered" },
    { 2160, "", "size of 1/4" }, { 2160, "quality=fast", "size of 1/8" },
    { 480, "quality=fast", "size of 1/2 (64x240), with no lights scattered" },
    { 720, "kernel=gaussian", "no lights scattered" }, { 719, "", "threads: 8 slices" },
    { 720, "quality=fine", "threads: 8 slices" },
    { 720, "spread=scatter", "at full size, since only spread=lens" } };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (Rig) rig = rig_new ("depth-source=linear radius=16");
    g_autoptr (Picture) in = picture_new ("I420", 128, cases[i].height, "");

    rig_set (rig, cases[i].properties);

    g_autofree char *log = rig_log_of (rig, in);
    g_test_message ("%.300s", log);
    g_assert_nonnull (strstr (log, cases[i].words));
  }
}

int
main (int argc, char **argv)
{
  static const char *const formats[] = { "I420", "NV21", "YUY2", "UYVY", "xRGB", "GRAY8", "Y41B",
    "RGB", "BGRA", "A420", "P010_10LE", "v210" };

  rig_init_tests (&argc, &argv);
  for (guint i = 0; i < G_N_ELEMENTS (lenses); i++) {
    g_autofree char *path = g_strdup_printf ("/working/lamps-take-the-lens-shape/%u", i);

    g_test_add_data_func (path, GUINT_TO_POINTER (i), test_lamps_take_the_lens_shape);
  }
  for (guint i = 0; i < G_N_ELEMENTS (formats); i++) {
    g_autofree char *kept = g_strconcat (
                        "/working/what-is-in-focus-keeps-its-bytes/", formats[i], NULL),
                    *discs =
                        g_strconcat ("/working/each-radius-is-its-own-disc/", formats[i], NULL);

    g_test_add_data_func (kept, formats[i], test_what_is_in_focus_keeps_its_bytes);
    g_test_add_data_func (discs, formats[i], test_each_radius_is_its_own_disc);
  }
  g_test_add_func ("/working/a-moving-lamp-keeps-its-energy", test_a_moving_lamp_keeps_its_energy);
  g_test_add_func (
      "/working/glitter-is-blurred-all-the-same", test_glitter_is_blurred_all_the_same);
  g_test_add_func (
      "/working/a-blurred-cut-out-keeps-its-colour", test_a_blurred_cut_out_keeps_its_colour);
  g_test_add_func ("/working/a-disc-stays-behind-a-subject", test_a_disc_stays_behind_a_subject);
  g_test_add_func ("/working/the-log-names-the-size", test_the_log_names_the_size);
  return g_test_run ();
}
