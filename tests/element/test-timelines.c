/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The element as an effect in GStreamer Editing Services. Clips are a checkerboard, and a map is
 * near on one side and far on the other, so a side's contrast says whether it is in focus. */

#include "support/rig.h"

#include <ges/ges.h>
#include <glib/gstdio.h>
#include <gst/controller/controller.h>

#define WIDTH 128
#define HEIGHT 64
#define FRAME (GST_SECOND / 10)
#define CAPS "video/x-raw,width=128,height=64,framerate=10/1,pixel-aspect-ratio=1/1"

/* The map is near on the left for this many frames, and then on the right. */
#define SWAP_FRAME 5

static char *folder;

static char *
path_of (const char *name)
{
  return g_build_filename (folder, name, NULL);
}

static void
write_clip (const char *name, gboolean is_map)
{
  g_autoptr (GstElement) pipeline =
      gst_parse_launch ("appsrc name=in format=time caps=" CAPS
                        ",format=GRAY8 ! videoconvert ! video/x-raw,format=I420 ! jpegenc "
                        "quality=90 ! matroskamux ! filesink name=out",
          NULL);
  g_autoptr (GstElement) in = gst_bin_get_by_name (GST_BIN (pipeline), "in"),
                         out = gst_bin_get_by_name (GST_BIN (pipeline), "out");
  g_autoptr (GstBus) bus = gst_element_get_bus (pipeline);
  g_autoptr (Picture) picture = picture_new ("GRAY8", WIDTH, HEIGHT, "");
  g_autofree char *path = path_of (name);
  GstFlowReturn flow;

  g_object_set (out, "location", path, NULL);
  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  for (int frame = 0; frame < 12; frame++) {
    for (int i = 0; i < WIDTH * HEIGHT; i++)
      picture->components[0].values[i] = 255
          * (is_map ? (i % WIDTH < WIDTH / 2) == (frame < SWAP_FRAME)
                    : (i / 4 + i / WIDTH / 4) % 2);

    g_autoptr (GstBuffer) buffer = picture_to_buffer (picture);
    GST_BUFFER_PTS (buffer) = frame * FRAME;
    GST_BUFFER_DURATION (buffer) = FRAME;
    g_signal_emit_by_name (in, "push-buffer", buffer, &flow);
  }
  g_signal_emit_by_name (in, "end-of-stream", &flow);
  gst_message_unref (gst_bus_timed_pop_filtered (bus, GST_CLOCK_TIME_NONE, GST_MESSAGE_EOS));
  gst_element_set_state (pipeline, GST_STATE_NULL);
}

/* Frames `first` to `first + count - 1` of the board, under an effect that starts there too. */
static GESTimeline *
timeline_new (int first, int count, const char *description, GESTrackElement **effect)
{
  GESTimeline *timeline = gst_object_ref_sink (ges_timeline_new ());
  GESTrack *track = GES_TRACK (ges_video_track_new ());
  g_autoptr (GstCaps) caps = gst_caps_from_string (CAPS);
  g_autofree char *path = path_of ("board.mkv"), *uri = gst_filename_to_uri (path, NULL);
  GESUriClipAsset *asset = ges_uri_clip_asset_request_sync (uri, NULL);

  ges_track_set_restriction_caps (track, caps);
  ges_timeline_add_track (timeline, track);
  GESClip *clip = ges_layer_add_asset (ges_timeline_append_layer (timeline), GES_ASSET (asset), 0,
      first * FRAME, count * FRAME, GES_TRACK_TYPE_VIDEO);

  *effect = GES_TRACK_ELEMENT (ges_effect_new (description));
  g_assert_true (ges_container_add (GES_CONTAINER (clip), GES_TIMELINE_ELEMENT (*effect)));
  ges_track_element_set_has_internal_source (*effect, TRUE);
  g_assert_true (ges_timeline_element_set_inpoint (GES_TIMELINE_ELEMENT (*effect), first * FRAME));
  g_object_unref (asset);
  return timeline;
}

static void
add_keyframes (
    GESTrackElement *effect, const char *property, int first, double from, int last, double to)
{
  g_autoptr (GstControlSource) curve = gst_interpolation_control_source_new ();

  g_object_set (curve, "mode", GST_INTERPOLATION_MODE_LINEAR, NULL);
  gst_timed_value_control_source_set (GST_TIMED_VALUE_CONTROL_SOURCE (curve), first * FRAME, from);
  gst_timed_value_control_source_set (GST_TIMED_VALUE_CONTROL_SOURCE (curve), last * FRAME, to);
  g_assert_true (ges_track_element_set_control_source (effect, curve, property, "direct-absolute"));
}

static gboolean
is_sharp (const Picture *picture, int x)
{
  return ABS (*plane_at (&picture->components[0], x, 33)
             - *plane_at (&picture->components[0], x + 4, 33))
      > 180;
}

