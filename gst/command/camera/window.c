/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/camera/window.h"

#include "command/base/elements.h"
#include "command/base/error.h"
#include "command/base/report.h"
#include "common/gstbokehnavigation.h"

#define TITLE "bokehblur"

/* X11 comes first, since a Wayland desktop has XWayland, and only X11 sinks pass on keys. */
static const struct {
  const char *variable, *factory, *package;
  gboolean has_input;
} sinks[] = {
  { "DISPLAY", "ximagesink", "gstreamer1.0-x", TRUE },
  { "DISPLAY", "glimagesink", "gstreamer1.0-x", TRUE },
  { "WAYLAND_DISPLAY", "waylandsink", "gstreamer1.0-plugins-bad", FALSE },
  { "WAYLAND_DISPLAY", "glimagesink", "gstreamer1.0-plugins-bad", FALSE },
};

struct Window {
  GstElement *pipeline;
  Filter *filter;
  /* The sink's own thread writes these two. */
  GAsyncQueue *inputs;
  int is_closed;
};

/* Gives the element if it reaches the display, and otherwise NULL. */
static GstElement *
try_element (const char *factory, GstState state)
{
  GstElement *element = element_new (factory, NULL, NULL);

  report_mute_libraries (TRUE);
  if (element && gst_element_set_state (element, state) == GST_STATE_CHANGE_FAILURE)
    element_clear (&element);
  report_mute_libraries (FALSE);
  return element;
}

static GstElement *
new_sink (GError **error)
{
  int named = -1;

  for (int i = 0; i < (int) G_N_ELEMENTS (sinks); i++) {
    const char *display = g_getenv (sinks[i].variable);

    if (!display || !*display)
      continue;
    named = i;

    GstElement *sink = try_element (sinks[i].factory, GST_STATE_READY);
    GST_DEBUG ("%s %s %s", sinks[i].factory, sink ? "reaches" : "does not reach", display);
    if (sink && !sinks[i].has_input)
      report_advice ("Without XWayland, GStreamer's window may pass on no clicks or keys.");
    if (sink)
      return sink;
  }
  if (named < 0)
    return FAIL_NULL (error,
        "There is no display to show a window on: neither DISPLAY nor WAYLAND_DISPLAY is set. "
        "Write one frame to a file instead, as in: bokehblur INPUT look.png --start=2");
  return FAIL_NULL (error, "The display %s cannot be opened. Check %s, and install %s.",
      g_getenv (sinks[named].variable), sinks[named].variable, sinks[named].package);
}

gboolean
window_check_display (GError **error)
{
  GstElement *sink = new_sink (error);
  gboolean is_found = sink != NULL;

  element_clear (&sink);
  return is_found;
}

void
window_find_screen_size (int *width, int *height)
{
  /* It is a live source, so it has its caps and grabs nothing while it is paused. */
  GstElement *grabber = g_getenv ("DISPLAY") ? try_element ("ximagesrc", GST_STATE_PAUSED) : NULL;
  g_autoptr (GstCaps) caps = grabber ? gst_pad_query_caps (grabber->srcpads->data, NULL) : NULL;

  *width = 1920;
  *height = 1080;
  if (caps && gst_caps_get_size (caps) > 0)
    gst_structure_get (gst_caps_get_structure (caps, 0), "width", G_TYPE_INT, width, "height",
        G_TYPE_INT, height, NULL);
  element_clear (&grabber);
}

static void
post_input (Window *self, const Input *input)
{
  g_async_queue_push (self->inputs, g_memdup2 (input, sizeof *input));
}

static GstPadProbeReturn
see_event (GstPad *pad, GstPadProbeInfo *info, gpointer self)
{
  GstEvent *event = GST_PAD_PROBE_INFO_EVENT (info);
  Input click = { .kind = INPUT_CLICK };
  const char *key;

  if (gst_bokeh_navigation_parse_click (event, pad, &click.x, &click.y))
    post_input (self, &click);
  else if (gst_navigation_event_get_type (event) == GST_NAVIGATION_EVENT_KEY_PRESS
      && gst_navigation_event_parse_key_event (event, &key))
    post_input (self, &(Input){ .kind = INPUT_KEY, .key = g_intern_string (key) });
  return GST_PAD_PROBE_OK;
}

/* Each sink reports that its window was closed as this error. */
static GstBusSyncReply
see_message (GstBus *bus, GstMessage *message, gpointer data)
{
  g_autoptr (GError) cause = NULL;
  Window *self = data;

  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR)
    gst_message_parse_error (message, &cause, NULL);
  if (!g_error_matches (cause, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_FOUND))
    return GST_BUS_PASS;
  g_atomic_int_set (&self->is_closed, TRUE);
  post_input (self, &(Input){ .kind = INPUT_CLOSE });
  gst_message_unref (message);
  return GST_BUS_DROP;
}

Window *
window_new (GError **error)
{
  g_autoptr (Window) self = g_new0 (Window, 1);
  GstElement *bin = self->pipeline = gst_object_ref_sink (gst_pipeline_new (NULL)), *last = NULL;

  /* The sinks take the title from this. */
  g_set_application_name (TITLE);
  self->inputs = g_async_queue_new_full (g_free);
  /* With quality of service, a frame that is shown again would be dropped as late. */
  if (!element_append (
          bin, &last, element_new ("videoconvert", error, "qos", "false", NULL), error))
    return NULL;
  gst_element_add_pad (bin, gst_ghost_pad_new ("sink", last->sinkpads->data));
  gst_pad_add_probe (
      last->sinkpads->data, GST_PAD_PROBE_TYPE_EVENT_UPSTREAM, see_event, self, NULL);
  if (!element_append (bin, &last, element_new ("videoscale", error, "qos", "false", NULL), error))
    return NULL;

  GstElement *sink = new_sink (NULL);
  if (!element_append (bin, &last, sink ? sink : element_new ("autovideosink", error, NULL), error))
    return NULL;
  g_object_set (last, "sync", FALSE, NULL);
  self->filter = filter_new (bin, &(FilterOptions){ "The window", .is_live = TRUE }, error);
  if (!self->filter)
    return NULL;

  g_autoptr (GstBus) bus = gst_element_get_bus (bin);
  gst_bus_set_sync_handler (bus, see_message, self, NULL);
  return g_steal_pointer (&self);
}

void
window_free (Window *self)
{
  g_clear_pointer (&self->filter, filter_free);
  element_clear (&self->pipeline);
  g_async_queue_unref (self->inputs);
  g_free (self);
}

gboolean
window_show (Window *self, GstSample *frame, GError **error)
{
  g_autoptr (GError) failure = NULL;

  if (g_atomic_int_get (&self->is_closed) || filter_push (self->filter, frame, NULL, &failure)
      || g_atomic_int_get (&self->is_closed))
    return TRUE;
  g_propagate_error (error, g_steal_pointer (&failure));
  return FALSE;
}

Input
window_wait (Window *self, gint64 timeout)
{
  g_autofree Input *input = g_async_queue_timeout_pop (self->inputs, MAX (timeout, 0));

  return input ? *input : (Input){ .kind = INPUT_NONE };
}
