/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Feeds a mask to bokehblur through appsrc, and pulls focus from its subject to the background.
 *
 * usage: pull-focus [SINK] */

#include <gst/controller/controller.h>
#include <gst/gst.h>
#include <math.h>
#include <stdlib.h>

#define MASK_WIDTH 256
#define MASK_HEIGHT 144
#define FRAME_RATE 30

/* The mask is read as a disparity map, so that the focus can move: white is near, black is far. */
#define PIPELINE                                                                                   \
  "videotestsrc pattern=checkers-8 num-buffers=120 ! "                                             \
  "video/x-raw,width=640,height=360,framerate=30/1 ! "                                             \
  "bokehblur name=blur radius=12 ! videoconvert ! %s "                                             \
  "appsrc name=masks format=time caps=video/x-raw,format=GRAY8,width=256,height=144 ! blur.depth"

/* A real program would get this from a segmentation network. */
static void
push_mask (GstElement *source, guint n_bytes, gpointer data)
{
  guint64 *frame = data;
  guint8 *mask = g_new (guint8, MASK_WIDTH * MASK_HEIGHT);
  double centre = MASK_WIDTH * (0.5 + 0.2 * sin ((double) *frame / FRAME_RATE));
  GstFlowReturn flow;

  for (int y = 0; y < MASK_HEIGHT; y++) {
    for (int x = 0; x < MASK_WIDTH; x++)
      mask[y * MASK_WIDTH + x] = hypot (x - centre, y - MASK_HEIGHT / 2.0) < 45 ? 255 : 0;
  }

  /* The times pair each mask with its frame. */
  g_autoptr (GstBuffer) buffer = gst_buffer_new_wrapped (mask, (gsize) MASK_WIDTH * MASK_HEIGHT);
  GST_BUFFER_PTS (buffer) = gst_util_uint64_scale ((*frame)++, GST_SECOND, FRAME_RATE);
  GST_BUFFER_DURATION (buffer) = GST_SECOND / FRAME_RATE;
  g_signal_emit_by_name (source, "push-buffer", buffer, &flow);
}

static void
animate_focus (GstElement *blur)
{
  g_autoptr (GstControlSource) curve = gst_interpolation_control_source_new ();
  GstTimedValueControlSource *keyframes = GST_TIMED_VALUE_CONTROL_SOURCE (curve);

  g_object_set (curve, "mode", GST_INTERPOLATION_MODE_LINEAR, NULL);
  gst_timed_value_control_source_set (keyframes, 1 * GST_SECOND, 1);
  gst_timed_value_control_source_set (keyframes, 3 * GST_SECOND, 0);
  gst_object_add_control_binding (GST_OBJECT (blur),
      gst_direct_control_binding_new_absolute (GST_OBJECT (blur), "focus", curve));
}

static int
fail (const GError *error)
{
  g_printerr ("%s\n", error->message);
  return EXIT_FAILURE;
}

int
main (int argc, char **argv)
{
  gst_init (&argc, &argv);

  g_autoptr (GError) error = NULL;
  g_autofree char *description = g_strdup_printf (PIPELINE, argc > 1 ? argv[1] : "autovideosink");
  g_autoptr (GstElement) pipeline = gst_parse_launch (description, &error);
  if (error)
    return fail (error);

  g_autoptr (GstElement) blur = gst_bin_get_by_name (GST_BIN (pipeline), "blur");
  g_autoptr (GstElement) masks = gst_bin_get_by_name (GST_BIN (pipeline), "masks");
  g_autoptr (GstBus) bus = gst_element_get_bus (pipeline);
  guint64 frame = 0;

  animate_focus (blur);
  g_signal_connect (masks, "need-data", G_CALLBACK (push_mask), &frame);
  gst_element_set_state (pipeline, GST_STATE_PLAYING);

  g_autoptr (GstMessage) end =
      gst_bus_timed_pop_filtered (bus, GST_CLOCK_TIME_NONE, GST_MESSAGE_EOS | GST_MESSAGE_ERROR);
  if (GST_MESSAGE_TYPE (end) == GST_MESSAGE_ERROR)
    gst_message_parse_error (end, &error, NULL);
  gst_element_set_state (pipeline, GST_STATE_NULL);
  return error ? fail (error) : EXIT_SUCCESS;
}
