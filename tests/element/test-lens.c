/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Lens character with no map and with a mask. test-model.c has it with depth of field. */

#include "support/lens-reference.h"
#include "support/rig.h"

#include <math.h>

static const Exposure bright = { .gain = 3, .threshold = 0.8 };

static const struct {
  const char *properties;
  Character character;
  Polygon polygon;
} lenses[] = {
  { "highlight-size=0.12", { .highlight_size = 0.12 }, { 0 } },
  { "cat-eye=0.9", { .cat_eye = 0.9 }, { 0 } },
  { "cat-eye=0.7 kernel=polygon", { .cat_eye = 0.7 }, { 5, 0, 0 } },
  { "fringe=1", { .fringe = 1 }, { 0 } },
  { "fringe=-1 kernel=hexagon", { .fringe = -1 }, { 6, 0, 0 } },
  { "border=extend", { .extends = TRUE }, { 0 } },
  { "far-amount=0.6", { .far_cut = 0.4 }, { 0 } },
  { "highlight-size=0.12 cat-eye=0.5 fringe=0.8 border=extend far-amount=0.9",
      { .highlight_size = 0.12, .cat_eye = 0.5, .fringe = 0.8, .far_cut = 0.1, .extends = TRUE },
      { 0 } },
};

/* A white wall, and lamps: some cut by the frame's edge. */
static Picture *
street_new (const char *format)
{
  static const GstVideoRectangle whites[] = { { 0, 0, 50, 30 }, { 100, 10, 2, 2 }, { 4, 60, 2, 2 },
    { 118, 72, 3, 2 }, { 64, 44, 2, 2 } };
  Picture *picture = picture_new (format, 128, 80, "");

  picture_fill (picture, (double[4]){ 0.1, 0.15, 0.3, 1 });
  picture_paint (picture, (GstVideoRectangle){ 80, 30, 48, 14 }, (double[4]){ 0.5, 0.3, 0.1, 0.6 });
  for (guint i = 0; i < G_N_ELEMENTS (whites); i++)
    picture_paint (picture, whites[i], (double[4]){ 1, 1, 1, 1 });
  return picture;
}

static void
test_against_reference (gconstpointer data)
{
  guint index = GPOINTER_TO_UINT (data);
  gboolean has_mask = index % 3 == 1;
  g_autoptr (Picture) street = street_new (index % 2 ? "RGB" : "RGBA"),
                      mask = picture_new ("GRAY8", 128, 80, "");
  g_autoptr (GstBuffer) rounded = picture_to_buffer (street);
  g_autoptr (Picture) in = picture_from_buffer (&street->info, rounded);
  g_auto (Plane) weights = plane_new (128, 80);

  picture_paint (mask, (GstVideoRectangle){ 40, 24, 8, 56 }, (double[4]){ has_mask });
  for (int i = 0; i < 128 * 80; i++)
    weights.values[i] = mask->components->values[i] == 0;

  g_autoptr (Picture) wanted =
      reference_lens_blur (in, &weights, lenses[index].polygon, 8, bright, lenses[index].character);
  for (int i = 0; i < 128 * 80 * in->n_components; i++) {
    if (weights.values[i % (128 * 80)] == 0)
      wanted->components[i / (128 * 80)].values[i % (128 * 80)] =
          in->components[i / (128 * 80)].values[i % (128 * 80)];
  }
  /* At each quality, first without the character and then with it. */
  double plain_psnr = 0;
  for (int run = 0; run < 4; run++) {
    g_autofree char *properties =
        g_strdup_printf ("radius=8 highlight-gain=3 depth-mode=mask kernel=%s quality=%s %s",
            lenses[index].polygon.n_corners == 5  ? "polygon"
                : lenses[index].polygon.n_corners ? "hexagon"
                                                  : "disc",
            run < 2 ? "exact" : "good", run % 2 ? lenses[index].properties : "");
    g_autoptr (Rig) rig = rig_new (properties);
    g_autoptr (Picture) out = has_mask ? rig_blur_with_map (rig, in, mask) : rig_blur (rig, in);
    double psnr = picture_psnr (out, wanted);

    g_test_message ("%s: %.1f dB", properties, psnr);
    if (run % 2 == 0)
      g_assert_cmpfloat (plain_psnr = psnr, <, 40);
    else
      g_assert_cmpfloat (psnr, >,
          run == 3                                  ? MAX (30, plain_psnr + 1)
              : lenses[index].character.cat_eye > 0 ? 47
                                                    : 60);
  }
}

