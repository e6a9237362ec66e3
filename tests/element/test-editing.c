/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What an effect with one input offers: maps from alpha and gradients, views, clicks and presets.
 */

#include "support/rig.h"

#include <math.h>

static Picture *
blur_by (const Picture *picture, const Picture *map, const char *properties)
{
  g_autoptr (Rig) rig = rig_new (properties);

  return rig_blur_with_map (rig, picture, map);
}

static void
test_alpha_is_a_map (void)
{
  const char *const formats[][2] = { { "RGBA", "GRAY8" }, { "A420", "GRAY8" }, { "AYUV", "GRAY8" },
    { "RGBA64_LE", "GRAY16_LE" } };
  const char *const settings[] = { "focus=0.4", "depth-mode=mask",
    "depth-invert=true autofocus=true", "radius=0" };

  for (guint i = 0; i < G_N_ELEMENTS (formats) * G_N_ELEMENTS (settings); i++) {
    g_autoptr (Picture) in = picture_new_scene (formats[i / 4][0], 90, 50),
                        opaque = picture_new_scene (formats[i / 4][0], 90, 50);
    g_autoptr (Picture) map = picture_new_scene (formats[i / 4][1], 90, 50);

    for (int at = 0; at < 90 * 50; at++) {
      in->components[3].values[at] = map->components[0].values[at];
      opaque->components[3].values[at] = picture_max_code (in, 3);
    }
    g_autoptr (Picture) wanted = blur_by (opaque, map, settings[i % 4]),
                        out = blur (in, "depth-source=alpha %s", settings[i % 4]);
    /* A picture with alpha is decoded more exactly. */
    g_assert_cmpfloat (picture_psnr (out, wanted), >, 54);
    g_assert_true (i % 4 != 3 || picture_difference (out, wanted) == 0);
  }
}

static void
test_missing_alpha_is_white (void)
{
  g_autoptr (Picture) in = picture_new_scene ("I420", 40, 30);
  g_autoptr (Rig) rig = rig_new ("depth-source=alpha");

  for (int frame = 0; frame < 2; frame++) {
    g_autoptr (Picture) out = rig_blur (rig, in);
    g_assert_cmpfloat (picture_difference (out, in), ==, 0);
  }
  rig_assert_message (rig, GST_MESSAGE_WARNING, "I420 has none");
  g_assert_null (gst_bus_pop_filtered (rig->bus, GST_MESSAGE_WARNING));
}

static void
test_gradients (void)
{
  for (int i = 0; i < 4; i++) {
    gboolean is_radial = i % 2, is_odd = i / 2;
    const char *fields = is_odd ? "pixel-aspect-ratio=2/1,interlace-mode=interleaved" : "";
    g_autoptr (Picture) in = picture_new ("RGB", 120, 80, fields),
                        map = picture_new ("GRAY16_LE", 120, 80, "");

    picture_paint_scene (in, 5);
    for (int y = 0; y < 80; y++) {
      for (int x = 0; x < 120; x++) {
        double across = (x + 0.5 - 0.25 * 120) * (1 + is_odd) / 80, down = (y + 0.5) / 80 - 0.4;
        double distance = is_radial ? hypot (across, down)
                                    : fabs (down * cos (G_PI / 6) - across * sin (G_PI / 6));

        *plane_at (&map->components[0], x, y) =
            round (65535 * CLAMP ((distance - 0.1) / 0.3, 0, 1));
      }
    }
    g_autoptr (Picture) wanted =
        blur_by (in, map, "quality=exact depth-mode=radius depth-refine=false");
    g_autoptr (Picture) out = blur (in,
        "quality=exact depth-source=%s focus-x=0.25 focus-y=0.4 focus-angle=30 focus-range=0.1 "
        "focus-falloff=0.3",
        is_radial ? "radial" : "linear");
    g_assert_cmpfloat (picture_difference (out, wanted), <=, 1);
    g_assert_cmpfloat (picture_psnr (out, in), <, 30);
  }
}

static int
strongest_channel (const Picture *picture, int x)
{
  int strongest = 0;

  for (int c = 1; c < 3; c++) {
    if (*plane_at (&picture->components[c], x, 0)
        > *plane_at (&picture->components[strongest], x, 0))
      strongest = c;
  }
  return strongest;
}

static void
test_views (void)
{
  g_autoptr (Picture) grey = picture_new ("RGB", 256, 4, ""),
                      map = picture_new ("GRAY8", 256, 4, "");
  g_autoptr (Picture) video = picture_new_scene ("I420", 256, 4);

  picture_fill (grey, (double[]){ 0.5, 0.5, 0.5, 1 });
  for (int i = 0; i < 256 * 4; i++)
    map->components[0].values[i] = i % 256;

  g_autoptr (Picture) depth = blur_by (video, map, "view=depth depth-invert=true radius=0");
  for (int x = 0; x < 256; x++) {
    g_assert_cmpfloat_with_epsilon (
        *plane_at (&depth->components[0], x, 1), 235 - 219.0 * x / 255, 0.51);
    g_assert_cmpfloat (*plane_at (&depth->components[1], x / 2, 1), ==, 128);
  }

  g_autoptr (Picture) focus = blur_by (grey, map, "view=focus focus=0.5"),
                      subject = blur_by (grey, map, "view=focus depth-mode=mask");
  g_autoptr (Picture) no_map = blur (grey, "view=focus");
  g_assert_cmpint (strongest_channel (focus, 250), ==, 0);
  g_assert_cmpint (strongest_channel (focus, 128), ==, 1);
  g_assert_cmpint (strongest_channel (focus, 5), ==, 2);
  g_assert_cmpint (strongest_channel (subject, 255), ==, 1);
  g_assert_cmpint (strongest_channel (subject, 0), ==, 2);
  g_assert_cmpint (strongest_channel (no_map, 128), ==, 2);
}

