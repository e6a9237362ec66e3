/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Depth of field beside a ray-traced lens, with true maps and with a network's flaws. Tall frames
 * find their edges on larger cells, and the tallest has a working size at `good`. `fast` always has
 * one, and may be 2 dB further from the lens. */

#include "support/cards.h"
#include "support/lens-reference.h"
#include "support/rig.h"

#include <math.h>

#define RADIUS 24.0

static const char *const qualities[] = { "fast", "good", "exact" };
static const int heights[] = { 120, 544, 1024 };

static Picture *
blur_cards (const Picture *in, const Picture *map, const char *quality, const char *more)
{
  g_autofree char *properties =
      g_strdup_printf ("focus=0.5 radius=%g quality=%s %s", RADIUS, quality, more);
  g_autoptr (Rig) rig = rig_new (properties);

  return rig_blur_with_map (rig, in, map);
}

/* A lens also sees what is outside the frame, and the element cannot. */
static double
psnr_inside (const Picture *out, const Picture *wanted)
{
  const int rim = (int) RADIUS / 2;
  double sum = 0, count = 0;

  for (int c = 0; c < 3; c++) {
    const Plane *a = &out->components[c], *b = &wanted->components[c];

    for (int y = rim; y < a->height - rim; y++) {
      for (int x = rim; x < a->width - rim; x++, count++)
        sum += pow ((*plane_at (a, x, y) - *plane_at (b, x, y)) / picture_max_code (out, c), 2);
    }
  }
  return -10 * log10 (sum / count);
}

static void
test_against_a_lens (gconstpointer data)
{
  static const char *const formats[] = { "RGB", "Y444", "RGBA64_LE", "GBR_10LE" };
  static const Flaws flaws[] = { { 0, 0 }, { 1.5, 0 }, { 1.2, 1.5 }, { 1, -1 } };
  guint seed = GPOINTER_TO_UINT (data);
  Cards scene = cards_new_random (seed, 132, heights[MAX ((int) seed - 3, 0)], RADIUS / 2);
  g_autoptr (Picture) in = cards_trace (&scene, formats[seed % 4], 0),
                      wanted = cards_trace (&scene, formats[seed % 4], 1);

  for (guint i = 0; i < 3 * G_N_ELEMENTS (flaws); i++) {
    g_autoptr (Picture) map = cards_map (&scene, RADIUS, flaws[i / 3]),
                        out = blur_cards (in, map, qualities[i % 3], "");
    double psnr = psnr_inside (out, wanted);

    g_test_message ("flaws %u, %s: %.1f dB, from %.1f", i / 3, qualities[i % 3], psnr,
        psnr_inside (in, wanted));
    g_assert_cmpfloat (
        psnr + (i % 3 == 0 ? 2 : 0), >, MAX (i < 3 ? 37 : 34.5, psnr_inside (in, wanted) + 4));
  }
}

/* A plain dark ball before a plain sky. */
static Cards
ball_new (int height, double blur, double sky_blur)
{
  return (Cards){ 128, height, 2,
    { { 64.3, height / 2.0 + 0.2, 44, 44, blur, { 0.02, 0.02, 0.02 }, 0, 1 },
        { .blur = sky_blur, .colour = { 0.5, 0.6, 0.7 }, .period = 1 } } };
}

/* The largest difference in green, from one depth inside the ball to another. */
static double
difference_within (const Picture *a, const Picture *b, const Card *ball, double from, double to)
{
  double most = 0;

  for (int y = 0; y < a->components->height; y++) {
    for (int x = 0; x < a->components->width; x++) {
      if (card_depth_at (ball, x, y) >= from && card_depth_at (ball, x, y) < to)
        most = MAX (
            most, fabs (*plane_at (&a->components[1], x, y) - *plane_at (&b->components[1], x, y)));
    }
  }
  return most;
}

static void
test_nothing_shows_through_a_subject (gconstpointer height)
{
  Cards scene = ball_new (GPOINTER_TO_INT (height), 0, 12);
  g_autoptr (Picture) in = cards_trace (&scene, "RGB", 0);

  for (int i = 0; i < 3 * 9; i++) {
    int step = i / 3;

    scene.cards->blur = -3.2 + 0.7 * step;

    g_autoptr (Picture) map = cards_map (&scene, RADIUS, (Flaws){ 0 }),
                        out = blur_cards (in, map, qualities[i % 3], "");
    g_assert_cmpfloat (difference_within (out, in, scene.cards,
                           fabs (scene.cards->blur) + (i % 3 ? 3.5 : 6), INFINITY),
        <=, 6);
  }
}

