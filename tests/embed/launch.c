/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Runs a launch line with the plugin linked in, for test-install.sh. */

#include <gst/gst.h>

GST_PLUGIN_STATIC_DECLARE (bokehblur);

int
main (int argc, char **argv)
{
  gst_init (&argc, &argv);
  GST_PLUGIN_STATIC_REGISTER (bokehblur);

  g_autoptr (GstElement) pipeline = gst_parse_launch (argv[1], NULL);
  g_autoptr (GstBus) bus = gst_element_get_bus (pipeline);

  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  g_autoptr (GstMessage) end = gst_bus_timed_pop_filtered (bus, 10 * GST_SECOND, GST_MESSAGE_EOS);
  gst_element_set_state (pipeline, GST_STATE_NULL);
  return end == NULL;
}
