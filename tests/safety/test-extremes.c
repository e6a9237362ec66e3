/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The largest numbers that the arithmetic can meet. */

#include "support/reference.h"
#include "support/rig.h"

#include <math.h>

#define PQ "colorimetry=(string)1:0:14:0"

/* Radius 512, four times as wide, with ten stops of gain. */
#define LARGEST                                                                                    \
  "radius=256 reference-height=1 aspect=4 highlight-gain=10 profile=<0.5,1.0> "                    \
  "'aperture-location=" APERTURE_PICTURE "'"

static const char *const routes[] = { "", "method=strips", "method=rectangles", "method=hybrid",
  "method=octagon-strips", "method=ramps", "method=hex-grid", "method=fft",
  "kernel=hexagon method=hex-grid", "kernel=octagon method=diagonals", "kernel=polygon",
  "kernel=box", "kernel=ring", "kernel=soft-disc method=fir", "kernel=soft-disc method=iir",
  "kernel=gaussian method=fir", "kernel=gaussian method=iir", "kernel=airy method=fir",
  "kernel=profile method=fir", "kernel=image", "cat-eye=1" };

/* Leaves one black pixel, which only a blur fills. Returns the picture without it. */
static Picture *
paint_white_with_a_hole (Picture *picture)
{
  Picture *white = picture_new_like (picture);

  picture_fill (white, (double[4]){ 1, 1, 1, 1 });
  picture_fill (picture, (double[4]){ 1, 1, 1, 1 });
  picture_paint (picture, (GstVideoRectangle){ 10, 10, 1, 1 }, (double[4]){ 0, 0, 0, 1 });
  return white;
}

/* Sums wrap if they are too large, and that shows as a dark place. A reduced copy lets the sums see
 * a whole kernel's worth of white, where the picture at full size is only a part of one. */
static void
test_white_stays_white (gconstpointer route)
{
  for (int i = 0; i < 4; i++) {
    gboolean is_exact = i % 2, is_checkered = i / 2;
    g_autoptr (Picture) in = picture_new ("GRAY16_LE", is_exact ? 200 : 1600, is_exact ? 64 : 400,
        is_exact == is_checkered ? PQ : "");
    g_autoptr (Picture) white = picture_new_like (in);

    picture_fill (white, (double[4]){ 1 });
    for (int at = 0; at < in->info.width * in->info.height; at++)
      in->components->values[at] = is_checkered && (at + at / in->info.width) % 2 ? 0 : 65535;
    g_autoptr (Picture) out =
        blur (in, LARGEST " quality=%s %s", is_exact ? "exact" : "good", (const char *) route);

    /* Where a ring brings no light at all, the picture stays. */
    gboolean stays = is_exact && g_str_equal (route, "kernel=ring");
    g_assert_cmpfloat (picture_difference (out, stays ? in : white), <=, 8);
  }
}

/* A term as large as any: the whole of a box of radius 512, at full size. */
static void
test_the_largest_sum_fits (void)
{
  g_autoptr (Picture) in = picture_new ("GRAY16_LE", 4200, 1030, PQ);

  g_autoptr (Picture) white = paint_white_with_a_hole (in);
  g_autoptr (Picture) out = blur (in, LARGEST " quality=exact kernel=box");
  g_assert_cmpfloat (picture_difference (out, white), <=, 8);
}

static void
test_the_most_character_keeps_white (void)
{
  const char *const maps[] = { "", "depth-mode=mask",
    "depth-mode=distance f-stop=0.01 focal-length=2000 sensor-width=1 focus-distance=0.05" };
  g_autoptr (Picture) in = picture_new ("RGBA64_LE", 200, 120, "colorimetry=(string)1:1:14:7"),
                      map = picture_new_scene ("GRAY16_LE", 20, 12);

  g_autoptr (Picture) white = paint_white_with_a_hole (in);

  for (guint i = 0; i < G_N_ELEMENTS (maps); i++) {
    g_autoptr (Rig) rig =
        rig_new ("radius=256 highlight-gain=10 highlight-size=1 cat-eye=1 fringe=1 border=extend");

    /* The hole is background, or close by: a distance of zero would be no reading. */
    picture_paint (map, (GstVideoRectangle){ 0, 0, 4, 4 }, (double[4]){ i == 2 ? 0.01 : 0 });
    rig_set (rig, maps[i]);
    g_autoptr (Picture) out = i ? rig_blur_with_map (rig, in, map) : rig_blur (rig, in);
    g_assert_cmpfloat (picture_difference (out, white), <=, 8);
  }
}

