/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A stream reuses its scratch memory. */

#include "bokeh.h"
#include "methods/route.h"

#define WIDTH 320
#define HEIGHT 200

static double
identity (int id, double x)
{
  return x;
}

static const BokehFormat grey = {
  .width = WIDTH,
  .height = HEIGHT,
  .frame_height = HEIGHT,
  .row_height = 1,
  .pixel_aspect = 1,
  .model = BOKEH_MODEL_GREY,
  .components = { { .step = 1, .bytes = 1, .depth = 8 } },
  .full_range = TRUE,
  .transfer = { identity, identity, 0 },
};

static BokehUsage
blur_with_map (BokehBlur *blur, guint8 level, const BokehMap *map)
{
  static guint8 in[WIDTH * HEIGHT], out[WIDTH * HEIGHT];

  memset (in, level, sizeof in);
  g_assert_true (
      bokeh_blur_process (blur, &(BokehPicture){ .planes = { in }, .strides = { WIDTH } }, map,
          (BokehMoment){ 0 }, &(BokehPicture){ .planes = { out }, .strides = { WIDTH } }, NULL));
  g_assert_cmpmem (in, sizeof in, out, sizeof out);
  return bokeh_blur_get_usage (blur);
}

static BokehUsage
blur_flat_picture (BokehBlur *blur, guint8 level)
{
  return blur_with_map (blur, level, NULL);
}

static void
configure (BokehBlur *blur, double radius, BokehQuality quality, BokehMethod method)
{
  BokehSettings settings = { .radius = radius,
    .quality = quality,
    .linear_light = TRUE,
    .n_threads = 3,
    .aspect = 1,
    .near_amount = 1,
    .far_amount = 1,
    .method = method,
    .shape = bokeh_method_can_make (method, BOKEH_SHAPE_DISC) ? BOKEH_SHAPE_DISC
                                                              : BOKEH_SHAPE_GAUSSIAN };

  g_assert_true (bokeh_blur_configure (blur, &settings, NULL));
}

static void
test_steady_frames_allocate_nothing (void)
{
  BokehBlur *blur = bokeh_blur_new (&grey, BOKEH_SIMD_ORC, NULL);

  for (int i = 0; i < 3 * (BOKEH_METHOD_FFT + 1); i++) {
    configure (blur, 2 << i % 5, i % 3, i / 3);
    BokehUsage first = blur_flat_picture (blur, 10);

    g_assert_cmpuint (first.allocations, >, 0);
    blur_flat_picture (blur, 100);
    g_assert_cmpuint (blur_flat_picture (blur, 200).allocations, ==, first.allocations);
  }
  bokeh_blur_free (blur);
}

static void
test_memory_does_not_creep (void)
{
  BokehBlur *blur = bokeh_blur_new (&grey, BOKEH_SIMD_ORC, NULL);
  g_autoptr (GRand) random = g_rand_new_with_seed (3);

  configure (blur, 8, BOKEH_QUALITY_GOOD, BOKEH_METHOD_AUTO);
  BokehUsage fresh = blur_flat_picture (blur, 10);
  for (int i = 0; i < 40; i++) {
    configure (blur, g_rand_double_range (random, 1, 100), i % 3, i % (BOKEH_METHOD_FFT + 1));
    blur_flat_picture (blur, 50);
  }
  configure (blur, 8, BOKEH_QUALITY_GOOD, BOKEH_METHOD_AUTO);
  g_assert_cmpuint (blur_flat_picture (blur, 10).bytes, <, 2 * fresh.bytes);
  bokeh_blur_free (blur);
}

/* A map that moves shows the same radii in other places. */
static void
test_moving_maps_allocate_nothing (void)
{
  static guint8 slope[2 * WIDTH];

  for (int x = 0; x < 2 * WIDTH; x++)
    slope[x] = (guint8) (x % WIDTH * 255 / WIDTH);
  for (int mode = BOKEH_DEPTH_DISPARITY; mode <= BOKEH_DEPTH_RADIUS; mode++) {
    BokehBlur *blur = bokeh_blur_new (&grey, BOKEH_SIMD_ORC, NULL);
    BokehSettings settings = { .radius = 20,
      .quality = BOKEH_QUALITY_GOOD,
      .n_threads = 2,
      .aspect = 1,
      .near_amount = 1,
      .far_amount = 1,
      .has_map = TRUE,
      .depth_mode = mode,
      .focus = 0.5,
      .focus_distance = 1,
      .depth_scale = 0.01,
      .depth_white = 1,
      .depth_smoothing = 0.5 };
    gsize settled = 0;

    g_assert_true (bokeh_blur_configure (blur, &settings, NULL));
    for (int i = 0; i < 8; i++) {
      BokehUsage usage = blur_with_map (blur, 90,
          &(BokehMap){ .format = grey, .picture = { .planes = { slope + 30 * (gsize) i } } });

      g_assert_true (i < 3 || usage.allocations == settled);
      settled = usage.allocations;
    }
    bokeh_blur_free (blur);
  }
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/memory/steady-frames-allocate-nothing", test_steady_frames_allocate_nothing);
  g_test_add_func ("/memory/does-not-creep", test_memory_does_not_creep);
  g_test_add_func ("/memory/moving-maps-allocate-nothing", test_moving_maps_allocate_nothing);
  return g_test_run ();
}
