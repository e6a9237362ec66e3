/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The element as a member of a pipeline. */

#include "support/random.h"
#include "support/rig.h"

#include <gst/controller/controller.h>

static GstBuffer *
frame_at (const Picture *picture, GstClockTime time)
{
  GstBuffer *buffer = picture_to_buffer (picture);

  GST_BUFFER_PTS (buffer) = time;
  GST_BUFFER_DURATION (buffer) = GST_SECOND / 30;
  return buffer;
}

static void
assert_blurred_as (const Picture *in, Picture *out, const char *properties)
{
  g_autoptr (Picture) wanted = blur (in, "%s", properties);

  g_assert_cmpfloat (picture_difference (out, wanted), ==, 0);
  picture_free (out);
}

/* Projects store these. */
static void
test_defaults (void)
{
  static const char *const defaults[][2] = {
    { "radius", "16" },
    { "reference-height", "0" },
    { "quality", "1" },
    { "linear-light", "true" },
    { "highlight-gain", "0" },
    { "highlight-threshold", "0.8" },
    { "n-threads", "0" },
    { "qos", "true" },
    { "depth-mode", "disparity" },
    { "spread", "lens" },
    { "focus", "1" },
    { "focus-distance", "1" },
    { "focus-range", "0" },
    { "autofocus", "false" },
    { "focus-x", "0.5" },
    { "focus-y", "0.5" },
    { "focus-time", "0.3" },
    { "current-focus", "1" },
    { "depth-scale", "0.001" },
    { "depth-invert", "false" },
    { "depth-black", "0" },
    { "depth-white", "1" },
    { "depth-refine", "true" },
    { "depth-smoothing", "0" },
    { "depth-timeout", "40000000" },
    { "kernel", "disc" },
    { "method", "auto" },
    { "blades", "5" },
    { "roundness", "0" },
    { "rotation", "0" },
    { "aspect", "1" },
    { "components", "5" },
    { "profile", "<>" },
    { "aperture-location", "NULL" },
    { "highlight-size", "0" },
    { "f-stop", "0" },
    { "focal-length", "50" },
    { "sensor-width", "36" },
    { "near-amount", "1" },
    { "far-amount", "1" },
    { "cat-eye", "0" },
    { "fringe", "0" },
    { "grain", "0" },
    { "border", "inside" },
    { "depth-source", "pad" },
    { "view", "result" },
    { "depth-encoding", "auto" },
    { "focus-angle", "0" },
    { "focus-falloff", "0.5" },
    { "highlight-limit", "0" },
    { "focus-on", "point" },
    { "focus-lock", "false" },
    { "depth-clipped", "hole" },
    { "radius-mode", "largest" },
    { "grain-match", "false" },
  };
  g_autoptr (Rig) rig = rig_new ("");

  g_autoptr (GPtrArray) writable = list_writable_properties ();

  for (guint p = 0, i; p < writable->len; p++) {
    for (i = 0; !g_str_equal (defaults[i][0], g_param_spec_get_name (writable->pdata[p])); i++)
      g_assert_cmpuint (i + 1, <, G_N_ELEMENTS (defaults));
  }
  for (guint i = 0; i < G_N_ELEMENTS (defaults); i++) {
    g_auto (GValue) got = G_VALUE_INIT, wanted = G_VALUE_INIT;

    g_test_message ("%s", defaults[i][0]);
    g_object_get_property (G_OBJECT (rig->element), defaults[i][0], &got);
    g_assert_true (
        gst_value_deserialize (g_value_init (&wanted, G_VALUE_TYPE (&got)), defaults[i][1]));
    g_assert_cmpint (gst_value_compare (&got, &wanted), ==, GST_VALUE_EQUAL);
  }
}

