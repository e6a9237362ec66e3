/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Which map each frame gets. A white map leaves a frame sharp (S), and any other blurs it (b). */

#include "support/rig.h"

#define FRAME (GST_SECOND / 30)
#define NO_TIME GST_CLOCK_TIME_NONE

static Picture *scene;

static GstFlowReturn
push_map (Rig *rig, char look, GstClockTime pts, GstClockTime duration)
{
  /* Its size and format change with its look. */
  g_autoptr (Picture) map =
      look == 'S' ? picture_new ("GRAY8", 8, 8, "") : picture_new ("RGB", 20, 12, "");

  if (look == 'S')
    picture_fill (map, (double[4]){ 1 });
  return rig_push_map (rig, map, pts, duration);
}

static void
push_maps (Rig *rig, const char *looks, GstClockTime duration)
{
  for (guint i = 0; looks[i]; i++)
    g_assert_cmpint (
        push_map (rig, looks[i], duration == NO_TIME ? NO_TIME : i * duration, duration), ==,
        GST_FLOW_OK);
}

static GstFlowReturn
push_frame (Rig *rig, int index)
{
  GstBuffer *buffer = picture_to_buffer (scene);

  GST_BUFFER_PTS (buffer) = index * FRAME;
  GST_BUFFER_DURATION (buffer) = FRAME;
  rig_use_caps_of (rig, scene);
  return gst_harness_push (rig->harness, buffer);
}

static char
pull_look (Rig *rig)
{
  g_autoptr (GstBuffer) buffer = gst_harness_pull (rig->harness);
  g_autoptr (Picture) out = picture_from_buffer (&scene->info, buffer);

  return picture_difference (out, scene) == 0 ? 'S' : 'b';
}

static void
assert_looks (Rig *rig, int first, int step, const char *looks)
{
  for (int i = 0; looks[i]; i++) {
    g_assert_cmpint (push_frame (rig, first + i * step), ==, GST_FLOW_OK);
    g_assert_cmpint (pull_look (rig), ==, looks[i]);
  }
}

static gpointer
push_first_frame (gpointer rig)
{
  return GINT_TO_POINTER (push_frame (rig, 0));
}

/* Returns once the frame has had time to come out, if it were not waiting. */
static GThread *
start_waiting (Rig *rig)
{
  GThread *thread = g_thread_new ("video", push_first_frame, rig);

  g_usleep (50 * G_TIME_SPAN_MILLISECOND);
  g_assert_cmpuint (gst_harness_buffers_in_queue (rig->harness), ==, 0);
  return thread;
}

static void
assert_ends (GThread *thread, GstFlowReturn flow)
{
  g_assert_cmpint (GPOINTER_TO_INT (g_thread_join (thread)), ==, flow);
}

static Rig *
rig_with_depth (void)
{
  Rig *rig = rig_new ("");

  rig_add_depth (rig);
  return rig;
}

static void
send_segment (GstHarness *harness, double rate, GstClockTime base)
{
  GstSegment segment;

  gst_segment_init (&segment, GST_FORMAT_TIME);
  segment.rate = rate;
  segment.stop = 4 * FRAME;
  segment.base = base;
  g_assert_true (gst_harness_push_event (harness, gst_event_new_segment (&segment)));
}

static void
test_other_rates (void)
{
  g_autoptr (Rig) slower = rig_with_depth (), faster = rig_with_depth (),
                  untimed = rig_with_depth ();

  push_maps (slower, "SbS", 3 * FRAME);
  assert_looks (slower, 0, 1, "SSSbbbSSS");
  push_maps (faster, "bSb", FRAME / 3);
  assert_looks (faster, 0, 1, "S");
  push_maps (untimed, "SbbS", NO_TIME);
  assert_looks (untimed, 0, 1, "SbbS");
}

static void
test_late_start_gap_and_early_end (void)
{
  g_autoptr (Rig) rig = rig_with_depth ();

  push_map (rig, 'S', 2 * FRAME, FRAME);
  gst_harness_push_event (rig->depth, gst_event_new_gap (3 * FRAME, 2 * FRAME));
  assert_looks (rig, 0, 1, "bbSSS");
  gst_harness_push_event (rig->depth, gst_event_new_eos ());
  assert_looks (rig, 5, 1, "SS");

  for (GstEvent *event; (event = gst_harness_try_pull_event (rig->harness));
       gst_event_unref (event))
    g_assert_true (
        GST_EVENT_TYPE (event) != GST_EVENT_EOS && GST_EVENT_TYPE (event) != GST_EVENT_GAP);
}

static void
test_loop_and_reverse (void)
{
  g_autoptr (Rig) rig = rig_with_depth ();

  push_maps (rig, "Sbbb", FRAME);
  assert_looks (rig, 0, 1, "Sbbb");

  for (int pass = 1; pass <= 2; pass++) {
    int rate = pass == 1 ? 1 : -1;

    send_segment (rig->harness, rate, 4 * FRAME * pass);
    send_segment (rig->depth, rate, 4 * FRAME * pass);
    for (int i = 0; i < 4; i++) {
      int index = rate > 0 ? i : 3 - i;
      push_map (rig, "SbSb"[index], index * FRAME, FRAME);
    }
    gst_harness_push_event (rig->depth, gst_event_new_segment_done (GST_FORMAT_TIME, 0));
    assert_looks (rig, rate > 0 ? 0 : 3, rate, rate > 0 ? "SbSb" : "bSbS");
  }
}

