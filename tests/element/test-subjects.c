/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What makes a portrait look alike on every photo: radius-mode, grain-match, smooth outlines from
 * stepped masks, and one depth for each person. */

#include "common/gstbokehmeta.h"
#include "support/rig.h"

#include <math.h>

#define WIDTH 256
#define HEIGHT 192

static Picture *
new_grey (int width, int height, double level)
{
  Picture *picture = picture_new ("GRAY8", width, height, "");

  picture_fill (picture, (double[4]){ level });
  return picture;
}

static void
paint (Picture *picture, GstVideoRectangle area, double level)
{
  picture_paint (picture, area, (double[4]){ level });
}

/* Gives the root mean square of the difference between two pictures, in codes. */
static double
find_distance (const Picture *a, const Picture *b, GstVideoRectangle area)
{
  double sum = 0;

  for (int y = area.y; y < area.y + area.h; y++) {
    for (int x = area.x; x < area.x + area.w; x++)
      sum += pow (*plane_at (&a->components[0], x, y) - *plane_at (&b->components[0], x, y), 2);
  }
  return sqrt (sum / (area.w * area.h));
}

/* The wall must look as it does under a plain disc of the whole radius, wherever the subject is. */
static void
test_the_background_gets_the_radius (void)
{
  const GstVideoRectangle subject = { 0, 0, 64, HEIGHT }, wall = { 120, 30, 100, 130 };
  g_autoptr (Picture) in = picture_new_scene ("GRAY8", WIDTH, HEIGHT),
                      wanted = blur (in, "radius=12 quality=exact");

  for (int near = 102; near <= 255; near += 51) {
    g_autoptr (Picture) map = new_grey (WIDTH, HEIGHT, 0.2);

    paint (map, subject, near / 255.0);
    for (int is_on = 0; is_on < 2; is_on++) {
      g_autoptr (Rig) rig = rig_new ("radius=12 quality=exact");

      g_object_set (rig->element, "focus", near / 255.0, "radius-mode", is_on, NULL);

      g_autoptr (Picture) out = rig_blur_with_map (rig, in, map);
      g_test_message ("%d, %d: %g", near, is_on, find_distance (out, wanted, wall));
      g_assert_true ((find_distance (out, wanted, wall) < 1) == is_on);
      g_assert_cmpfloat (find_distance (out, in, (GstVideoRectangle){ 0, 0, 50, HEIGHT }), ==, 0);
    }
  }
}

static Picture *
new_noisy (const Picture *clean, double deviation)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (1);
  Picture *noisy = picture_new_like (clean);

  for (int c = 0; c < clean->n_components; c++) {
    const Plane *plane = &clean->components[c];

    for (int i = 0; i < plane->width * plane->height; i++) {
      double normal =
          sqrt (-2 * log (1 - g_rand_double (random))) * cos (2 * G_PI * g_rand_double (random));

      noisy->components[c].values[i] = round (plane->values[i] + (c ? 0 : deviation * normal));
    }
  }
  return noisy;
}

/* Gives the grain that grain-match adds, in codes. */
static double
measure_grain (const Picture *in, gboolean is_live)
{
  g_autoptr (Rig) rig = rig_new ("radius=12 grain-match=true");
  g_autoptr (Picture) plain = blur (in, "radius=12");

  gst_harness_set_live (rig->harness, is_live);

  g_autoptr (Picture) out = rig_blur (rig, in);
  return find_distance (out, plain, (GstVideoRectangle){ 0, 0, WIDTH, HEIGHT });
}

static void
test_the_noise_comes_back (void)
{
  static const char *const formats[] = { "I420", "GRAY8" };

  for (guint i = 0; i < G_N_ELEMENTS (formats); i++) {
    g_autoptr (Picture) clean = picture_new (formats[i], WIDTH, HEIGHT, "");

    picture_fill (clean, (double[]){ 0.5, 0.5, 0.5, 1 });
    for (int deviation = 2; deviation <= 8; deviation *= 2) {
      g_autoptr (Picture) noisy = new_noisy (clean, deviation);

      g_assert_cmpfloat_with_epsilon (measure_grain (noisy, FALSE) / deviation, 1, 0.25);
      g_assert_cmpfloat (measure_grain (noisy, TRUE), ==, 0);
    }

    /* Texture is not noise. */
    for (int k = 0; k < WIDTH * HEIGHT; k++) {
      int x = k % WIDTH, y = k / WIDTH;

      clean->components[0].values[k] = round (128 + 20 * sin (0.7 * x) * sin (0.6 * y));
    }
    g_assert_cmpfloat (measure_grain (clean, FALSE), <, 0.7);
  }
}