static void
test_enum_values (void)
{
  static const char *const enums[][2] = {
    { "quality", "fast good exact fine" },
    { "depth-mode", "disparity distance mask radius" },
    { "spread", "lens scatter gather" },
    { "depth-source", "pad alpha linear radial" },
    { "view", "result focus depth" },
    { "depth-encoding", "auto grey alpha inferno magma plasma viridis turbo spectral" },
    { "border", "inside extend" },
    { "focus-on", "point subject tracked" },
    { "depth-clipped", "hole far" },
    { "radius-mode", "largest background" },
    { "kernel", "disc hexagon octagon polygon box ring soft-disc gaussian airy profile image" },
    { "method",
        "auto strips rectangles hybrid octagon-strips ramps diagonals hex-grid fir iir fft" },
  };
  g_autoptr (Rig) rig = rig_new ("");

  g_autoptr (GPtrArray) writable = list_writable_properties ();
  guint n_enums = 0;

  for (guint p = 0; p < writable->len; p++)
    n_enums += G_IS_PARAM_SPEC_ENUM (writable->pdata[p]);
  g_assert_cmpuint (n_enums, ==, G_N_ELEMENTS (enums));
  for (guint i = 0; i < G_N_ELEMENTS (enums); i++) {
    GParamSpec *pspec =
        g_object_class_find_property (G_OBJECT_GET_CLASS (rig->element), enums[i][0]);
    g_auto (GStrv) nicks = g_strsplit (enums[i][1], " ", -1);

    for (int value = 0; nicks[value]; value++)
      g_assert_cmpstr (g_enum_get_value (G_PARAM_SPEC_ENUM (pspec)->enum_class, value)->value_nick,
          ==, nicks[value]);
  }
}

static void
test_passthrough (void)
{
  g_autoptr (Picture) in = picture_new_scene ("I420", 40, 30);
  g_autoptr (Rig) rig = rig_new ("radius=0 highlight-gain=4");
  g_autoptr (GstBuffer) buffer = picture_to_buffer (in);

  rig_use_caps_of (rig, in);
  g_autoptr (GstBuffer) out = gst_harness_push_and_pull (rig->harness, gst_buffer_ref (buffer));
  g_autoptr (Picture) same = picture_from_buffer (&in->info, out);
  g_assert_true (out == buffer);
  g_assert_cmpfloat (picture_difference (same, in), ==, 0);
}

static void
test_properties_change_while_playing (void)
{
  const char *const steps[] = { "radius=0", "radius=40", "radius=40 n-threads=5",
    "radius=3 n-threads=2", "radius=0", "radius=20 quality=fast",
    "radius=20 quality=exact highlight-gain=2" };
  g_autoptr (Picture) in = picture_new_scene ("I420", 96, 96);
  g_autoptr (Rig) rig = rig_new ("");

  for (guint i = 0; i < G_N_ELEMENTS (steps); i++) {
    rig_set (rig, steps[i]);
    assert_blurred_as (in, rig_blur (rig, in), steps[i]);
  }
}

static void
test_keyframes_follow_stream_time (void)
{
  g_autoptr (Picture) in = picture_new_scene ("RGB", 40, 30);
  g_autoptr (Rig) rig = rig_new ("");
  g_autoptr (GstControlSource) curve = gst_interpolation_control_source_new ();
  GstSegment segment;

  g_object_set (curve, "mode", GST_INTERPOLATION_MODE_LINEAR, NULL);
  gst_timed_value_control_source_set (GST_TIMED_VALUE_CONTROL_SOURCE (curve), 10 * GST_SECOND, 0);
  gst_timed_value_control_source_set (GST_TIMED_VALUE_CONTROL_SOURCE (curve), 14 * GST_SECOND, 10);
  gst_object_add_control_binding (GST_OBJECT (rig->element),
      gst_direct_control_binding_new_absolute (GST_OBJECT (rig->element), "radius", curve));

  rig_use_caps_of (rig, in);
  gst_segment_init (&segment, GST_FORMAT_TIME);
  segment.time = 10 * GST_SECOND;
  gst_harness_push_event (rig->harness, gst_event_new_segment (&segment));
  assert_blurred_as (in, rig_blur_buffer (rig, in, frame_at (in, 0)), "radius=0");
  assert_blurred_as (in, rig_blur_buffer (rig, in, frame_at (in, GST_SECOND)), "radius=2.5");
  assert_blurred_as (in, rig_blur_buffer (rig, in, frame_at (in, 4 * GST_SECOND)), "radius=10");
}

