/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What must hold for any picture, map and settings. Every frame lies between pages that trap.
 * BOKEH_SEEDS=FIRST-LAST tries other cases than the usual ones. */

#include "support/random.h"
#include "support/reference.h"
#include "support/rig.h"

#include <math.h>

static guint64 first_seed = 1, last_seed = 60;

/* These once failed. */
static const guint32 kept_seeds[] = { 1498 };

typedef struct {
  GRand *random;
  Picture *in, *map; /* the map may be NULL */
  GString *properties;
  Layout layout;
} Case;

static void
case_clear (Case *self)
{
  g_rand_free (self->random);
  picture_free (self->in);
  g_clear_pointer (&self->map, picture_free);
  g_string_free (self->properties, TRUE);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Case, case_clear)

static Case
draw_case (guint32 seed, int largest_side)
{
  g_autoptr (GPtrArray) pspecs = list_writable_properties ();
  gboolean is_tall = seed % 5 == 2 && largest_side > 1;
  Case self = { .random = g_rand_new_with_seed (seed), .properties = g_string_new ("") };

  self.in = random_picture (self.random, largest_side, is_tall);
  self.map = g_rand_boolean (self.random) ? random_map (self.random) : NULL;
  self.layout.padding = g_rand_int_range (self.random, 0, 20);
  self.layout.is_upside_down = g_rand_int_range (self.random, 0, 4) == 0;
  picture_paint_scene (self.in, seed);

  for (guint i = 0; i < pspecs->len; i++) {
    g_autofree char *setting = random_setting (self.random, pspecs->pdata[i]);
    g_string_append_printf (self.properties, "%s ", setting);
  }
  /* The largest blurs are slow, above all in layers of a dense kernel. */
  if (seed % 16 != 0 || strstr (self.properties->str, "kernel=profile")
      || strstr (self.properties->str, "kernel=image"))
    g_string_append_printf (self.properties, "reference-height=0 radius=%d.%d ",
        g_rand_int_range (self.random, 0, 30), seed % 10);
  if (is_tall)
    g_string_append (self.properties, "quality=good spread=lens depth-refine=true view=result ");
  if (seed % 4 != 0)
    g_string_append (self.properties, "view=result ");

  g_autoptr (GstCaps) caps = gst_video_info_to_caps (&self.in->info);
  g_autofree char *text = gst_caps_to_string (caps);
  g_test_message ("seed %u: %s, map %d, %s", seed, text, self.map != NULL, self.properties->str);
  return self;
}

static Picture *
render (const Case *self, const char *overrides)
{
  g_autoptr (Rig) rig = rig_new (self->properties->str);

  rig_set (rig, overrides);
  rig_guard_output (rig);
  if (self->map)
    g_assert_cmpint (
        rig_push_map (rig, self->map, GST_CLOCK_TIME_NONE, GST_CLOCK_TIME_NONE), ==, GST_FLOW_OK);
  return rig_blur_buffer (rig, self->in, picture_to_buffer_as (self->in, self->layout));
}

/* In 8-bit codes, or in a component's own if they are coarser. */
static double
difference_in_codes (const Picture *a, const Picture *b)
{
  double largest = 0;

  for (int c = 0; c < a->n_components; c++) {
    for (int i = 0; i < a->components[c].width * a->components[c].height; i++)
      largest = MAX (largest,
          fabs (a->components[c].values[i] - b->components[c].values[i])
              * MIN (255.0 / picture_max_code (a, c), 1));
  }
  return largest;
}

static void
check_flat_stays_flat (guint32 seed)
{
  g_auto (Case) c = draw_case (seed, 150);
  gboolean in_alpha = strstr (c.properties->str, "depth-source=alpha") != NULL;

  picture_fill (
      c.in, (double[]){ g_rand_double_range (c.random, 0.3, 0.7), 0.47, 0.54, in_alpha ? 1 : 0.7 });
  g_autoptr (Picture) out = render (&c, "view=result highlight-threshold=0.9 grain=0");
  g_assert_cmpfloat (difference_in_codes (out, c.in), <=, 1);
}

static void
check_threads_change_nothing (guint32 seed)
{
  g_auto (Case) c = draw_case (seed, 150);
  g_autoptr (Picture) alone = render (&c, "n-threads=1"),
                      shared = render (&c, seed % 2 ? "n-threads=3" : "n-threads=9");

  g_assert_cmpfloat (picture_difference (alone, shared), ==, 0);
}