/* Gives the standard deviation of a slanted outline from the straight line, in pixels. */
static double
measure_wander (int cell)
{
  const double slope = 0.3;
  g_autoptr (Picture) in = new_grey (2 * WIDTH, HEIGHT, 0.5),
                      mask = new_grey (2 * WIDTH, HEIGHT, 0);
  g_autoptr (Rig) rig = rig_new ("depth-mode=mask view=depth");
  double sum = 0, squares = 0;

  for (int i = 0; i < 2 * WIDTH * HEIGHT; i++) {
    int x = i % (2 * WIDTH) / cell * cell, y = i / (2 * WIDTH) / cell * cell;

    mask->components[0].values[i] = x + cell / 2.0 < 200 + slope * (y + cell / 2.0) ? 255 : 0;
  }

  g_autoptr (Picture) seen = rig_blur_with_map (rig, in, mask);
  for (int y = 16; y < HEIGHT - 16; y++) {
    double covered = 0;

    for (int x = 0; x < 2 * WIDTH; x++)
      covered += *plane_at (&seen->components[0], x, y) / 255;
    covered -= 200 + slope * (y + 0.5);
    sum += covered / (HEIGHT - 32);
    squares += covered * covered / (HEIGHT - 32);
  }
  g_assert_cmpfloat (fabs (sum), <, 1);
  return sqrt (squares - sum * sum);
}

/* Rounding to a grid errs by a cell over the root of twelve. */
static void
test_a_stepped_mask_is_smoothed (void)
{
  for (int cell = 1; cell <= 4; cell *= 2) {
    g_test_message ("%d: %g", cell, measure_wander (cell) * sqrt (12) / cell);
    g_assert_cmpfloat (measure_wander (cell), <, 0.9 * cell / sqrt (12));
  }
}

static GstBokehMetaMap
pack (const Picture *grey)
{
  guint16 *values = g_new (guint16, (gsize) WIDTH * HEIGHT);

  for (int i = 0; i < WIDTH * HEIGHT; i++)
    values[i] = (guint16) (257 * grey->components[0].values[i]);
  return (
      GstBokehMetaMap){ .buffer = gst_buffer_new_wrapped (values, sizeof *values * WIDTH * HEIGHT),
    .width = WIDTH,
    .height = HEIGHT };
}

static Picture *
merge (const Picture *depth, const Picture *people)
{
  g_autoptr (Rig) rig = rig_new ("view=depth depth-refine=false");
  g_autoptr (Picture) in = new_grey (WIDTH, HEIGHT, 0.5);
  const GstBokehMetaMap maps[] = { pack (depth), pack (people) };
  GstBuffer *frame = picture_to_buffer (in);

  for (int is_mask = 0; is_mask < 2; is_mask++) {
    gst_bokeh_meta_set (frame, &maps[is_mask], is_mask);
    gst_buffer_unref (maps[is_mask].buffer);
  }
  return rig_blur_buffer (rig, in, frame);
}

/* The shoulders of two people overlap, and the network has put the first one's head too far. */
static void
test_each_person_has_one_depth (void)
{
  const GstVideoRectangle heads[] = { { 65, 20, 40, 50 }, { 145, 30, 36, 45 } },
                          bodies[] = { { 40, 70, 90, 122 }, { 120, 75, 85, 117 } };
  const double levels[] = { 0.8, 0.4 };
  g_autoptr (Picture) depth = new_grey (WIDTH, HEIGHT, 0.1), people = new_grey (WIDTH, HEIGHT, 0);

  for (int i = 1; i >= 0; i--) {
    paint (depth, bodies[i], levels[i]);
    paint (depth, heads[i], i ? levels[i] : 0.65);
    paint (people, bodies[i], 1);
    paint (people, heads[i], 1);
  }

  g_autoptr (Picture) seen = merge (depth, people);
  for (int i = 0; i < 2; i++) {
    for (int y = 45; y < HEIGHT; y += 60)
      g_assert_cmpfloat_with_epsilon (
          *plane_at (&seen->components[0], heads[i].x + 18, y), 255 * levels[i], 3);
  }
  g_assert_cmpfloat_with_epsilon (*plane_at (&seen->components[0], 240, 20), 25.5, 1);
}

int
main (int argc, char **argv)
{
  rig_init_tests (&argc, &argv);
  gst_bokeh_meta_register ();
  g_test_add_func ("/subjects/radius-mode", test_the_background_gets_the_radius);
  g_test_add_func ("/subjects/grain-match", test_the_noise_comes_back);
  g_test_add_func ("/subjects/stepped-mask", test_a_stepped_mask_is_smoothed);
  g_test_add_func ("/subjects/people", test_each_person_has_one_depth);
  return g_test_run ();
}