static void
test_new_caps (void)
{
  const char *const formats[] = { "I420", "RGBA", "v210", "I420", "GRAY8" };
  g_autoptr (Rig) rig = rig_new ("radius=9");

  for (int i = 0; i < (int) G_N_ELEMENTS (formats); i++) {
    g_autoptr (Picture) in = picture_new_scene (formats[i], 30 + 42 * (i % 3), 80 - 13 * i);
    assert_blurred_as (in, rig_blur (rig, in), "radius=9");
  }
}

static void
test_timing_flags_and_metas (void)
{
  const guint flags = GST_BUFFER_FLAG_DISCONT | GST_BUFFER_FLAG_MARKER | GST_BUFFER_FLAG_GAP;
  g_autoptr (Picture) in = picture_new_scene ("I420", 40, 30);
  g_autoptr (Rig) rig = rig_new ("");
  GstBuffer *buffer = frame_at (in, 7 * GST_SECOND);

  GST_BUFFER_FLAG_SET (buffer, flags);
  GST_BUFFER_OFFSET (buffer) = 210;
  gst_buffer_add_video_region_of_interest_meta (buffer, "face", 1, 2, 3, 4);
  gst_buffer_add_video_caption_meta (
      buffer, GST_VIDEO_CAPTION_TYPE_CEA608_RAW, (const guint8 *) "hi", 2);
  gst_buffer_add_video_meta (buffer, 0, GST_VIDEO_FORMAT_I420, 40, 30);
  rig_use_caps_of (rig, in);
  g_autoptr (GstBuffer) out = gst_harness_push_and_pull (rig->harness, buffer);

  g_assert_cmpuint (GST_BUFFER_PTS (out), ==, 7 * GST_SECOND);
  g_assert_cmpuint (GST_BUFFER_DURATION (out), ==, GST_SECOND / 30);
  g_assert_cmpuint (GST_BUFFER_OFFSET (out), ==, 210);
  g_assert_cmpuint (GST_BUFFER_FLAGS (out) & flags, ==, flags);
  g_assert_cmpuint (gst_buffer_get_video_region_of_interest_meta_id (out, 0)->h, ==, 4);
  g_assert_nonnull (gst_buffer_get_video_caption_meta (out));
  g_assert_cmpuint (gst_buffer_get_n_meta (out, GST_VIDEO_META_API_TYPE), <=, 1);
  assert_blurred_as (in, picture_from_buffer (&in->info, out), "");
}

static void
test_qos_drops_late_frames (void)
{
  g_autoptr (Picture) in = picture_new_scene ("I420", 40, 30);
  g_autoptr (Rig) rig = rig_new ("");

  picture_free (rig_blur_buffer (rig, in, frame_at (in, 0)));
  gst_harness_push_upstream_event (
      rig->harness, gst_event_new_qos (GST_QOS_TYPE_UNDERFLOW, 2, GST_SECOND, 0));
  g_assert_cmpint (
      gst_harness_push (rig->harness, frame_at (in, GST_SECOND / 30)), ==, GST_FLOW_OK);
  g_assert_cmpuint (gst_harness_buffers_in_queue (rig->harness), ==, 0);
  g_autoptr (GstMessage) message = gst_bus_pop_filtered (rig->bus, GST_MESSAGE_QOS);
  g_assert_nonnull (message);
  assert_blurred_as (in, rig_blur_buffer (rig, in, frame_at (in, 5 * GST_SECOND)), "");
}

