/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Everything that an application can do to a playing pipeline, from several threads at once. A
 * deadlock shows as the test's timeout. */

#include "support/random.h"
#include "support/rig.h"

#define N_ROUNDS 1000

typedef struct {
  GstElement *pipeline, *blur, *caps, *maps;
  GPtrArray *pspecs;
  GMutex control; /* GStreamer's sources do not take a seek during a change of state */
  GstPad *depth_pad;
} Stress;

typedef struct {
  Stress *stress;
  void (*act) (Stress *stress, GRand *random);
  guint32 seed;
} Actor;

static void
set_text (gpointer object, const char *setting)
{
  g_autofree char *unquoted = g_shell_unquote (setting, NULL);
  g_auto (GStrv) parts = g_strsplit (unquoted, "=", 2);

  gst_util_set_object_arg (object, parts[0], parts[1]);
}

static void
change_property (Stress *stress, GRand *random)
{
  GParamSpec *pspec =
      stress->pspecs->pdata[g_rand_int_range (random, 0, (int) stress->pspecs->len)];
  g_autofree char *setting = random_setting (random, pspec);
  double focus;

  /* The largest blurs would leave time for few frames. */
  if (g_str_equal (pspec->name, "radius") || g_str_equal (pspec->name, "reference-height"))
    g_object_set (stress->blur, "radius", (double) g_rand_int_range (random, 0, 12), NULL);
  else
    set_text (stress->blur, setting);
  g_object_get (stress->blur, "current-focus", &focus, NULL);
  gst_element_send_event (stress->blur, gst_navigation_event_new_mouse_button_press (1, 5, 5, 0));
}

static void
change_caps (Stress *stress, GRand *random)
{
  const char *const formats[] = { "I420", "RGBA", "GRAY16_LE", "YUY2" };
  int width = g_rand_int_range (random, 1, 80), height = g_rand_int_range (random, 1, 80);
  g_autofree char *setting = g_strdup_printf ("caps=video/x-raw,format=%s,width=%d,height=%d",
      RANDOM_ITEM (random, formats), width, height);

  if (g_rand_int_range (random, 0, 4) == 0)
    set_text (stress->caps, setting);
}

static void
seek_or_change_state (Stress *stress, GRand *random)
{
  const GstState states[] = { GST_STATE_NULL, GST_STATE_READY, GST_STATE_PAUSED,
    GST_STATE_PLAYING };
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&stress->control);

  /* A seek flushes both branches, or the maps' alone. */
  if (g_rand_boolean (random))
    gst_element_set_state (stress->pipeline, RANDOM_ITEM (random, states));
  else
    gst_element_seek_simple (g_rand_boolean (random) ? stress->pipeline : stress->maps,
        GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH, g_rand_int_range (random, 0, 9) * GST_SECOND);
  if (g_rand_boolean (random))
    gst_element_set_state (stress->pipeline, GST_STATE_PLAYING);
}

/* The maps' branch runs by itself, so it may be pushing at any moment. */
static void
toggle_pad (Stress *stress, GRand *random)
{
  g_autoptr (GstPad) source = gst_element_get_static_pad (stress->maps, "src");

  if (stress->depth_pad) {
    gst_element_release_request_pad (stress->blur, stress->depth_pad);
    gst_clear_object (&stress->depth_pad);
    return;
  }

  stress->depth_pad = gst_element_request_pad_simple (stress->blur, "depth");
  g_assert_nonnull (stress->depth_pad);
  gst_pad_link_full (source, stress->depth_pad, GST_PAD_LINK_CHECK_NOTHING);
}

static gpointer
act (gpointer data)
{
  const Actor *actor = data;
  g_autoptr (GRand) random = g_rand_new_with_seed (actor->seed);

  for (int round = 0; round < N_ROUNDS; round++) {
    actor->act (actor->stress, random);
    g_usleep (g_rand_int_range (random, 0, 4000));
  }
  return NULL;
}

/* A source that finds its pad unlinked says so, and that is no fault of the element's. */
static GstBusSyncReply
check_message (GstBus *bus, GstMessage *message, gpointer blur)
{
  g_autoptr (GError) error = NULL;

  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR && GST_MESSAGE_SRC (message) == blur)
    gst_message_parse_error (message, &error, NULL);
  g_assert_no_error (error);
  gst_message_unref (message);
  return GST_BUS_DROP;
}

static GstPadProbeReturn
count_frame (GstPad *pad, GstPadProbeInfo *info, gpointer count)
{
  g_atomic_int_inc ((int *) count);
  return GST_PAD_PROBE_OK;
}

static void
test_stress (gconstpointer is_live)
{
  g_autofree char *description =
      g_strdup_printf ("videotestsrc is-live=%d ! capsfilter name=caps caps-change-mode=delayed "
                       "caps=video/x-raw,width=64,height=48 ! "
                       "bokehblur name=blur profile=<1.0> aperture-location=\"" APERTURE_PICTURE
                       "\" ! fakesink name=sink "
                       "videotestsrc is-live=%d pattern=ball ! "
                       "video/x-raw,format=GRAY8,width=32,height=24 ! tee allow-not-linked=true ! "
                       "identity name=maps sleep-time=100",
          is_live != NULL, is_live != NULL);
  g_autoptr (GstElement) pipeline = gst_parse_launch (description, NULL);
  g_autoptr (GstElement) blur = gst_bin_get_by_name (GST_BIN (pipeline), "blur"),
                         caps = gst_bin_get_by_name (GST_BIN (pipeline), "caps"),
                         maps = gst_bin_get_by_name (GST_BIN (pipeline), "maps");
  g_autoptr (GPtrArray) pspecs = list_writable_properties ();
  g_autoptr (GstPad) output = gst_element_get_static_pad (blur, "src");
  g_autoptr (GstBus) bus = gst_element_get_bus (pipeline);
  Stress stress = {
    .pipeline = pipeline, .blur = blur, .caps = caps, .maps = maps, .pspecs = pspecs
  };
  Actor actors[] = { { &stress, change_property, 1 }, { &stress, change_caps, 2 },
    { &stress, seek_or_change_state, 3 }, { &stress, toggle_pad, 4 } };
  GThread *threads[G_N_ELEMENTS (actors)];
  int n_frames = 0;

  gst_bus_set_sync_handler (bus, check_message, blur, NULL);
  gst_pad_add_probe (output, GST_PAD_PROBE_TYPE_BUFFER, count_frame, &n_frames, NULL);
  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  for (guint i = 0; i < G_N_ELEMENTS (actors); i++)
    threads[i] = g_thread_new ("actor", act, &actors[i]);
  for (guint i = 0; i < G_N_ELEMENTS (actors); i++)
    g_thread_join (threads[i]);

  /* Frames flowed all along, and still do. */
  gst_element_set_state (pipeline, GST_STATE_NULL);
  int n_before = g_atomic_int_get (&n_frames);
  g_assert_cmpint (n_before, >, 20);
  if (!stress.depth_pad)
    toggle_pad (&stress, NULL);
  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  while (g_atomic_int_get (&n_frames) < n_before + 5)
    g_usleep (1000);
  gst_element_set_state (pipeline, GST_STATE_NULL);
  gst_object_unref (stress.depth_pad);
}

int
main (int argc, char **argv)
{
  rig_init_tests (&argc, &argv);
  g_test_add_data_func ("/stress/file", NULL, test_stress);
  g_test_add_data_func ("/stress/live", "live", test_stress);
  return g_test_run ();
}