static void
test_waits_end (void)
{
  for (int ending = 0; ending < 4; ending++) {
    g_autoptr (Rig) rig = rig_with_depth ();
    GThread *video = start_waiting (rig);
    g_autoptr (GstPad) pad = gst_element_get_static_pad (rig->element, "depth");

    if (ending == 0)
      push_map (rig, 'S', 0, FRAME);
    else if (ending == 1)
      gst_pad_unlink (rig->depth->srcpad, pad);
    else if (ending == 2)
      gst_harness_push_event (rig->harness, gst_event_new_flush_start ());
    else
      gst_element_set_state (rig->element, GST_STATE_READY);
    assert_ends (video, ending < 2 ? GST_FLOW_OK : GST_FLOW_FLUSHING);
    if (ending < 2)
      g_assert_cmpint (pull_look (rig), ==, "Sb"[ending]);
  }
}

static gpointer
push_endless_maps (gpointer rig)
{
  GstFlowReturn flow = GST_FLOW_OK;

  for (int i = 0; i < 100 && flow == GST_FLOW_OK; i++)
    flow = push_map (rig, 'S', i * FRAME, FRAME);
  return GINT_TO_POINTER (flow);
}

static void
test_endless_maps_end_with_the_video (void)
{
  g_autoptr (Rig) rig = rig_with_depth ();
  GThread *maps = g_thread_new ("maps", push_endless_maps, rig);

  assert_looks (rig, 0, 1, "SSSSSS");
  gst_harness_push_event (rig->harness, gst_event_new_eos ());
  assert_ends (maps, GST_FLOW_EOS);
}

static int
count_seeks (GstHarness *harness)
{
  int count = 0;

  for (GstEvent *event; (event = gst_harness_try_pull_upstream_event (harness));
       gst_event_unref (event))
    count += GST_EVENT_TYPE (event) == GST_EVENT_SEEK;
  return count;
}

static void
flush (GstHarness *harness)
{
  gst_harness_push_event (harness, gst_event_new_flush_start ());
  gst_harness_push_event (harness, gst_event_new_flush_stop (TRUE));
  send_segment (harness, 1, 0);
}

static void
test_still_survives_a_seek (void)
{
  g_autoptr (Rig) rig = rig_with_depth ();

  push_maps (rig, "S", FRAME);
  assert_looks (rig, 0, 1, "S");
  gst_harness_push_upstream_event (rig->harness,
      gst_event_new_seek (
          1, GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH, GST_SEEK_TYPE_SET, 0, GST_SEEK_TYPE_NONE, 0));
  g_assert_cmpint (count_seeks (rig->harness), ==, 1);
  g_assert_cmpint (count_seeks (rig->depth), ==, 0);
  flush (rig->harness);
  flush (rig->depth);
  gst_harness_push_event (rig->depth, gst_event_new_eos ());
  assert_looks (rig, 2, 1, "SS");
  g_assert_cmpint (count_seeks (rig->depth), ==, 1);
}

static GstBuffer *
gap_buffer_new (int index)
{
  GstBuffer *buffer = gst_buffer_new ();

  GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_GAP);
  GST_BUFFER_PTS (buffer) = index * FRAME;
  GST_BUFFER_DURATION (buffer) = FRAME;
  return buffer;
}

/* With one thread, any wait would be for ever. */
static void
test_time_passes_in_gaps (void)
{
  g_autoptr (Rig) rig = rig_with_depth ();

  rig_use_caps_of (rig, scene);
  gst_harness_push_event (rig->harness, gst_event_new_gap (0, 9 * FRAME));
  push_maps (rig, "bbbbbbbbbS", FRAME);
  g_assert_cmpint (gst_harness_push (rig->depth, gap_buffer_new (10)), ==, GST_FLOW_OK);
  assert_looks (rig, 9, 1, "SS");
  for (int i = 11; i < 20; i++) {
    g_assert_cmpint (gst_harness_push (rig->harness, gap_buffer_new (i)), ==, GST_FLOW_OK);
    g_assert_cmpint (push_map (rig, 'b', i * FRAME, FRAME), ==, GST_FLOW_OK);
  }
  g_assert_cmpuint (gst_harness_buffers_in_queue (rig->harness), ==, 9);
}

static void
test_a_mask_needs_no_duration (void)
{
  g_autoptr (Picture) mask = picture_new ("GRAY8", 8, 8, "");
  g_autoptr (Rig) rig = rig_with_depth ();

  mask->info.fps_n = 0;
  for (int i = 0; i < 4; i++) {
    picture_fill (mask, (double[4]){ i % 2 });
    rig_push_map (rig, mask, i * FRAME, NO_TIME);
    assert_looks (rig, i, 1, i % 2 ? "S" : "b");
  }
}