static void
test_allocation (void)
{
  g_autoptr (Picture) in = picture_new_scene ("I420", 40, 30);
  g_autoptr (Rig) rig = rig_new ("");
  g_autoptr (GstCaps) caps = gst_video_info_to_caps (&in->info);
  g_autoptr (GstQuery) query = gst_query_new_allocation (caps, TRUE);

  gst_harness_add_propose_allocation_meta (rig->harness, GST_VIDEO_CROP_META_API_TYPE, NULL);
  rig_use_caps_of (rig, in);
  g_autoptr (GstBuffer) out = gst_harness_push_and_pull (rig->harness, picture_to_buffer (in));
  g_assert_nonnull (out->pool);

  g_assert_true (gst_pad_peer_query (rig->harness->srcpad, query));
  g_assert_cmpuint (gst_query_get_n_allocation_pools (query), ==, 1);
  g_assert_true (gst_query_find_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL));
  g_assert_false (gst_query_find_allocation_meta (query, GST_VIDEO_CROP_META_API_TYPE, NULL));
}

static void
assert_refused (const Picture *model, GstBuffer *buffer, const char *words)
{
  g_autoptr (Rig) rig = rig_new ("");

  rig_use_caps_of (rig, model);
  g_assert_cmpint (gst_harness_push (rig->harness, buffer), ==, GST_FLOW_ERROR);
  g_assert_cmpuint (gst_harness_buffers_in_queue (rig->harness), ==, 0);
  rig_assert_message (rig, GST_MESSAGE_ERROR, words);
}

static void
test_bad_buffers (void)
{
  g_autoptr (Picture) in = picture_new_scene ("I420", 40, 30);
  GstBuffer *buffer = picture_to_buffer (in);

  gst_buffer_set_size (buffer, (gssize) in->info.size - 1);
  assert_refused (in, buffer, "too short");

  buffer = picture_to_buffer (in);
  gst_buffer_add_video_meta (buffer, 0, GST_VIDEO_FORMAT_I420, 40, 30)->stride[2] *= 2;
  assert_refused (in, buffer, "too short");

  buffer = picture_to_buffer (in);
  gst_buffer_add_video_meta (buffer, 0, GST_VIDEO_FORMAT_NV12, 40, 30);
  assert_refused (in, buffer, "NV12");
}

static void
test_unsuitable_method (void)
{
  g_autoptr (Picture) in = picture_new_scene ("I420", 40, 30);
  g_autoptr (Rig) rig = rig_new ("method=iir kernel=gaussian");

  picture_free (rig_blur (rig, in));
  rig_set (rig, "kernel=ring");
  assert_blurred_as (in, rig_blur (rig, in), "kernel=ring");
  rig_set (rig, "radius=5");
  assert_blurred_as (in, rig_blur (rig, in), "kernel=ring radius=5");
  rig_assert_message (rig, GST_MESSAGE_WARNING, "\"iir\" cannot make kernel \"ring\"");
  g_assert_null (gst_bus_pop_filtered (rig->bus, GST_MESSAGE_WARNING));
}

static void
test_unknown_simd_level (void)
{
  g_autofree char *before = g_strdup (g_getenv ("BOKEH_SIMD"));

  g_setenv ("BOKEH_SIMD", "mmx", TRUE);
  assert_fails ("", "BOKEH_SIMD");
  g_setenv ("BOKEH_SIMD", before ? before : "", TRUE);
}

int
main (int argc, char **argv)
{
  rig_init_tests (&argc, &argv);
  g_test_add_func ("/element/unknown-simd-level", test_unknown_simd_level);
  g_test_add_func ("/element/defaults", test_defaults);
  g_test_add_func ("/element/enum-values", test_enum_values);
  g_test_add_func ("/element/passthrough", test_passthrough);
  g_test_add_func (
      "/element/properties-change-while-playing", test_properties_change_while_playing);
  g_test_add_func ("/element/keyframes-follow-stream-time", test_keyframes_follow_stream_time);
  g_test_add_func ("/element/new-caps", test_new_caps);
  g_test_add_func ("/element/timing-flags-and-metas", test_timing_flags_and_metas);
  g_test_add_func ("/element/qos-drops-late-frames", test_qos_drops_late_frames);
  g_test_add_func ("/element/allocation", test_allocation);
  g_test_add_func ("/element/bad-buffers", test_bad_buffers);
  g_test_add_func ("/element/unsuitable-method", test_unsuitable_method);
  return g_test_run ();
}