static void
test_a_blurred_foreground_leaves_no_sliver (gconstpointer height)
{
  Cards scene = ball_new (GPOINTER_TO_INT (height), -12, 0);
  g_autoptr (Picture) in = cards_trace (&scene, "RGB", 0),
                      map = cards_map (&scene, RADIUS, (Flaws){ 1.5, 2.5 });

  for (int i = 0; i < 3; i++) {
    g_autoptr (Picture) out = blur_cards (in, map, qualities[i], "");
    const Plane *green = &out->components[1];
    double steepest = 0;

    for (int k = 1; k < green->width * green->height; k++)
      steepest = MAX (steepest, fabs (green->values[k] - green->values[k - 1]));
    /* The outline is a step of 164 codes, and a lens leaves 12 of them from pixel to pixel. */
    g_assert_cmpfloat (steepest, <=, 24);
  }
}

/* The picture has grain, so that any pixel that is blurred changes. */
static void
test_sharp_pixels_keep_their_bytes (gconstpointer data)
{
  int height = GPOINTER_TO_INT (data);
  const Cards scene = ball_new (height, 0, 12);
  const struct {
    double softness, from;
    const char *properties;
  } cases[] = { { 0, 2.7, "" }, { 0, 0.01, "depth-refine=false" },
    { 1.5, 4.5 + height / 100.0, "" },
    { 0, 2.7, "highlight-gain=3 fringe=1 cat-eye=0.5 grain=2 border=extend" } };
  g_autoptr (Picture) painted = picture_new_scene ("RGB", scene.width, height);
  g_autoptr (GstBuffer) rounded = picture_to_buffer (painted);
  g_autoptr (Picture) in = picture_from_buffer (&painted->info, rounded);

  for (guint i = 0; i < 3 * G_N_ELEMENTS (cases); i++) {
    g_autoptr (Picture) map = cards_map (&scene, RADIUS, (Flaws){ cases[i / 3].softness, 0 }),
                        out = blur_cards (in, map, qualities[i % 3], cases[i / 3].properties);

    g_test_message ("case %u, %s", i / 3, qualities[i % 3]);
    /* A hard edge of the map has a margin of two working pixels, and 0.7 of a pixel's own. */
    int step = i % 3 == 2 ? 1 : (height >= 720 ? 2 : 1) * (i % 3 == 0 ? 2 : 1);
    double from =
        cases[i / 3].from > 1 ? MAX (cases[i / 3].from, 2 * step + 0.7) : cases[i / 3].from;
    g_assert_cmpfloat (difference_within (out, in, scene.cards, from, INFINITY), ==, 0);
    g_assert_cmpfloat (difference_within (out, in, scene.cards, -20, -10), >, 8);
  }
}

/* Each frame follows another, whose leftovers it must not show. */
static void
test_threads_and_earlier_frames_change_nothing (gconstpointer height)
{
  const char *const settings[] = { "", "quality=fast radius=90",
    "highlight-gain=2 border=extend fringe=1", "spread=scatter" };
  g_autoptr (Picture) in = picture_new_scene ("I420", 330, GPOINTER_TO_INT (height));
  Cards scene = cards_new_random (7, 330, GPOINTER_TO_INT (height), RADIUS / 2),
        ball = ball_new (scene.height, -9, 0);

  ball.width = scene.width;

  g_autoptr (Picture) busy = cards_map (&scene, RADIUS, (Flaws){ 1.5, 0 }),
                      calm = cards_map (&ball, RADIUS, (Flaws){ 0 });
  for (guint i = 0; i < G_N_ELEMENTS (settings); i++) {
    g_autofree char *one = g_strconcat (settings[i], " n-threads=1", NULL);
    g_autoptr (Rig) rig = rig_new ("focus=0.5 radius=24 n-threads=5");

    rig_set (rig, settings[i]);
    for (int frame = 0; frame < 3; frame++) {
      g_autoptr (Picture) out = rig_blur_with_map (rig, in, frame == 1 ? busy : calm),
                          alone = blur_cards (in, frame == 1 ? busy : calm, "good", one);

      g_assert_cmpfloat (picture_difference (out, alone), ==, 0);
    }
  }
}