/* The light is 10 to the 9 times the shadow's, and the shadow is out of its reach. */
static void
test_pq_shadows_beside_a_highlight (void)
{
  const char *const settings[] = { "", "quality=exact", "quality=exact method=hybrid",
    "kernel=polygon quality=exact", "kernel=box", "kernel=gaussian", "depth-mode=mask",
    "depth-source=radial focus-x=1" };
  g_autoptr (Picture) in = picture_new ("GRAY16_LE", 240, 100, PQ),
                      map = picture_new ("GRAY8", 1, 1, "");

  picture_fill (in, (double[4]){ 0.03 });
  picture_paint (in, (GstVideoRectangle){ 20, 30, 30, 30 }, (double[4]){ 1 });
  for (guint i = 0; i < G_N_ELEMENTS (settings); i++) {
    g_autoptr (Rig) rig = rig_new (settings[i]);

    rig_set (rig, "radius=24 highlight-gain=10");
    g_autoptr (Picture) out =
        strstr (settings[i], "mask") ? rig_blur_with_map (rig, in, map) : rig_blur (rig, in);
    g_assert_cmpfloat (*plane_at (out->components, 56, 45), >, 0.5 * 65535);
    for (int at = 0; at < 100 * 100; at++)
      g_assert_cmpfloat_with_epsilon (
          *plane_at (out->components, 140 + at % 100, at / 100), 0.03 * 65535, 8);
  }
}

/* Every corner of the YUV cube, most of which are no colour at all. */
static void
test_out_of_gamut (void)
{
  const char *const streams[][2] = { { "Y444", "colorimetry=bt709" },
    { "Y444_12LE", "colorimetry=bt2100-pq" }, { "Y444_10LE", "colorimetry=bt2100-hlg" } };
  g_auto (Plane) disc = shape_disc (5, 5);

  for (guint i = 0; i < G_N_ELEMENTS (streams); i++) {
    g_autoptr (Picture) in = picture_new (streams[i][0], 128, 24, streams[i][1]);

    for (int corner = 0; corner < 8; corner++)
      picture_paint (in, (GstVideoRectangle){ 16 * corner, 0, 16, 24 },
          (double[4]){ corner & 1, corner >> 1 & 1, corner >> 2 });
    g_autoptr (Picture) out = blur (in, "radius=5 quality=exact"),
                        wanted = reference_blur (in, &disc, (Exposure){ 0 });
    g_assert_cmpfloat (picture_difference (out, wanted), <=, picture_max_code (in, 0) / 255.0);
  }
}

int
main (int argc, char **argv)
{
  rig_init_tests (&argc, &argv);
  for (guint i = 0; i < G_N_ELEMENTS (routes); i++) {
    g_autofree char *path = g_strdelimit (
        g_strconcat ("/extremes/white-stays-white/route ", routes[i], NULL), " =", '-');
    g_test_add_data_func (path, routes[i], test_white_stays_white);
  }
  g_test_add_func ("/extremes/the-largest-sum-fits", test_the_largest_sum_fits);
  g_test_add_func ("/extremes/the-most-character-keeps-white", test_the_most_character_keeps_white);
  g_test_add_func ("/extremes/pq-shadows-beside-a-highlight", test_pq_shadows_beside_a_highlight);
  g_test_add_func ("/extremes/out-of-gamut", test_out_of_gamut);
  return g_test_run ();
}
