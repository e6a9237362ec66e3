/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* gst-launch cannot move a property. This runs its line, and pulls the focus of the element "b"
 * from the night scene's foreground to its city. */
#include <gst/controller/controller.h>
#include <stdlib.h>

int
main (int argc, char **argv)
{
  g_autoptr (GError) error = NULL;

  gst_init (&argc, &argv);
  g_autofree const char **words = g_memdup2 (argv + 1, argc * sizeof *argv);
  g_autoptr (GstElement) pipeline =
      gst_parse_launchv_full (words, NULL, GST_PARSE_FLAG_FATAL_ERRORS, &error);

  if (pipeline) {
    g_autoptr (GstElement) blur = gst_bin_get_by_name (GST_BIN (pipeline), "b");
    g_autoptr (GstControlSource) keys = gst_interpolation_control_source_new ();

    g_object_set (keys, "mode", GST_INTERPOLATION_MODE_LINEAR, NULL);
    gst_timed_value_control_source_set (GST_TIMED_VALUE_CONTROL_SOURCE (keys), 0, 1);
    gst_timed_value_control_source_set (
        GST_TIMED_VALUE_CONTROL_SOURCE (keys), 3 * GST_SECOND, 0.07);
    gst_object_add_control_binding (GST_OBJECT (blur),
        gst_direct_control_binding_new_absolute (GST_OBJECT (blur), "focus", keys));
    gst_element_set_state (pipeline, GST_STATE_PLAYING);
    g_autoptr (GstMessage) end = gst_bus_timed_pop_filtered (
        GST_ELEMENT_BUS (pipeline), GST_CLOCK_TIME_NONE, GST_MESSAGE_EOS | GST_MESSAGE_ERROR);
    if (GST_MESSAGE_TYPE (end) == GST_MESSAGE_ERROR)
      gst_message_parse_error (end, &error, NULL);
    gst_element_set_state (pipeline, GST_STATE_NULL);
  }
  if (error)
    g_printerr ("%s\n", error->message);
  return error ? EXIT_FAILURE : EXIT_SUCCESS;
}