static void
check_levels_agree (guint32 seed)
{
  const char *const levels[] = { "orc", "sse4", "avx2", "avx512" };
  g_auto (Case) c = draw_case (seed, 150);

  g_setenv ("BOKEH_SIMD", "c", TRUE);
  g_autoptr (Picture) wanted = render (&c, "");
  for (guint i = 0; i < G_N_ELEMENTS (levels); i++) {
    g_setenv ("BOKEH_SIMD", levels[i], TRUE);
    g_autoptr (Picture) out = render (&c, "");
    g_assert_cmpfloat (difference_in_codes (out, wanted), <=, 1);
  }
  g_unsetenv ("BOKEH_SIMD");
}

/* The top is in focus, and what is below it is behind, or the background of a mask. */
static void
check_sharp_pixels_keep_their_bytes (guint32 seed)
{
  g_auto (Case) c = draw_case (seed, 150);
  int height = c.in->info.height;

  g_clear_pointer (&c.map, picture_free);
  c.map = picture_new ("GRAY8", 1, height, "");
  picture_paint (c.map, (GstVideoRectangle){ 0, 0, 1, height / 2 + 16 }, (double[4]){ 1 });
  g_string_append (c.properties,
      "view=result depth-source=pad depth-invert=false depth-black=0 depth-white=1 focus=1 "
      "autofocus=false");
  g_autoptr (Picture) out = render (&c,
      seed % 3 == 0       ? "depth-mode=mask"
          : seed % 3 == 1 ? "depth-mode=disparity spread=lens"
                          : "depth-mode=disparity spread=gather");

  for (int p = 0; p < out->n_components; p++) {
    gsize bytes =
        sizeof (double) * out->components[p].width * ((out->components[p].height + 1) / 2);
    g_assert_cmpmem (out->components[p].values, bytes, c.in->components[p].values, bytes);
  }
}

/* A patch on a pedestal, in linear codes: only the settings are drawn. */
static void
check_light_is_conserved (guint32 seed)
{
  g_auto (Case) c = draw_case (seed, 1);
  double sum;

  g_clear_pointer (&c.map, picture_free);
  picture_free (c.in);
  c.in = picture_new ("GRAY16_LE", 161 + (int) seed % 7, 160,
      seed % 3 ? "colorimetry=(string)1:0:1:0"
               : "colorimetry=(string)1:0:1:0,interlace-mode=interleaved");
  picture_fill (c.in, (double[4]){ 0.2 });
  sum = plane_sum (c.in->components);
  picture_paint (c.in, (GstVideoRectangle){ 75, 75, 9 + (int) seed % 3, 10 }, (double[4]){ 0.7 });

  g_string_append_printf (c.properties, "reference-height=0 radius=%d.%d aspect=0.%d", seed % 12,
      seed % 10, 3 + seed % 7);
  g_autoptr (Picture) out = render (&c, "view=result depth-source=pad highlight-gain=0 grain=0");
  /* Cat's eyes get their energy back where they land, and so small a frame bends them quickly. */
  g_assert_cmpfloat_with_epsilon (
      (plane_sum (out->components) - sum) / (plane_sum (c.in->components) - sum), 1,
      strstr (c.properties->str, "cat-eye=0 ") ? 0.01 : 0.04);
}

typedef struct {
  void (*check) (guint32 seed);
} Property;

static void
test_property (gconstpointer data)
{
  const Property *property = data;

  for (guint32 seed = first_seed; seed <= last_seed; seed++)
    property->check (seed);
  for (guint i = 0; i < G_N_ELEMENTS (kept_seeds); i++)
    property->check (kept_seeds[i]);
}

int
main (int argc, char **argv)
{
  const char *seeds = g_getenv ("BOKEH_SEEDS");
  char *end;

  rig_init_tests (&argc, &argv);
  if (seeds) {
    first_seed = g_ascii_strtoull (seeds, &end, 10);
    last_seed = *end ? g_ascii_strtoull (end + 1, NULL, 10) : first_seed;
  }
  g_test_add_data_func (
      "/properties/flat-stays-flat", &(Property){ check_flat_stays_flat }, test_property);
  g_test_add_data_func ("/properties/threads-change-nothing",
      &(Property){ check_threads_change_nothing }, test_property);
  g_test_add_data_func (
      "/properties/levels-agree", &(Property){ check_levels_agree }, test_property);
  g_test_add_data_func ("/properties/sharp-pixels-keep-their-bytes",
      &(Property){ check_sharp_pixels_keep_their_bytes }, test_property);
  g_test_add_data_func (
      "/properties/light-is-conserved", &(Property){ check_light_is_conserved }, test_property);
  return g_test_run ();
}
