/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* bokehportrait's controls, with a depth network that gives the green channel. */

#include "bokehmap/gstbokehportrait.h"
#include "bokehmap/inference/inference.h"
#include "support/rig.h"

#include <glib/gstdio.h>
#include <gst/controller/controller.h>

#define MODEL_FOLDER TOYS "/home/bokehblur/depth"
#define WIDTH 256
#define HEIGHT 1080 /* At this height, a look's radius is in pixels. */

/* ONNX Runtime surveys the CPU once, and keeps the result. */
const char *__lsan_default_suppressions (void) __attribute__ ((visibility ("default")));

const char *
__lsan_default_suppressions (void)
{
  return "leak:cpuinfo_*_init";
}

typedef enum {
  TOP_IS_SHARP = 1 << 0,
  BOTTOM_IS_SHARP = 1 << 1,
} Sharpness;

static void
install_depth_model (void)
{
  g_autofree char *bytes = NULL;
  gsize size;

  g_assert_cmpint (g_mkdir_with_parents (MODEL_FOLDER, 0700), ==, 0);
  g_assert_true (g_file_get_contents (TOYS "/planar.onnx", &bytes, &size, NULL));
  g_assert_true (g_file_set_contents (MODEL_FOLDER "/model.onnx", bytes, (gssize) size, NULL));
}

static GstHarness *
harness_new (void)
{
  g_autoptr (GstElement) element =
      gst_object_ref_sink (gst_element_factory_make ("bokehportrait", NULL));

  install_depth_model ();
  gst_util_set_object_arg (G_OBJECT (element), "map", "depth");

  GstHarness *harness = gst_harness_new_with_element (element, "sink", "src");
  gst_harness_set_live (harness, FALSE);
  return harness;
}

/* Red stripes lie over a green that makes the top near and the bottom far. */
static Sharpness
show (GstHarness *harness, int seconds)
{
  g_autoptr (Picture) in = picture_new ("RGBx", WIDTH, HEIGHT, "");

  for (int i = 0; i < WIDTH * HEIGHT; i++) {
    in->components[0].values[i] = i / 4 % 2 ? 200 : 50;
    in->components[1].values[i] = i < WIDTH * HEIGHT / 2 ? 200 : 40;
  }
  if (!gst_pad_has_current_caps (harness->srcpad))
    gst_harness_set_src_caps (harness, gst_video_info_to_caps (&in->info));

  GstBuffer *frame = picture_to_buffer (in);
  GST_BUFFER_PTS (frame) = seconds * GST_SECOND;

  g_autoptr (GstBuffer) result = gst_harness_push_and_pull (harness, frame);
  g_autoptr (Picture) out = picture_from_buffer (&in->info, result);
  const Plane *red = &out->components[0];
  return (*plane_at (red, 133, 200) - *plane_at (red, 129, 200) > 140 ? TOP_IS_SHARP : 0)
      | (*plane_at (red, 133, 880) - *plane_at (red, 129, 880) > 140 ? BOTTOM_IS_SHARP : 0);
}

static gboolean
focuses_on (GstElement *element, const char *nick)
{
  g_auto (GValue) value = G_VALUE_INIT;

  g_object_get_property (G_OBJECT (element), "focus-on", &value);

  g_autofree char *text = gst_value_serialize (&value);
  return g_str_equal (text, nick);
}

static void
test_a_point_or_a_click_takes_the_focus (void)
{
  GstHarness *harness = harness_new ();

  g_object_set (harness->element, "focus-y", 0.5, NULL);
  g_assert_true (focuses_on (harness->element, "subject"));
  g_object_set (harness->element, "focus-y", 0.2, NULL);
  g_assert_true (focuses_on (harness->element, "point"));
  g_assert_cmpint (show (harness, 0), ==, TOP_IS_SHARP);

  gst_util_set_object_arg (G_OBJECT (harness->element), "focus-on", "subject");
  gst_harness_push_upstream_event (
      harness, gst_navigation_event_new_mouse_button_press (1, 100, 900, 0));
  g_assert_true (focuses_on (harness->element, "point"));
  g_assert_cmpint (show (harness, 5), ==, BOTTOM_IS_SHARP);
  gst_harness_teardown (harness);
}