static double
get_double (gpointer object, const char *name)
{
  double value;

  g_object_get (object, name, &value, NULL);
  return value;
}

static void
click (Rig *rig, int button, double x, double y)
{
  gst_harness_push_upstream_event (
      rig->harness, gst_navigation_event_new_mouse_button_press (button, x, y, 0));
}

static void
test_click_to_focus (void)
{
  g_autoptr (Picture) in = picture_new_scene ("RGB", 100, 40),
                      map = picture_new ("GRAY8", 100, 40, "");
  g_autoptr (Rig) rig = rig_new ("focus-time=0 radius=6");

  picture_paint (map, (GstVideoRectangle){ 0, 0, 70, 40 }, (double[]){ 1, 1, 1, 1 });
  picture_free (rig_blur_with_map (rig, in, map));
  click (rig, 1, 90, 10);
  rig_set (rig, "autofocus=true");
  click (rig, 3, 90, 10);
  click (rig, 1, -5, 10);
  click (rig, 1, NAN, 10);
  g_assert_cmpfloat (get_double (rig->element, "focus-x"), ==, 0.5);

  guint n_before = gst_harness_upstream_events_received (rig->harness);
  click (rig, 1, 90, 10);
  g_assert_cmpuint (gst_harness_upstream_events_received (rig->harness), ==, n_before + 1);
  g_assert_cmpfloat (get_double (rig->element, "focus-y"), ==, 0.25);

  g_autoptr (Picture) out = rig_blur_with_map (rig, in, map),
                      wanted = blur_by (in, map, "focus=0 radius=6");
  g_assert_cmpfloat (picture_difference (out, wanted), ==, 0);
  g_assert_cmpfloat (get_double (rig->element, "current-focus"), ==, 0);
}

static void
test_presets (void)
{
  g_autoptr (Picture) in = picture_new_scene ("RGB", 100, 200),
                      previous = picture_new_scene ("RGB", 100, 200);
  g_autoptr (Rig) rig = rig_new ("");
  g_auto (GStrv) names = gst_preset_get_preset_names (GST_PRESET (rig->element));

  g_assert_cmpuint (g_strv_length (names), ==, 7);
  for (char **name = names; *name; name++) {
    g_autoptr (Rig) fresh = rig_new ("");
    g_autofree char *comment = NULL;

    g_assert_true (gst_preset_load_preset (GST_PRESET (rig->element), *name));
    g_assert_true (gst_preset_load_preset (GST_PRESET (fresh->element), *name));
    g_assert_true (gst_preset_get_meta (GST_PRESET (rig->element), *name, "comment", &comment));
    /* Its seed is the timestamp, in which the two differ. */
    rig_set (rig, "grain=0");
    rig_set (fresh, "grain=0");

    g_autoptr (Picture) wanted = rig_blur (fresh, in);
    Picture *out = rig_blur (rig, in);
    g_assert_cmpfloat (picture_difference (out, wanted), ==, 0);
    g_assert_cmpfloat (picture_psnr (out, previous), <, 40);
    picture_free (previous);
    previous = out;
  }
  g_assert_false (gst_preset_load_preset (GST_PRESET (rig->element), "absent"));
}

static void
test_a_saved_preset_comes_first (void)
{
  g_autoptr (Picture) in = picture_new_scene ("RGB", 60, 60);
  g_autoptr (Rig) saver = rig_new ("kernel=profile profile=<0.2,1.0> radius=7 depth-source=radial"),
                  loader = rig_new ("");

  g_assert_true (gst_preset_save_preset (GST_PRESET (saver->element), "portrait"));
  g_assert_true (gst_preset_load_preset (GST_PRESET (loader->element), "portrait"));
  g_assert_true (gst_preset_delete_preset (GST_PRESET (saver->element), "portrait"));

  g_autoptr (Picture) wanted = rig_blur (saver, in), out = rig_blur (loader, in);
  g_assert_cmpfloat (picture_difference (out, wanted), ==, 0);
}

int
main (int argc, char **argv)
{
  rig_init_tests (&argc, &argv);
  g_test_add_func ("/editing/alpha-is-a-map", test_alpha_is_a_map);
  g_test_add_func ("/editing/missing-alpha-is-white", test_missing_alpha_is_white);
  g_test_add_func ("/editing/gradients", test_gradients);
  g_test_add_func ("/editing/views", test_views);
  g_test_add_func ("/editing/click-to-focus", test_click_to_focus);
  g_test_add_func ("/editing/presets", test_presets);
  g_test_add_func ("/editing/a-saved-preset-comes-first", test_a_saved_preset_comes_first);
  return g_test_run ();
}
