/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Depth of field computes the model of core/dof/model.h, on seeded scenes of slanted cards. */

#include "support/dof-reference.h"
#include "support/random.h"
#include "support/rig.h"

#include <math.h>

/* Each card is an ellipse with a rim of any softness, and slopes in any direction. */
static Picture *
random_cards (GRand *random, int width, int height)
{
  Picture *map = picture_new ("GRAY16_LE", width, height, "");

  for (int card = 0; card < 6; card++) {
    double cx = g_rand_double (random) * width, cy = g_rand_double (random) * height;
    double rx = g_rand_double_range (random, 1.5, 40), ry = g_rand_double_range (random, 1.5, 30);
    double depth = card == 2 ? 0.5 : g_rand_double (random),
           rim = g_rand_double_range (random, 0.01, 4);
    double slope_x = card == 2 ? 0 : g_rand_double_range (random, -0.003, 0.003),
           slope_y = card == 2 ? 0 : g_rand_double_range (random, -0.003, 0.003);

    for (int y = 0; y < height; y++) {
      for (int x = 0; x < width; x++) {
        double inside = (1 - hypot ((x - cx) / rx, (y - cy) / ry)) * fmin (rx, ry) / rim;
        double *code = plane_at (map->components, x, y),
               value = 65535 * CLAMP (depth + slope_x * (x - cx) + slope_y * (y - cy), 0, 1);

        *code = round (*code + (value - *code) * (card ? CLAMP (inside, 0, 1) : 1));
      }
    }
  }
  return map;
}

/* In gamut, since sharp pixels keep codes that no light has. */
static Picture *
random_scene (GRand *random, const char *format, int width, int height)
{
  g_autoptr (Picture) scene = picture_new (format, width, height, "");

  picture_paint_scene (scene, g_rand_int (random));
  g_auto (Light) light = reference_decode (scene, (Exposure){ 0 });
  g_autoptr (Picture) in_gamut = reference_encode (&light, scene, (Exposure){ 0 });
  g_autoptr (GstBuffer) rounded = picture_to_buffer (in_gamut);
  return picture_from_buffer (&scene->info, rounded);
}

#define N_PERFECT_LENSES 24

/* Cat's eyes are drawn only here and there, and surrounds found on few samples. */
static const struct {
  const char *properties;
  Character character;
  double least_psnr;
} lenses[] = {
  { "", { .extends = FALSE }, 55 },
  { "near-amount=0.3 far-amount=0.7", { .near_cut = 0.7, .far_cut = 0.3 }, 55 },
  { "fringe=1", { .fringe = 1 }, 55 },
  { "border=extend", { .extends = TRUE }, 55 },
  { "cat-eye=0.8", { .cat_eye = 0.8 }, 46 },
  { "highlight-size=0.1", { .highlight_size = 0.1 }, 54 },
  { "fringe=-0.7 cat-eye=0.5 border=extend far-amount=0.8",
      { .fringe = -0.7, .cat_eye = 0.5, .extends = TRUE, .far_cut = 0.2 }, 46 },
};

static void
test_scene (gconstpointer seed)
{
  static const char *const formats[] = { "RGB", "Y444", "RGBA", "GBR_10LE", "RGBA64_LE" };
  static const char *const qualities[] = { "fast", "good", "exact" };
  static const BokehSpacing spacings[] = { BOKEH_FAST_SPACING, BOKEH_GOOD_SPACING,
    BOKEH_EXACT_SPACING };
  g_autoptr (GRand) random = g_rand_new_with_seed (GPOINTER_TO_UINT (seed));
  int quality = GPOINTER_TO_INT (seed) % 3, width = g_rand_int_range (random, 70, 170),
      height = g_rand_int_range (random, 64, 90);
  int index = MAX (GPOINTER_TO_INT (seed) - N_PERFECT_LENSES + 3, 0) / 3;
  Character character = lenses[index].character;
  g_autoptr (Picture) in = random_scene (
      random, character.highlight_size > 0 ? "RGB" : RANDOM_ITEM (random, formats), width, height);
  g_autoptr (Picture) map = random_cards (random, width, height);
  g_auto (Plane) radii = plane_new (width, height);
  Lens lens = { .radius = g_rand_int_range (random, 6, quality == 2 ? 14 : 70)
            / (index == 0         ? 1
                    : quality < 2 ? 5.0
                                  : 2)
        + (index > 0) * 3,
    .character = character,
    .spacing = spacings[quality],
    .refines = g_rand_int_range (random, 0, 4) > 0,
    .exposure = { .gain = g_rand_boolean (random) || index > 0 ? 2 : 0, .threshold = 0.8 },
    .aperture = { .n_corners = g_rand_int_range (random, 0, 4) ? 0 : 5 } };
  g_autofree char *properties = g_strdup_printf (
      "focus=0.5 quality=%s radius=%.2f depth-refine=%d highlight-gain=%.0f kernel=%s %s",
      qualities[quality], lens.radius, lens.refines, lens.exposure.gain,
      lens.aperture.n_corners ? "polygon" : "disc", lenses[index].properties);
  g_autoptr (Rig) rig = rig_new (properties);

  for (int i = 0; i < width * height; i++)
    radii.values[i] = lens.radius * (0.5 - map->components->values[i] / 65535);

  g_autoptr (Picture) out = rig_blur_with_map (rig, in, map),
                      wanted = (quality == 0 && lens.radius >= BOKEH_LEAST_HALVED_RADIUS
                              ? reference_halved_depth_of_field
                              : reference_depth_of_field) (in, &radii, &lens);
  g_test_message (
      "%s %s: %.1f dB", GST_VIDEO_INFO_NAME (&in->info), properties, picture_psnr (out, wanted));
  g_assert_cmpfloat (picture_psnr (out, in), <, lenses[index].least_psnr - 3);
  g_assert_cmpfloat (picture_psnr (out, wanted), >, lenses[index].least_psnr);
  if (lenses[index].least_psnr < 55)
    return;

  /* Floats and doubles may settle a tie between two sides of an edge differently. */
  int n_off = 0;
  for (int i = 0; i < width * height; i++)
    n_off += fabs (out->components->values[i] - wanted->components->values[i])
        > 0.005 * picture_max_code (in, 0);
  g_assert_cmpint (n_off, <, width * height / 500);
}

int
main (int argc, char **argv)
{
  rig_init_tests (&argc, &argv);
  for (guint seed = 0; seed < N_PERFECT_LENSES + 3 * (G_N_ELEMENTS (lenses) - 1); seed++) {
    g_autofree char *name = g_strdup_printf ("/model/scene-%u", seed);

    g_test_add_data_func (name, GUINT_TO_POINTER (seed), test_scene);
  }
  return g_test_run ();
}