static void
test_the_larger_latency_counts (void)
{
  for (int video_is_live = 0; video_is_live < 2; video_is_live++) {
    g_autoptr (Rig) rig = rig_with_depth ();

    gst_harness_set_live (rig->harness, video_is_live);
    gst_harness_set_live (rig->depth, TRUE);
    gst_harness_set_upstream_latency (rig->harness, 10 * GST_MSECOND);
    gst_harness_set_upstream_latency (rig->depth, 500 * GST_MSECOND);
    g_assert_cmpuint (gst_harness_query_latency (rig->harness), ==, 540 * GST_MSECOND);
  }
}

static void
test_live_waits_until_a_deadline (void)
{
  g_autoptr (Rig) rig = rig_new ("");
  g_autoptr (GstTestClock) clock = gst_harness_get_testclock (rig->harness);
  GstClockID wait;

  g_assert_cmpuint (gst_harness_query_latency (rig->harness), ==, 0);
  rig_add_depth (rig);
  gst_element_set_clock (rig->element, GST_CLOCK (clock));
  gst_harness_set_live (rig->harness, TRUE);
  gst_harness_set_upstream_latency (rig->harness, 10 * GST_MSECOND);
  g_assert_cmpuint (gst_harness_query_latency (rig->harness), ==, 50 * GST_MSECOND);

  GThread *video = start_waiting (rig);
  push_map (rig, 'S', 0, FRAME);
  assert_ends (video, GST_FLOW_OK);
  g_assert_cmpint (pull_look (rig), ==, 'S');

  /* A stalled map, and then frames that are already late, which do not wait again. */
  gst_harness_push_event (rig->depth, gst_event_new_flush_start ());
  gst_harness_push_event (rig->depth, gst_event_new_flush_stop (TRUE));
  video = start_waiting (rig);
  gst_test_clock_wait_for_next_pending_id (clock, &wait);
  g_assert_cmpuint (gst_clock_id_get_time (wait), ==, 50 * GST_MSECOND);
  gst_clock_id_unref (wait);
  gst_test_clock_crank (clock);
  assert_ends (video, GST_FLOW_OK);
  g_assert_cmpint (pull_look (rig), ==, 'S');
  gst_test_clock_set_time (clock, GST_SECOND);
  assert_looks (rig, 1, 1, "SSS");
}

static void
test_pad_comes_and_goes (void)
{
  g_autoptr (Rig) rig = rig_new ("");

  for (int round = 0; round < 2; round++) {
    g_autoptr (GstPad) pad = gst_element_request_pad_simple (rig->element, "depth");

    assert_looks (rig, 0, 1, "b");
    gst_element_release_request_pad (rig->element, pad);
    push_maps (rig, "S", FRAME);
    assert_looks (rig, 0, 1, "S");
    g_clear_pointer (&rig->depth, gst_harness_teardown);
    assert_looks (rig, 1, 1, "b");
  }
}

static void
test_maps_must_be_in_time_format (void)
{
  g_autoptr (Rig) rig = rig_with_depth ();
  GstSegment bytes;

  push_maps (rig, "S", FRAME);
  gst_segment_init (&bytes, GST_FORMAT_BYTES);
  gst_harness_push_event (rig->depth, gst_event_new_segment (&bytes));
  g_assert_cmpint (push_map (rig, 'S', 0, FRAME), ==, GST_FLOW_ERROR);
  rig_assert_message (rig, GST_MESSAGE_ERROR, "time format");
}

int
main (int argc, char **argv)
{
  rig_init_tests (&argc, &argv);
  scene = picture_new_scene ("GRAY8", 32, 32);
  g_test_add_func ("/pairing/other-rates", test_other_rates);
  g_test_add_func ("/pairing/late-start-gap-and-early-end", test_late_start_gap_and_early_end);
  g_test_add_func ("/pairing/loop-and-reverse", test_loop_and_reverse);
  g_test_add_func ("/pairing/waits-end", test_waits_end);
  g_test_add_func (
      "/pairing/endless-maps-end-with-the-video", test_endless_maps_end_with_the_video);
  g_test_add_func ("/pairing/still-survives-a-seek", test_still_survives_a_seek);
  g_test_add_func ("/pairing/live-waits-until-a-deadline", test_live_waits_until_a_deadline);
  g_test_add_func ("/pairing/time-passes-in-gaps", test_time_passes_in_gaps);
  g_test_add_func ("/pairing/a-mask-needs-no-duration", test_a_mask_needs_no_duration);
  g_test_add_func ("/pairing/the-larger-latency-counts", test_the_larger_latency_counts);
  g_test_add_func ("/pairing/pad-comes-and-goes", test_pad_comes_and_goes);
  g_test_add_func ("/pairing/maps-must-be-in-time-format", test_maps_must_be_in_time_format);
  return g_test_run ();
}
