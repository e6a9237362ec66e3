/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Every kernel and method, against the reference. */

#include "support/reference.h"
#include "support/rig.h"

#include <math.h>

#define RADIUS 12.4

static double
gaussian (double x)
{
  return exp (-2 * x * x);
}

/* To the third dark ring. */
static double
airy (double x)
{
  return x == 0 ? 1 : x < 2.655 ? pow (2 * j1 (3.83171 * x) / (3.83171 * x), 2) : 0;
}

/* Niemitalo's set of three. */
static double
soft_disc (double x)
{
  double s = pow (1.103 * x, 2);

  return exp (-2.176490 * s) * (1.621035 * cos (5.043495 * s) - 2.105439 * sin (5.043495 * s))
      + exp (-1.019306 * s) * (-0.280860 * cos (9.027613 * s) - 0.162882 * sin (9.027613 * s))
      + exp (-2.815110 * s) * (-0.366471 * cos (1.597273 * s) + 10.300301 * sin (1.597273 * s));
}

static double
ring (double x, double y, gconstpointer unused)
{
  return hypot (x, y) >= 0.6 && hypot (x, y) <= 1;
}

static double
bubble (double x, double y, gconstpointer unused)
{
  double distance = hypot (x, y);

  return distance > 1 ? 0 : distance < 0.5 ? 1 - distance : distance;
}

typedef struct {
  const char *properties;
  Plane shape;
  double misplaced; /* the share of a point's light, at most */
  double psnr;      /* at exact quality, at least */
} Case;

/* Every method makes about the same shape, so the pixels cannot tell which one ran. */
static void
assert_method_runs (const char *properties)
{
  const char *name = strstr (properties, "method=");
  const char *const own_filters[] = { "fft", "fir", "iir", "hex-grid", NULL };

  if (!name)
    return;
  name += strlen ("method=");
  g_autoptr (Rig) rig = rig_new (properties);
  g_autoptr (Picture) in = picture_new_scene ("GRAY8", 72, 51);
  g_autofree char *log = rig_log_of (rig, in),
                  *wanted = g_strdup_printf (
                      "(%s)", g_strv_contains (own_filters, name) ? name : "prefix sums");
  g_assert_nonnull (strstr (log, wanted));
  g_assert_null (strstr (log, "fell back"));
}

static void
test_case (gconstpointer data)
{
  const Case *c = data;
  const char *const formats[] = { "I420", "RGBA", "v210" };
  g_auto (Plane) response = impulse_response (
      MAX (c->shape.width, c->shape.height) / 2 + 1, "", "radius=%g %s", RADIUS, c->properties);

  assert_method_runs (c->properties);
  g_assert_cmpfloat (shape_misplaced (&response, &c->shape), <, c->misplaced);
  g_assert_cmpfloat_with_epsilon (plane_sum (&response), 1, 0.02);

  for (guint f = 0; f < G_N_ELEMENTS (formats); f++) {
    g_autoptr (Picture) in = picture_new_scene (formats[f], 72, 51);
    g_autoptr (Picture) wanted = reference_blur (in, &c->shape, (Exposure){ 0 });
    g_autoptr (Picture) exact =
        blur (in, "radius=%g %s quality=exact n-threads=1", RADIUS, c->properties);
    g_autoptr (Picture) shared =
        blur (in, "radius=%g %s quality=exact n-threads=3", RADIUS, c->properties);
    g_autoptr (Picture) good = blur (in, "radius=%g %s", RADIUS, c->properties);
    g_autoptr (Picture) fast = blur (in, "radius=%g %s quality=fast", RADIUS, c->properties);

    g_assert_cmpfloat (picture_psnr (exact, wanted), >, c->psnr);
    g_assert_cmpfloat (picture_difference (exact, shared), ==, 0);
    g_assert_cmpfloat (picture_psnr (good, wanted), >, MIN (c->psnr, 46));
    g_assert_cmpfloat (picture_psnr (fast, wanted), >, 40);
  }
}

