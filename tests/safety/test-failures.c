/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Memory and threads that run out. This program's own g_try_malloc() and g_thread_try_new() take
 * the place of GLib's in the plugin, which asks for both in no other way. */

#define _GNU_SOURCE

#include "support/rig.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

/* Requests that succeed before one fails; negative once it has. */
static int countdown = -1;
static gboolean fails_threads;

static gboolean
is_due (gboolean for_thread)
{
  return for_thread == fails_threads && g_atomic_int_get (&countdown) >= 0
      && g_atomic_int_add (&countdown, -1) == 0;
}

/* Newer GStreamer asks in the same way, and does not survive a refusal. */
static gboolean
fails_for (gpointer caller)
{
  Dl_info place;

  return dladdr (caller, &place) && !strstr (place.dli_fname, "-1.0.so") && is_due (FALSE);
}

gpointer
g_try_malloc (gsize n_bytes)
{
  return fails_for (__builtin_return_address (0)) ? NULL : malloc (n_bytes);
}

gpointer
g_try_malloc0 (gsize n_bytes)
{
  return fails_for (__builtin_return_address (0)) ? NULL : calloc (1, n_bytes);
}

gpointer
g_try_malloc0_n (gsize n_blocks, gsize n_block_bytes)
{
  return fails_for (__builtin_return_address (0)) ? NULL : calloc (n_blocks, n_block_bytes);
}

GThread *
g_thread_try_new (const char *name, GThreadFunc func, gpointer data, GError **error)
{
  if (!g_str_equal (name, "bokehblur") || !is_due (TRUE))
    return g_thread_new (name, func, data);
  g_set_error_literal (error, G_THREAD_ERROR, G_THREAD_ERROR_AGAIN, "Too many threads");
  return NULL;
}

static GstFlowReturn
push (Rig *rig, const Picture *in, const Picture *map)
{
  if (map)
    g_assert_cmpint (
        rig_push_map (rig, map, GST_CLOCK_TIME_NONE, GST_CLOCK_TIME_NONE), ==, GST_FLOW_OK);
  rig_use_caps_of (rig, in);
  return gst_harness_push (rig->harness, picture_to_buffer (in));
}

static Picture *
pull (Rig *rig, const Picture *model)
{
  g_autoptr (GstBuffer) buffer = gst_harness_try_pull (rig->harness);

  g_assert_nonnull (buffer);
  return picture_from_buffer (&model->info, buffer);
}

/* Returns the number of requests that were made to fail. */
static int
fail_each_in_turn (const char *properties, const Picture *in, const Picture *map, const char *words)
{
  g_autoptr (Rig) first = rig_new (properties);

  g_assert_cmpint (push (first, in, map), ==, GST_FLOW_OK);
  g_autoptr (Picture) wanted = pull (first, in);

  for (int turn = 0;; turn++) {
    g_autoptr (Rig) rig = rig_new (properties);

    g_atomic_int_set (&countdown, turn);
    GstFlowReturn flow = push (rig, in, map);
    gboolean failed = g_atomic_int_get (&countdown) < 0;
    g_atomic_int_set (&countdown, -1);
    if (!failed)
      return turn;

    g_test_message ("%s: request %d", properties, turn);
    g_assert_cmpint (flow, ==, GST_FLOW_ERROR);
    g_assert_null (gst_harness_try_pull (rig->harness));
    rig_assert_message (rig, GST_MESSAGE_ERROR, words);

    /* It carries on as it is, or after a stop. */
    if (turn % 2) {
      gst_element_set_state (rig->element, GST_STATE_NULL);
      gst_element_set_state (rig->element, GST_STATE_PLAYING);
    }
    g_assert_cmpint (push (rig, in, map), ==, GST_FLOW_OK);
    g_autoptr (Picture) out = pull (rig, in);
    g_assert_cmpfloat (picture_difference (out, wanted), ==, 0);
  }
}

static void
test_each_allocation (void)
{
  const struct {
    const char *format, *properties;
    gboolean has_map;
  } cases[] = { { "I420", "radius=12 n-threads=2", FALSE },
    { "v210", "radius=40 method=ramps", FALSE },
    { "RGBA", "radius=4 kernel=polygon highlight-gain=2", FALSE },
    { "GRAY16_LE", "radius=5 method=hex-grid", FALSE },
    { "NV12", "radius=6 method=fft quality=fast", FALSE },
    { "YUY2", "kernel=soft-disc method=iir", FALSE },
    { "RGB", "kernel=profile profile=<0.5,1.0> method=fir", FALSE },
    { "RGB", "kernel=airy method=fft", FALSE },
    { "GRAY8", "kernel=image 'aperture-location=" APERTURE_PICTURE "'", FALSE },
    { "GRAY8", "method=octagon-strips", FALSE }, { "GRAY8", "method=rectangles", FALSE },
    { "I420", "depth-mode=mask depth-smoothing=0.5", TRUE },
    { "I420", "radius=40 focus=0.6 highlight-gain=1", TRUE },
    { "GRAY8", "radius=2 quality=exact depth-mode=distance autofocus=true", TRUE },
    { "GRAY8", "radius=2 spread=gather kernel=gaussian depth-source=radial", FALSE },
    { "GRAY8", "radius=3 spread=scatter quality=exact", TRUE },
    { "AYUV", "view=focus depth-source=alpha", FALSE } };
  g_autoptr (Picture) map = picture_new_scene ("GRAY8", 20, 16);

  fails_threads = FALSE;
  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (Picture) in = picture_new_scene (cases[i].format, 48, 36);
    g_autofree char *properties = g_strconcat ("n-threads=1 ", cases[i].properties, NULL);

    g_assert_cmpint (
        fail_each_in_turn (properties, in, cases[i].has_map ? map : NULL, "Not enough memory"), >,
        20);
  }
}