/* A lamp on grey brightens from nothing, and so crosses from being blurred to being scattered. */
static void
test_a_lamp_does_not_pop (void)
{
  g_autoptr (Picture) in = picture_new ("GRAY16_LE", 192, 96, ""), map = picture_new_like (in),
                      before = NULL;
  const double step = 0.02, area = 81 / (G_PI * 12 * 12);

  picture_fill (in, (double[4]){ 0.02 });
  for (int i = 0; i < 45; i++) {
    picture_paint (in, (GstVideoRectangle){ 50, 40, 9, 9 }, (double[4]){ 0.02 + i * step });

    Picture *out = blur_cards (in, map, "good", "linear-light=false");
    if (before)
      g_assert_cmpfloat (picture_difference (out, before) / 65535, <, 1.3 * step * area);
    g_clear_pointer (&before, picture_free);
    before = out;
  }
}

static void
test_one_depth_has_the_character_of_the_lens (void)
{
  static const struct {
    const char *properties;
    Character character;
    Polygon polygon;
  } lenses[] = { { "far-amount=0.625", { .far_cut = 0.375 }, { 0 } },
    { "fringe=1", { .fringe = 1 }, { 0 } }, { "border=extend", { .extends = TRUE }, { 0 } },
    { "cat-eye=0.8", { .cat_eye = 0.8 }, { 0 } },
    { "highlight-size=0.1", { .highlight_size = 0.1 }, { 0 } },
    { "kernel=polygon", { .extends = FALSE }, { 5, 0, 0 } } };
  g_autoptr (Picture) in = picture_new ("RGBA", 96, 64, ""),
                      map = picture_new ("GRAY8", 96, 64, "");

  picture_fill (in, (double[4]){ 0.2, 0.2, 0.4, 0.6 });
  picture_paint (in, (GstVideoRectangle){ 0, 0, 30, 20 }, (double[4]){ 1, 1, 1, 1 });
  picture_paint (in, (GstVideoRectangle){ 80, 50, 2, 2 }, (double[4]){ 1, 1, 1, 1 });
  picture_paint (in, (GstVideoRectangle){ 50, 63, 20, 1 }, (double[4]){ 1, 1, 1, 1 });
  for (guint i = 0; i < G_N_ELEMENTS (lenses); i++) {
    /* Both it and 0.625 of it are a slice's own radius, so no two discs are mixed. */
    const char *common = "focus=1 radius=8.224 quality=exact highlight-gain=3";
    g_autoptr (Rig) rig = rig_new (common);
    g_autoptr (Picture) wanted = reference_lens_blur (in, NULL, lenses[i].polygon, 8.224,
        (Exposure){ .gain = 3, .threshold = 0.8 }, lenses[i].character),
                        plain = rig_blur_with_map (rig, in, map);

    rig_set (rig, lenses[i].properties);

    g_autoptr (Picture) out = rig_blur_with_map (rig, in, map);
    g_test_message ("%s: %.1f dB, and %.1f without", lenses[i].properties,
        picture_psnr (out, wanted), picture_psnr (plain, wanted));
    g_assert_cmpfloat (picture_psnr (out, wanted), >,
        MAX (lenses[i].character.cat_eye > 0 ? 48 : 60, picture_psnr (plain, wanted) + 6));
  }
}

static void
add_for_each_height (const char *name, GTestDataFunc test)
{
  for (guint i = 0; i < G_N_ELEMENTS (heights); i++) {
    g_autofree char *path = g_strdup_printf ("/optics/%s/%d", name, heights[i]);

    g_test_add_data_func (path, GINT_TO_POINTER (heights[i]), test);
  }
}

int
main (int argc, char **argv)
{
  rig_init_tests (&argc, &argv);
  for (guint seed = 0; seed < 3 + G_N_ELEMENTS (heights); seed++) {
    g_autofree char *path = g_strdup_printf ("/optics/against-a-lens/%u", seed);

    g_test_add_data_func (path, GUINT_TO_POINTER (seed), test_against_a_lens);
  }
  add_for_each_height ("nothing-shows-through-a-subject", test_nothing_shows_through_a_subject);
  add_for_each_height (
      "a-blurred-foreground-leaves-no-sliver", test_a_blurred_foreground_leaves_no_sliver);
  add_for_each_height ("sharp-pixels-keep-their-bytes", test_sharp_pixels_keep_their_bytes);
  add_for_each_height (
      "threads-and-earlier-frames-change-nothing", test_threads_and_earlier_frames_change_nothing);
  g_test_add_func ("/optics/a-lamp-does-not-pop", test_a_lamp_does_not_pop);
  g_test_add_func ("/optics/one-depth-has-the-character-of-the-lens",
      test_one_depth_has_the_character_of_the_lens);
  return g_test_run ();
}