/* Any size of frame or shape, borders included. */
static void
test_case_keeps_flat (gconstpointer data)
{
  const char *const extremes[] = { "radius=0.2", "radius=1 aspect=0.25",
    "radius=3 aspect=4 highlight-gain=10", "radius=40", "radius=90 quality=exact" };
  const int sizes[][2] = { { 1, 1 }, { 2, 9 }, { 130, 37 } };

  for (guint i = 0; i < G_N_ELEMENTS (extremes) * G_N_ELEMENTS (sizes); i++) {
    const int *size = sizes[i % G_N_ELEMENTS (sizes)];
    g_autoptr (Picture) in =
        picture_new ("RGB", size[0], size[1], i % 2 ? "interlace-mode=interleaved" : "");

    picture_fill (in, (double[4]){ 0.7, 0.4, 0.1 });
    g_autoptr (Picture) out =
        blur (in, "%s %s", ((const Case *) data)->properties, extremes[i / G_N_ELEMENTS (sizes)]);
    g_assert_cmpfloat (picture_difference (out, in), ==, 0);
  }
}

static void
free_case (gpointer data)
{
  plane_clear (&((Case *) data)->shape);
  g_free (data);
}

static void
add_case (const char *properties, Plane shape, double misplaced, double psnr)
{
  Case *c = g_new (Case, 1);
  g_autofree char *name = g_strdelimit (g_strdup (properties), " ", ',');
  g_autofree char *shape_path = g_strconcat ("/kernels/shape/", name, NULL),
                  *flat_path = g_strconcat ("/kernels/flat/", name, NULL);

  *c = (Case){ properties, shape, misplaced, psnr };
  g_test_add_data_func (shape_path, c, test_case);
  g_test_add_data_func_full (flat_path, c, test_case_keeps_flat, free_case);
}

static void
add_cases (void)
{
  const double r = RADIUS, diagonal = G_SQRT2 * r;

  add_case ("method=strips", shape_hard_disc (r, r), 0.004, 58);
  add_case ("method=rectangles", shape_hard_disc (r, r), 0.004, 58);
  add_case ("method=hybrid", shape_hard_disc (r, r), 0.004, 58);
  add_case ("method=octagon-strips", shape_hard_disc (r, r), 0.004, 58);
  add_case ("method=ramps", shape_disc (r, r), 0.012, 56);
  add_case ("method=fft", shape_disc (r, r), 0.004, 58);
  add_case ("method=hex-grid", shape_disc (r, r), 0.05, 52);
  add_case ("aspect=0.5", shape_disc (r / 2, r), 0.004, 58);
  add_case ("kernel=hexagon rotation=17", shape_polygon ((Polygon){ 6, 17, 0 }, r, r), 0.004, 58);
  add_case (
      "kernel=hexagon method=hex-grid", shape_polygon ((Polygon){ 6, -8.88, 0 }, r, r), 0.05, 52);
  add_case ("kernel=octagon", shape_polygon ((Polygon){ 8, 0, 0 }, r, r), 0.004, 58);
  add_case (
      "kernel=octagon method=diagonals", shape_polygon ((Polygon){ 8, 22.5, 0 }, r, r), 0.02, 54);
  add_case ("kernel=polygon blades=3 rotation=-100", shape_polygon ((Polygon){ 3, -100, 0 }, r, r),
      0.004, 58);
  add_case ("kernel=polygon roundness=0.5 aspect=1.5 method=fft",
      shape_polygon ((Polygon){ 5, 0, 0.5 }, 1.5 * r, r), 0.006, 58);
  add_case ("kernel=box", shape_polygon ((Polygon){ 4, 45, 0 }, diagonal, diagonal), 0.004, 58);
  add_case ("kernel=box rotation=30", shape_polygon ((Polygon){ 4, 75, 0 }, diagonal, diagonal),
      0.004, 58);
  add_case ("kernel=ring", shape_covered (ring, NULL, r, r, 1), 0.004, 58);
  add_case ("kernel=soft-disc components=3 method=fir", shape_round (soft_disc, r, 2.5), 0.01, 58);
  add_case ("kernel=soft-disc components=3 method=fft", shape_round (soft_disc, r, 2.5), 0.01, 58);
  add_case ("kernel=soft-disc components=3 method=iir", shape_round (soft_disc, r, 2.5), 0.025, 56);
  add_case ("kernel=gaussian method=fir", shape_round (gaussian, r, 2.5), 0.006, 58);
  add_case ("kernel=gaussian method=iir", shape_round (gaussian, r, 2.5), 0.006, 58);
  add_case ("kernel=airy method=fir", shape_round (airy, r, 2.7), 0.008, 57);
  add_case (
      "kernel=profile profile=<1.0,0.5,1.0>", shape_covered (bubble, NULL, r, r, 1), 0.006, 58);
  add_case ("kernel=profile profile=<1.0,0.5,1.0> method=fir",
      shape_covered (bubble, NULL, r, r, 1), 0.025, 56);
}