/* GES sets a project's properties in an order of its own. */
static void
test_a_project_keeps_its_focus (void)
{
  for (int comes_first = 0; comes_first < 2; comes_first++) {
    g_autoptr (GstElement) element =
        gst_object_ref_sink (gst_element_factory_make ("bokehportrait", NULL));

    if (comes_first)
      gst_util_set_object_arg (G_OBJECT (element), "focus-on", "subject");
    g_object_set (element, "focus-x", 0.2, "focus-y", 0.3, NULL);
    if (!comes_first)
      gst_util_set_object_arg (G_OBJECT (element), "focus-on", "subject");
    g_assert_true (focuses_on (element, "subject"));
    g_object_set (element, "focus-x", 0.9, NULL);
    g_assert_true (focuses_on (element, "point"));
  }
}

static void
test_keyframes (void)
{
  GstHarness *harness = harness_new ();
  g_autoptr (GstControlSource) keys = gst_interpolation_control_source_new ();

  g_object_set (harness->element, "focus-y", 0.2, NULL);
  gst_timed_value_control_source_set (GST_TIMED_VALUE_CONTROL_SOURCE (keys), 0, 0);
  gst_timed_value_control_source_set (GST_TIMED_VALUE_CONTROL_SOURCE (keys), GST_SECOND, 0.5);
  gst_timed_value_control_source_set (GST_TIMED_VALUE_CONTROL_SOURCE (keys), 2 * GST_SECOND, 0);
  gst_object_add_control_binding (GST_OBJECT (harness->element),
      gst_direct_control_binding_new_absolute (GST_OBJECT (harness->element), "strength", keys));
  for (int seconds = 0; seconds < 3; seconds++)
    g_assert_cmpint (
        show (harness, seconds), ==, TOP_IS_SHARP | (seconds == 1 ? 0 : BOTTOM_IS_SHARP));
  gst_harness_teardown (harness);
}

static void
test_a_missing_model_names_its_command (void)
{
  g_autoptr (GstElement) pipeline =
      gst_object_ref_sink (gst_parse_launch ("bokehportrait map=depth ! fakesink", NULL));
  g_autoptr (GstBus) bus = gst_element_get_bus (pipeline);
  g_autoptr (GError) error = NULL;

  g_remove (MODEL_FOLDER "/model.onnx");
  g_assert_cmpint (
      gst_element_set_state (pipeline, GST_STATE_PAUSED), ==, GST_STATE_CHANGE_FAILURE);

  g_autoptr (GstMessage) message = gst_bus_pop_filtered (bus, GST_MESSAGE_ERROR);
  gst_message_parse_error (message, &error, NULL);
  g_assert_nonnull (strstr (error->message, "bokehblur models depth"));
  gst_element_set_state (pipeline, GST_STATE_NULL);
}

int
main (int argc, char **argv)
{
  /* The tests install a model, which must not replace the user's own. */
  g_setenv ("XDG_DATA_HOME", TOYS "/home", TRUE);
  rig_init_tests (&argc, &argv);
  gst_bokeh_inference_set_plugin_folder (PLUGINS);
  GST_ELEMENT_REGISTER (bokehportrait, NULL);
  g_test_add_func ("/bokehportrait/missing-model", test_a_missing_model_names_its_command);
  g_test_add_func ("/bokehportrait/focus", test_a_point_or_a_click_takes_the_focus);
  g_test_add_func ("/bokehportrait/project", test_a_project_keeps_its_focus);
  g_test_add_func ("/bokehportrait/keyframes", test_keyframes);
  return g_test_run ();
}