/* The light of one lamp, around the lamp. */
static Plane
spot_at (int x, const char *properties)
{
  g_autoptr (Picture) in = picture_new ("GRAY16_LE", 320, 64, "");
  Plane spot = plane_new (41, 41);

  picture_paint (in, (GstVideoRectangle){ x, 32, 1, 1 }, (double[4]){ 1 });

  g_autoptr (Picture) out = blur (in, "radius=16 linear-light=false quality=exact %s", properties);
  for (int i = 0; i < 41 * 41; i++)
    spot.values[i] = *plane_at (out->components, x - 20 + i % 41, 12 + i / 41);
  return spot;
}

static void
test_a_moving_light_has_no_seam (void)
{
  g_auto (Plane) before = spot_at (230, "cat-eye=1"), round = spot_at (230, "");

  g_assert_cmpfloat (shape_misplaced (&before, &round), >, 0.1);
  for (int x = 231; x < 280; x++) {
    Plane spot = spot_at (x, "cat-eye=1");

    g_assert_cmpfloat (shape_misplaced (&spot, &before), <, 0.008);
    g_assert_cmpfloat_with_epsilon (plane_sum (&spot) / 65535, 1, 0.05);
    plane_clear (&before);
    before = spot;
  }
}

static void
test_leaving_the_default_is_no_jump (void)
{
  static const char *const kernels[] = { "disc", "box", "gaussian", "ring", "hexagon", "airy" };
  static const char *const nudges[][2] = { { "cat-eye=0.002", "cat-eye=1" },
    { "fringe=0.002", "fringe=1" }, { "grain=0.01", "grain=4" },
    { "highlight-size=0.00001", "highlight-size=0.1" }, { "far-amount=0.9999", "far-amount=0.5" } };
  g_autoptr (Picture) in = street_new ("I420");

  for (guint i = 0; i < G_N_ELEMENTS (kernels) * 2; i++) {
    const char *source = i % 2 ? "radial" : "pad";
    g_autoptr (Picture) plain =
        blur (in, "radius=7.7 highlight-gain=2 kernel=%s depth-source=%s", kernels[i / 2], source);

    for (guint k = 0; k < 2 * G_N_ELEMENTS (nudges); k++) {
      g_autoptr (Picture) out =
          blur (in, "radius=7.7 highlight-gain=2 kernel=%s depth-source=%s %s", kernels[i / 2],
              source, nudges[k / 2][k % 2]);

      /* A nudge is no jump, and a push is one. */
      g_assert_cmpint (picture_difference (out, plain) > 3, ==, k % 2);
    }
  }
}

static Picture *
grain_at (const Picture *in, GstClockTime time, const char *properties)
{
  g_autoptr (Rig) rig = rig_new (properties);
  GstBuffer *buffer = picture_to_buffer (in);

  GST_BUFFER_PTS (buffer) = time;
  return rig_blur_buffer (rig, in, buffer);
}

/* In 8-bit codes, over some columns. */
static double
deviation (const Picture *a, const Picture *b, int left, int right)
{
  double sum = 0;

  for (int y = 0; y < a->info.height; y++) {
    for (int x = left; x < right; x++)
      sum += pow (*plane_at (a->components, x, y) - *plane_at (b->components, x, y), 2);
  }
  return sqrt (sum / (a->info.height * (right - left))) * 255 / picture_max_code (a, 0);
}

static void
test_grain (void)
{
  static const char *const formats[] = { "RGB", "I420", "P010_10LE", "GRAY16_LE" };
  static const char *const modes[] = { "", "linear-light=false", "spread=scatter",
    "spread=gather quality=exact" };

  for (guint i = 0; i < 4 * G_N_ELEMENTS (modes); i++) {
    g_autofree char *band = g_strdup_printf ("radius=8 grain=4 depth-source=linear focus-angle=90 "
                                             "focus-x=0 focus-range=0.6 focus-falloff=0.1 %s",
        modes[i / 4]);
    g_autoptr (Picture) grey = picture_new (formats[i % 4], 192, 96, "");

    picture_fill (grey, (double[4]){ 0.5, 0.5, 0.5 });

    g_autoptr (Picture) in = blur (grey, "radius=0"), first = grain_at (in, 0, band),
                        again = grain_at (in, 0, band), later = grain_at (in, 1, band),
                        all = grain_at (in, 0, "grain=4");
    g_assert_cmpfloat (picture_difference (first, again), ==, 0);
    for (int n_threads = 1; n_threads <= 6; n_threads++) {
      g_autofree char *threaded = g_strdup_printf ("%s n-threads=%d", band, n_threads);
      g_autoptr (Picture) same = grain_at (in, 0, threaded);

      g_assert_cmpfloat (picture_difference (first, same), ==, 0);
    }
    g_assert_cmpfloat (deviation (first, in, 0, 40), ==, 0);
    g_assert_cmpfloat_with_epsilon (deviation (first, in, 90, 192), 4, 0.15);
    g_assert_cmpfloat_with_epsilon (deviation (first, later, 90, 192), 4 * G_SQRT2, 0.2);
    g_assert_cmpfloat_with_epsilon (deviation (all, in, 0, 192), 4, 0.15);
  }
}

