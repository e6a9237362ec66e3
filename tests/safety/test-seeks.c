/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Every kind of seek, with gaps, links and unlinks, in random order from several threads. Map i is
 * flat grey i, and the element shows it, so each frame says whether it met its own. */

#include "support/rig.h"

#define RATE 30
#define N_GREYS 200
#define NO_MAP 255
#define CAPS "video/x-raw,format=GRAY8,width=8,height=8,framerate=30/1,colorimetry=1:4:0:0"

typedef struct {
  GstElement *pipeline;
  GstPad *video, *maps, *depth;
  int n_rounds;
  int is_gap, n_link_changes, n_paired; /* atomic; the count of changes is odd while unlinked */
  int n_links_done, links_at_entry;
} Player;

static int
number_of (GstBuffer *buffer)
{
  return (int) gst_util_uint64_scale_round (GST_BUFFER_PTS (buffer), RATE, GST_SECOND) % N_GREYS;
}

static GstPadProbeReturn
paint_number (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  /* Always a copy: ThreadSanitizer cannot see that a tee's other branch has let go. */
  g_autoptr (GstBuffer) shared = info->data;
  GstBuffer *buffer = info->data = gst_buffer_copy_deep (shared);
  g_autoptr (GstEvent) event = gst_pad_get_sticky_event (pad, GST_EVENT_SEGMENT, 0);
  const GstSegment *segment;

  /* Going backwards, the test source gives negative durations, and a frame past its segment. */
  gst_event_parse_segment (event, &segment);
  if (GST_BUFFER_PTS (buffer) >= segment->stop)
    return GST_PAD_PROBE_DROP;
  GST_BUFFER_DURATION (buffer) = GST_SECOND / RATE;
  gst_buffer_memset (buffer, 0, (guint8) number_of (buffer), gst_buffer_get_size (buffer));
  return GST_PAD_PROBE_OK;
}

static GstPadProbeReturn
enter (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  Player *player = data;
  GstBuffer *buffer = info->data;

  player->links_at_entry = g_atomic_int_get (&player->n_links_done);
  if (!g_atomic_int_get (&player->is_gap))
    return GST_PAD_PROBE_OK;
  gst_pad_push_event (
      pad, gst_event_new_gap (GST_BUFFER_PTS (buffer), GST_BUFFER_DURATION (buffer)));
  return GST_PAD_PROBE_DROP;
}

static GstPadProbeReturn
check_pair (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  Player *player = data;
  gboolean stayed_linked = g_atomic_int_get (&player->n_link_changes) == 2 * player->links_at_entry;
  guint8 shown;

  gst_buffer_extract (info->data, 0, &shown, 1);
  if (stayed_linked || shown != NO_MAP) {
    g_assert_cmpint (shown, ==, number_of (info->data));
    g_atomic_int_inc (&player->n_paired);
  }
  return GST_PAD_PROBE_OK;
}

/* The video has a key frame every two seconds, and refuses trick modes. */
static GstPadProbeReturn
act_as_a_file (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  GstSeekFlags flags;
  gint64 start, stop;
  double rate;

  if (GST_EVENT_TYPE (info->data) != GST_EVENT_SEEK)
    return GST_PAD_PROBE_OK;
  gst_event_parse_seek (info->data, &rate, NULL, &flags, NULL, &start, NULL, &stop);
  gst_event_unref (info->data);
  info->data = gst_event_new_seek (rate,
      flags & GST_SEEK_FLAG_TRICKMODE ? GST_FORMAT_BUFFERS : GST_FORMAT_TIME, flags,
      GST_SEEK_TYPE_SET, flags & GST_SEEK_FLAG_KEY_UNIT ? start - start % (2 * GST_SECOND) : start,
      GST_SEEK_TYPE_SET, stop);
  return GST_PAD_PROBE_OK;
}

static gpointer
seek_about (gpointer data)
{
  const GstSeekFlags kinds[] = { GST_SEEK_FLAG_FLUSH, GST_SEEK_FLAG_FLUSH | GST_SEEK_FLAG_KEY_UNIT,
    GST_SEEK_FLAG_NONE, GST_SEEK_FLAG_SEGMENT, GST_SEEK_FLAG_FLUSH | GST_SEEK_FLAG_SEGMENT,
    GST_SEEK_FLAG_TRICKMODE };
  const double rates[] = { 1, 1, 2, 0.5, -1 };
  const Player *player = data;
  g_autoptr (GRand) random = g_rand_new_with_seed (1);

  for (int round = 0; round < player->n_rounds; round++) {
    GstSeekFlags flags = kinds[g_rand_int_range (random, 0, G_N_ELEMENTS (kinds))];
    gint64 start = g_rand_int_range (random, 0, 9) * GST_SECOND;

    /* Only laps are short: nothing but a flush would revive a stream that had ended. */
    gst_element_seek (player->pipeline, rates[g_rand_int_range (random, 0, G_N_ELEMENTS (rates))],
        GST_FORMAT_TIME, flags, GST_SEEK_TYPE_SET, start, GST_SEEK_TYPE_SET,
        start + (flags & GST_SEEK_FLAG_SEGMENT ? 1 : 3000) * GST_SECOND);
    g_usleep (g_rand_int_range (random, 0, 6000));
  }
  return NULL;
}