/* A letter for each frame: sharp on the Left, on the Right, on Both sides or on neither. */
static void
assert_renders (GESTimeline *timeline, const char *wanted)
{
  g_autoptr (GstElement) pipeline = gst_object_ref_sink (ges_pipeline_new ());
  GstElement *sink = gst_parse_launch ("appsink sync=false caps=video/x-raw,format=RGB", NULL);
  g_autoptr (GString) sides = g_string_new ("");

  ges_pipeline_preview_set_video_sink (GES_PIPELINE (pipeline), sink);
  ges_pipeline_set_timeline (GES_PIPELINE (pipeline), timeline);
  ges_pipeline_set_mode (GES_PIPELINE (pipeline), GES_PIPELINE_MODE_PREVIEW_VIDEO);
  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  g_assert_cmpint (
      gst_element_get_state (pipeline, NULL, NULL, 30 * GST_SECOND), ==, GST_STATE_CHANGE_SUCCESS);

  for (;;) {
    g_autoptr (GstSample) sample = NULL;
    GstVideoInfo info;

    g_signal_emit_by_name (sink, "try-pull-sample", 30 * GST_SECOND, &sample);
    /* GES follows the end with one black frame. */
    if (!sample
        || GST_BUFFER_PTS (gst_sample_get_buffer (sample)) >= ges_timeline_get_duration (timeline))
      break;
    gst_video_info_from_caps (&info, gst_sample_get_caps (sample));
    g_autoptr (Picture) frame = picture_from_buffer (&info, gst_sample_get_buffer (sample));
    g_string_append_c (sides, "-LRB"[is_sharp (frame, 21) + 2 * is_sharp (frame, WIDTH - 27)]);
  }
  gst_element_set_state (pipeline, GST_STATE_NULL);
  g_assert_cmpstr (sides->str, ==, wanted);
}

static char *
effect_with_map (void)
{
  g_autofree char *path = path_of ("map.mkv");

  return g_strdup_printf (
      "bokehblur name=b radius=12 filesrc location=\"%s\" ! matroskademux ! jpegdec ! b.depth",
      path);
}

static void
test_keyframed_focus_pull (void)
{
  g_autofree char *description = effect_with_map ();
  GESTrackElement *effect;
  g_autoptr (GESTimeline) timeline = timeline_new (0, 5, description, &effect);

  add_keyframes (effect, "focus", 0, 1, 4, 0);
  assert_renders (timeline, "L---R");
}

static void
test_trimmed_clip_with_a_depth_video (void)
{
  g_autofree char *description = effect_with_map ();
  GESTrackElement *effect;
  g_autoptr (GESTimeline) timeline = timeline_new (3, 6, description, &effect);

  assert_renders (timeline, "LLRRRR");
}

static void
note_loaded (GESProject *project, GESTimeline *timeline, gboolean *loaded)
{
  *loaded = TRUE;
}

static void
test_project_saved_and_opened (void)
{
  g_autofree char *path = path_of ("project.xges"), *uri = gst_filename_to_uri (path, NULL);
  GESTrackElement *effect;
  g_autoptr (GESTimeline) timeline = timeline_new (2, 5, "bokehblur", &effect);
  gboolean loaded = FALSE;

  /* An upright band, which goes from the left to the right. */
  ges_timeline_element_set_child_properties (GES_TIMELINE_ELEMENT (effect), "depth-source", 2,
      "kernel", 1, "focus-angle", 90.0, "focus-range", 0.1, "focus-falloff", 0.1, NULL);
  add_keyframes (effect, "focus-x", 2, 0.18, 6, 0.8);
  g_assert_true (ges_timeline_save_to_uri (timeline, uri, NULL, TRUE, NULL));
  assert_renders (timeline, "L---R");

  g_autoptr (GESProject) project = ges_project_new (uri);
  g_signal_connect (project, "loaded", G_CALLBACK (note_loaded), &loaded);
  g_autoptr (GESTimeline) opened =
      gst_object_ref_sink (ges_asset_extract (GES_ASSET (project), NULL));
  while (!loaded)
    g_main_context_iteration (NULL, TRUE);
  assert_renders (opened, "L---R");
}

int
main (int argc, char **argv)
{
  const char *const files[] = { "board.mkv", "map.mkv", "project.xges" };

  rig_init_tests (&argc, &argv);
  ges_init ();
  folder = g_dir_make_tmp (NULL, NULL);
  write_clip ("board.mkv", FALSE);
  write_clip ("map.mkv", TRUE);

  g_test_add_func ("/timelines/keyframed-focus-pull", test_keyframed_focus_pull);
  g_test_add_func (
      "/timelines/trimmed-clip-with-a-depth-video", test_trimmed_clip_with_a_depth_video);
  g_test_add_func ("/timelines/project-saved-and-opened", test_project_saved_and_opened);
  int status = g_test_run ();

  for (guint i = 0; i < G_N_ELEMENTS (files); i++) {
    g_autofree char *path = path_of (files[i]);
    g_remove (path);
  }
  g_rmdir (folder);
  g_free (folder);
  return status;
}