static void
test_soft_disc_ripple (void)
{
  const double published[] = { 0.2326, 0.0773, 0.0275, 0.0109, 0.0041, 0.0020 }, radius = 6;

  for (int i = 0; i < 12; i++) {
    g_auto (Plane) got =
        impulse_response (12, "", "kernel=soft-disc radius=%g components=%d method=%s", radius,
            i / 2 + 1, i % 2 ? "iir" : "fir");
    double least = INFINITY, most = 0, stray = 0;

    for (int dy = -12; dy <= 12; dy++) {
      for (int dx = -12; dx <= 12; dx++) {
        double x = 1.103 * hypot (dx, dy) / radius, value = shape_at (&got, dx, dy);

        least = x <= 1 ? fmin (least, value) : least;
        most = x <= 1 ? fmax (most, value) : most;
        stray = x >= 1.2 ? fmax (stray, fabs (value)) : stray;
      }
    }
    g_assert_cmpfloat_with_epsilon (
        fmax (most - least, 2 * stray) / (most + least), published[i / 2], i % 2 ? 0.012 : 0.003);
  }
}

/* Wider than several tiles and strips. */
static void
test_large_radii_agree (void)
{
  const struct {
    const char *shape, *one, *other;
    double most;
  } pairs[] = { { "kernel=soft-disc", "fft", "iir", 1 }, { "kernel=gaussian", "fir", "iir", 1 },
    { "kernel=disc", "ramps", "fft", 2 } };
  g_autoptr (Picture) in = picture_new_scene ("GRAY8", 700, 128);

  for (guint i = 0; i < G_N_ELEMENTS (pairs); i++) {
    for (int radius = 1; radius <= 512; radius *= 8) {
      g_autofree char *shape = g_strdup_printf (
          "quality=exact reference-height=64 radius=%g %s", radius / 2.0, pairs[i].shape);
      g_autoptr (Picture) one = blur (in, "%s method=%s", shape, pairs[i].one);
      g_autoptr (Picture) other = blur (in, "%s method=%s", shape, pairs[i].other);

      g_assert_cmpfloat (picture_psnr (one, other), >, 50);
      g_assert_cmpfloat (picture_difference (one, other), <=, radius > 1 ? pairs[i].most : 12);
    }
  }
}

static void
test_shapes_animate_smoothly (void)
{
  const char *const sweeps[] = { "kernel=polygon radius=9 rotation", "kernel=box radius=9 rotation",
    "kernel=hexagon radius", "kernel=box radius", "kernel=octagon method=diagonals radius",
    "kernel=hexagon method=hex-grid radius" };

  for (guint i = 0; i < G_N_ELEMENTS (sweeps); i++) {
    double start = g_str_has_suffix (sweeps[i], "radius") ? 8 : -1;
    g_auto (Plane) before = impulse_response (16, "", "%s=%g", sweeps[i], start);

    for (int step = 1; step <= 16; step++) {
      Plane now = impulse_response (16, "", "%s=%g", sweeps[i], start + step / 8.0);
      double change = shape_misplaced (&before, &now);

      g_assert_cmpfloat (change, >, 0);
      g_assert_cmpfloat (change, <, start> 0 ? 0.045 : 0.006);
      plane_clear (&before);
      before = now;
    }
  }
}

static void
test_bad_profiles (void)
{
  assert_fails ("kernel=profile", "profile is empty");
  assert_fails ("kernel=profile profile=<0.0,0.0>", "all zeros");
  assert_fails ("kernel=profile profile=<1.0,inf>", "not finite");
  assert_fails ("kernel=profile profile=<1.0,-1.0>", "negative");
}

int
main (int argc, char **argv)
{
  rig_init_tests (&argc, &argv);
  g_test_add_func ("/kernels/soft-disc-ripple", test_soft_disc_ripple);
  g_test_add_func ("/kernels/large-radii-agree", test_large_radii_agree);
  g_test_add_func ("/kernels/shapes-animate-smoothly", test_shapes_animate_smoothly);
  g_test_add_func ("/kernels/bad-profiles", test_bad_profiles);
  add_cases ();
  return g_test_run ();
}
