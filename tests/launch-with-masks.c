/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Runs a launch line as a program that has masks would: each frame that reaches the element "b"
 * first sends one into the appsrc "masks", with nothing but its timestamp.
 *
 * usage: launch-with-masks WORD ... */

#include <gst/gst.h>

#define MASK_WIDTH ((gsize) 256)

/* The top is the subject. */
static GstPadProbeReturn
send_mask (GstPad *pad, GstPadProbeInfo *info, gpointer masks)
{
  g_autoptr (GstBuffer) mask =
      gst_buffer_new_wrapped (g_malloc0 (144 * MASK_WIDTH), 144 * MASK_WIDTH);
  GstFlowReturn flow;

  gst_buffer_memset (mask, 0, G_MAXUINT8, 90 * MASK_WIDTH);
  GST_BUFFER_PTS (mask) = GST_BUFFER_PTS (info->data);
  g_signal_emit_by_name (masks, "push-buffer", mask, &flow);
  return GST_PAD_PROBE_OK;
}

int
main (int argc, const char **argv)
{
  gst_init (NULL, NULL);

  g_autoptr (GstElement) pipeline = gst_parse_launchv (argv + 1, NULL);
  g_autoptr (GstElement) blur = gst_bin_get_by_name (GST_BIN (pipeline), "b"),
                         masks = gst_bin_get_by_name (GST_BIN (pipeline), "masks");
  g_autoptr (GstPad) video = gst_element_get_static_pad (blur, "sink");
  g_autoptr (GstBus) bus = gst_element_get_bus (pipeline);

  gst_pad_add_probe (video, GST_PAD_PROBE_TYPE_BUFFER, send_mask, masks, NULL);
  gst_element_set_state (pipeline, GST_STATE_PLAYING);

  g_autoptr (GstMessage) end =
      gst_bus_timed_pop_filtered (bus, GST_CLOCK_TIME_NONE, GST_MESSAGE_EOS | GST_MESSAGE_ERROR);
  gst_element_set_state (pipeline, GST_STATE_NULL);
  return GST_MESSAGE_TYPE (end) != GST_MESSAGE_EOS;
}