static void
interrupt (Player *player, gboolean unlinks)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (2);

  for (int round = 0; round < player->n_rounds / 2; round++) {
    g_usleep (g_rand_int_range (random, 0, 9000));
    if (unlinks && g_rand_boolean (random)) {
      g_atomic_int_inc (&player->n_link_changes);
      gst_pad_unlink (player->maps, player->depth);
      g_usleep (g_rand_int_range (random, 0, 2000));
      gst_pad_link_full (player->maps, player->depth, GST_PAD_LINK_CHECK_NOTHING);
      g_atomic_int_inc (&player->n_link_changes);
      g_atomic_int_inc (&player->n_links_done);
    } else {
      g_atomic_int_set (&player->is_gap, TRUE);
      g_usleep (g_rand_int_range (random, 0, 2000));
      g_atomic_int_set (&player->is_gap, FALSE);
    }
  }
}

static GstPad *
get_pad (GstElement *pipeline, const char *element_name, const char *name)
{
  g_autoptr (GstElement) element = gst_bin_get_by_name (GST_BIN (pipeline), element_name);

  return gst_element_get_static_pad (element, name);
}

#define SOURCE "videotestsrc name=source pattern=black ! "
#define BLUR "bokehblur name=blur view=depth ! fakesink async=false "
#define VIDEO SOURCE "capsfilter name=video caps=\"" CAPS "\" ! "
#define MAPS "videotestsrc pattern=black ! capsfilter name=maps caps=\"" CAPS "\" ! "

static const char two_sources[] = VIDEO BLUR MAPS "blur.depth",
                  one_tee[] =
                      SOURCE CAPS " ! tee name=t ! queue name=video max-size-buffers=3 ! " BLUR
                                  "t. ! queue name=maps max-size-buffers=3 ! blur.depth",
                  one_multiqueue[] = "multiqueue name=q " SOURCE CAPS
                                     " ! q.sink_0 q.src_0 ! identity name=video ! " BLUR
                                     "videotestsrc pattern=black ! " CAPS
                                     " ! q.sink_1 q.src_1 ! identity name=maps ! blur.depth";

static void
test_seeks (gconstpointer line)
{
  g_autoptr (GstElement) pipeline = gst_parse_launch (line, NULL);
  g_autoptr (GstPad)
      source = get_pad (pipeline, "source", "src"),
      video = get_pad (pipeline, "video", "src"), maps = get_pad (pipeline, "maps", "src"),
      depth = get_pad (pipeline, "blur", "depth"), output = get_pad (pipeline, "blur", "src");
  Player player = {
    .pipeline = pipeline, .video = video, .maps = maps, .depth = depth, .n_rounds = 600
  };

  gst_pad_add_probe (source, GST_PAD_PROBE_TYPE_EVENT_UPSTREAM, act_as_a_file, NULL, NULL);
  gst_pad_add_probe (source, GST_PAD_PROBE_TYPE_BUFFER, paint_number, NULL, NULL);
  gst_pad_add_probe (maps, GST_PAD_PROBE_TYPE_BUFFER, paint_number, NULL, NULL);
  gst_pad_add_probe (video, GST_PAD_PROBE_TYPE_BUFFER, enter, &player, NULL);
  gst_pad_add_probe (output, GST_PAD_PROBE_TYPE_BUFFER, check_pair, &player, NULL);
  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  /* Until it has caps, the test source cannot refuse a seek without a critical warning. */
  while (g_atomic_int_get (&player.n_paired) == 0)
    g_usleep (1000);

  GThread *seeker = g_thread_new ("seeker", seek_about, &player);
  interrupt (&player, line == two_sources);
  g_thread_join (seeker);
  gst_element_set_state (pipeline, GST_STATE_NULL);
  g_assert_cmpint (player.n_paired, >, 200);
}

int
main (int argc, char **argv)
{
  rig_init_tests (&argc, &argv);
  g_test_add_data_func ("/seeks/two-sources", two_sources, test_seeks);
  g_test_add_data_func ("/seeks/one-tee", one_tee, test_seeks);
  g_test_add_data_func ("/seeks/one-multiqueue", one_multiqueue, test_seeks);
  return g_test_run ();
}
