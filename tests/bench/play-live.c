/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Plays live 1080p30 into a sink that drops late frames as a video sink does, for bench.py.
 *
 * usage: play-live FORMAT N_FRAMES [MODEL]
 * Prints the frames that were shown, and those that the sink or the element dropped. With a model,
 * bokehmap makes a mask. */

#include <gst/gst.h>
#include <math.h>
#include <stdlib.h>

/* As from a user's sliders: every number at once, and a new shape every five seconds. */
static void
change_properties (GstElement *blur, double seconds)
{
  static const char *const kernels[] = { "disc", "hexagon", "octagon", "ring" };

  g_object_set (blur, "radius", 36 + 28 * sin (seconds), "highlight-gain",
      2 + 2 * sin (seconds / 3), "rotation", 180 * sin (seconds / 7), NULL);
  gst_util_set_object_arg (
      G_OBJECT (blur), "kernel", kernels[(int) (seconds / 5) % G_N_ELEMENTS (kernels)]);
}

int
main (int argc, char **argv)
{
  gst_init (&argc, &argv);
  if (argc != 3 && argc != 4) {
    g_printerr ("usage: play-live FORMAT N_FRAMES [MODEL]\n");
    return EXIT_FAILURE;
  }

  g_autofree char *description = g_strdup_printf (
      "videotestsrc is-live=true pattern=ball num-buffers=%s ! "
      "video/x-raw,format=%s,width=1920,height=1080,framerate=30/1 ! queue ! %s bokehblur "
      "name=blur ! "
      "fakesink name=sink sync=true qos=true max-lateness=5000000 processing-deadline=15000000",
      argv[2], argv[1], argv[3] ? "bokehmap name=map model-input=unit !" : "");
  g_autoptr (GstElement) pipeline = gst_parse_launch (description, NULL);
  g_autoptr (GstElement) blur = gst_bin_get_by_name (GST_BIN (pipeline), "blur");
  g_autoptr (GstElement) sink = gst_bin_get_by_name (GST_BIN (pipeline), "sink");
  g_autoptr (GstBus) bus = gst_element_get_bus (pipeline);
  g_autoptr (GstMessage) end = NULL;
  g_autoptr (GstStructure) stats = NULL;
  gint64 start = g_get_monotonic_time ();
  guint64 shown = 0;

  g_autoptr (GstElement) map = gst_bin_get_by_name (GST_BIN (pipeline), "map");
  if (map)
    g_object_set (map, "model-location", argv[3], NULL);
  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  while (!(end = gst_bus_timed_pop_filtered (
               bus, 20 * GST_MSECOND, GST_MESSAGE_EOS | GST_MESSAGE_ERROR)))
    change_properties (blur, (double) (g_get_monotonic_time () - start) / G_USEC_PER_SEC);

  g_object_get (sink, "stats", &stats, NULL);
  gst_structure_get_uint64 (stats, "rendered", &shown);
  gst_element_set_state (pipeline, GST_STATE_NULL);
  g_print ("%" G_GUINT64_FORMAT " %" G_GUINT64_FORMAT "\n", shown,
      g_ascii_strtoull (argv[2], NULL, 10) - shown);
  return GST_MESSAGE_TYPE (end) == GST_MESSAGE_EOS ? EXIT_SUCCESS : EXIT_FAILURE;
}