/* A wall at one distance gets the thin lens's radius, also when that is nearer than half the focus.
 */
static void
test_f_stop (void)
{
  static const double metres[] = { 0.5, 1.2, 20 };
  g_autoptr (Picture) in = street_new ("RGB"), map = picture_new ("GRAY16_LE", 128, 80, "");

  for (guint i = 0; i < 2 * G_N_ELEMENTS (metres); i++) {
    double z = metres[i / 2], cap = i % 2 ? 4 : 30,
           radius = 85.0 * 85 / (2 * 1.4 * 2000) * 128 / 36 * fabs (1 - 2 / z);
    g_autofree char *properties = g_strdup_printf (
        "depth-mode=distance f-stop=1.4 focal-length=85 focus-distance=2 quality=exact radius=%.0f",
        cap);
    g_autoptr (Rig) rig = rig_new (properties);
    g_auto (Plane) disc = shape_disc (fmin (radius, cap), fmin (radius, cap));

    picture_fill (map, (double[4]){ 1000 * z / 65535 });

    g_autoptr (Picture) out = rig_blur_with_map (rig, in, map),
                        wanted = reference_blur (in, &disc, (Exposure){ 0 });
    g_assert_cmpfloat (picture_psnr (out, wanted), >, 42);
  }
}

/* The same lens, on a camera that is turned. */
static void
test_the_sensor_spans_the_longer_side (void)
{
  double radius = 85.0 * 85 / (2 * 1.4 * 2000) * 128 / 36 * fabs (1 - 2 / 20.0);
  g_autoptr (Picture) in = picture_new_scene ("RGB", 64, 128),
                      map = picture_new ("GRAY16_LE", 64, 128, "");
  g_autoptr (Rig) rig =
      rig_new ("depth-mode=distance f-stop=1.4 focal-length=85 focus-distance=2 quality=exact");
  g_auto (Plane) disc = shape_disc (radius, radius);

  picture_fill (map, (double[4]){ 20000.0 / 65535 });

  g_autoptr (Picture) out = rig_blur_with_map (rig, in, map),
                      wanted = reference_blur (in, &disc, (Exposure){ 0 });
  g_assert_cmpfloat (picture_psnr (out, wanted), >, 42);
}

static void
test_a_method_falls_back_once (void)
{
  g_autoptr (Rig) rig = rig_new ("cat-eye=0.5 method=strips");
  g_autoptr (Picture) in = street_new ("RGB"), first = rig_blur (rig, in),
                      second = rig_blur (rig, in), wanted = blur (in, "cat-eye=0.5"),
                      round = blur (in, "cat-eye=0");

  g_assert_cmpfloat (picture_difference (first, round), >, 3);
  rig_assert_message (rig, GST_MESSAGE_WARNING, "cannot make cat's eyes");
  g_assert_null (gst_bus_pop_filtered (rig->bus, GST_MESSAGE_WARNING));
  g_assert_cmpfloat (
      picture_difference (first, wanted) + picture_difference (second, wanted), ==, 0);
}

int
main (int argc, char **argv)
{
  rig_init_tests (&argc, &argv);
  for (guint i = 0; i < G_N_ELEMENTS (lenses); i++) {
    g_autofree char *name = g_strdup_printf ("/lens/reference-%u", i);

    g_test_add_data_func (name, GUINT_TO_POINTER (i), test_against_reference);
  }
  g_test_add_func ("/lens/no-seam", test_a_moving_light_has_no_seam);
  g_test_add_func ("/lens/no-jump", test_leaving_the_default_is_no_jump);
  g_test_add_func ("/lens/grain", test_grain);
  g_test_add_func ("/lens/f-stop", test_f_stop);
  g_test_add_func ("/lens/turned-sensor", test_the_sensor_spans_the_longer_side);
  g_test_add_func ("/lens/fallback", test_a_method_falls_back_once);
  return g_test_run ();
}