/* Only a tall frame is split at half size. */
static void
test_each_allocation_of_a_tall_frame (void)
{
  g_autoptr (Picture) in = picture_new_scene ("I420", 32, 540),
                      map = picture_new_scene ("GRAY8", 4, 16);

  fails_threads = FALSE;
  g_assert_cmpint (fail_each_in_turn ("n-threads=1 radius=20 focus=0.5 fringe=1 border=extend", in,
                       map, "Not enough memory"),
      >, 20);
}

/* Each of the ways to a working size and back, with lights to scatter. */
static void
test_each_allocation_at_a_working_size (void)
{
  static const char *const cases[][2] = {
    { "I420", "radius=16 focus=0.5 highlight-gain=2 highlight-limit=0.5 grain=0.001 cat-eye=0.5" },
    { "AYUV", "radius=8 focus=0.5" },
    { "NV12", "radius=12 depth-mode=mask border=extend" },
  };
  g_autoptr (Picture) map = picture_new_scene ("GRAY8", 4, 16);

  fails_threads = FALSE;
  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (Picture) in = picture_new_scene (cases[i][0], 32, 720);
    g_autofree char *properties = g_strconcat ("n-threads=1 ", cases[i][1], NULL);

    g_assert_cmpint (fail_each_in_turn (properties, in, map, "Not enough memory"), >, 20);
  }
}

static void
test_each_thread (void)
{
  g_autoptr (Picture) in = picture_new_scene ("I420", 48, 80);

  fails_threads = TRUE;
  g_assert_cmpint (fail_each_in_turn ("n-threads=4", in, NULL, "Could not start a thread"), ==, 3);
}

/* The largest frame, with room for less than its output, and then for less than its scratch. */
static void
test_huge_frame_under_a_cap (void)
{
#ifdef BOKEH_SANITIZED
  g_test_skip ("Sanitizers need all the address space");
#else
  const gsize size = (gsize) 16384 * 16384;
  struct rlimit unlimited, cap;

  getrlimit (RLIMIT_AS, &unlimited);
  for (gsize room = size / 2; room < 2 * size; room += size) {
    g_autoptr (Rig) rig = rig_new ("quality=exact method=fft n-threads=1");
    GstBuffer *frame = gst_buffer_new_wrapped (g_malloc0 (size), size);
    g_autofree char *pages = NULL;

    g_assert_true (g_file_get_contents ("/proc/self/statm", &pages, NULL, NULL));
    cap = (struct rlimit){ g_ascii_strtoull (pages, NULL, 10) * sysconf (_SC_PAGESIZE) + room,
      unlimited.rlim_max };
    setrlimit (RLIMIT_AS, &cap);
    gst_harness_set_src_caps_str (
        rig->harness, "video/x-raw,format=GRAY8,width=16384,height=16384,framerate=1/1");
    GstFlowReturn flow = gst_harness_push (rig->harness, frame);
    setrlimit (RLIMIT_AS, &unlimited);

    g_assert_cmpint (flow, ==, GST_FLOW_ERROR);
    rig_assert_message (rig, GST_MESSAGE_ERROR,
        room < size ? "16384x16384 output frame" : "Not enough memory for the blur");
  }
#endif
}

static void
test_frame_past_the_size_limit (void)
{
  g_autoptr (GstCaps) caps =
      gst_caps_from_string ("video/x-raw,format=GRAY8,width=16385,height=2,framerate=1/1");

  for (int i = 0; i < 2; i++) {
    g_autoptr (Rig) rig = rig_new ("");

    rig_add_depth (rig);
    g_assert_false (gst_pad_peer_query_accept_caps ((i ? rig->depth : rig->harness)->srcpad, caps));
    rig_assert_message (rig, GST_MESSAGE_WARNING, "16385x2, and may be at most 16384");

    gst_caps_unref (gst_pad_peer_query_caps ((i ? rig->depth : rig->harness)->srcpad, caps));
    rig_assert_message (rig, GST_MESSAGE_WARNING, "at most 16384");
  }
}

int
main (int argc, char **argv)
{
  rig_init_tests (&argc, &argv);
  g_test_add_func ("/failures/each-allocation", test_each_allocation);
  g_test_add_func (
      "/failures/each-allocation-of-a-tall-frame", test_each_allocation_of_a_tall_frame);
  g_test_add_func ("/failures/each-thread", test_each_thread);
  g_test_add_func ("/failures/huge-frame-under-a-cap", test_huge_frame_under_a_cap);
  g_test_add_func ("/failures/frame-past-the-size-limit", test_frame_past_the_size_limit);
  g_test_add_func (
      "/failures/each-allocation-at-a-working-size", test_each_allocation_at_a_working_size);
  return g_test_run ();
}
