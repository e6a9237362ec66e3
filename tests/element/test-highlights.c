/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What limits the gain of highlights: the room around them, and their size. */

#include "support/rig.h"

#include <math.h>

#define SIDE 192
#define LINEAR "colorimetry=(string)1:0:1:0"

/* The plain blur, the mask and depth of field. A black map blurs everything. */
static const char *const paths[] = { NULL, "depth-mode=mask", "focus=1" };

static Picture *
blur_all (const Picture *in, const char *path, const char *properties)
{
  g_autoptr (Rig) rig = rig_new (properties);
  g_autoptr (Picture) black = picture_new ("GRAY8", 8, 8, "");

  if (!path)
    return rig_blur (rig, in);
  rig_set (rig, path);
  return rig_blur_with_map (rig, in, black);
}

static Picture *
new_wall (double light)
{
  Picture *wall = picture_new ("GRAY16_LE", SIDE, SIDE, LINEAR);

  picture_fill (wall, (double[4]){ light });
  return wall;
}

static double
light_at (const Picture *picture, int x, int y)
{
  return *plane_at (picture->components, x, y) / G_MAXUINT16;
}

/* Without a limit, each of these walls would be white. */
static void
test_a_lit_wall_gains_its_share_of_the_room (void)
{
  for (guint i = 0; i < 4 * G_N_ELEMENTS (paths); i++) {
    double light = i % 2 ? 0.9 : 0.7, limit = i / 2 % 2 ? 0.5 : 0.2;
    g_autofree char *properties =
        g_strdup_printf ("radius=12 highlight-gain=6 highlight-threshold=0.3 highlight-limit=0.%d",
            (int) (10 * limit));
    g_autoptr (Picture) in = new_wall (light), out = blur_all (in, paths[i / 4], properties);

    for (int x = 0; x < SIDE; x += 5) {
      double share = (light_at (out, x, x) - light) / (1 - light);

      g_assert_cmpfloat (share, <=, 1.02 * limit);
      g_assert_cmpfloat (share, >, 0.9 * limit);
    }
  }
}

static void
test_a_lone_lamp_keeps_its_gain (void)
{
  g_autoptr (Picture) in = new_wall (0);

  picture_paint (in, (GstVideoRectangle){ 95, 95, 2, 2 }, (double[4]){ 1 });
  for (guint i = 0; i < G_N_ELEMENTS (paths); i++) {
    g_autoptr (Picture) out =
        blur_all (in, paths[i], "radius=24 highlight-gain=4 highlight-limit=0.5");

    g_assert_cmpfloat_with_epsilon (
        light_at (out, 96, 96) / (4 * 16 / (G_PI * 24 * 24)), 0.92, 0.08);
  }
}

/* From all of the gain to none, in small steps, wherever the light lies on the grid. */
static void
test_the_gain_fades_with_size (void)
{
  double before = 1;

  for (int side = 2; side <= 60; side++) {
    g_autoptr (Picture) in = new_wall (0);

    picture_paint (in, (GstVideoRectangle){ 60 + side % 7, 60, side, side }, (double[4]){ 0.25 });
    g_autoptr (Picture) out =
        blur (in, "radius=40 highlight-gain=2 highlight-threshold=0 highlight-size=0.12"),
                        full = blur (in, "radius=40 highlight-gain=2 highlight-threshold=0");
    double plain = plane_sum (in->components),
           share = (plane_sum (out->components) - plain) / (plane_sum (full->components) - plain);

    g_assert_cmpfloat (fabs (share - before), <, 0.2);
    before = share;
  }
  g_assert_cmpfloat (before, <, 0.1);
}

int
main (int argc, char **argv)
{
  rig_init_tests (&argc, &argv);
  g_test_add_func ("/highlights/a-lit-wall", test_a_lit_wall_gains_its_share_of_the_room);
  g_test_add_func ("/highlights/a-lone-lamp", test_a_lone_lamp_keeps_its_gain);
  g_test_add_func ("/highlights/size-fades", test_the_gain_fades_with_size);
  return g_test_run ();
}
