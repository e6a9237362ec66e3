/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-bokehportrait
 * @title: bokehportrait
 *
 * Keeps the subject sharp and blurs the rest as a lens does. It holds `bokehmap` and `bokehblur`,
 * behind the few controls that a portrait needs.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 v4l2src ! videoconvert ! bokehportrait strength=0.7 ! videoconvert ! autovideosink
 * ]| Blurs the room behind the people at a webcam.
 */

#include "bokehmap/gstbokehportrait.h"

#include "bokehmap/controls.h"
#include "bokehmap/gstbokehmap.h"
#include "common/gstbokehcaps.h"
#include "common/gstbokehmodels.h"
#include "common/gstbokehnavigation.h"

GST_DEBUG_CATEGORY_STATIC (gst_bokeh_portrait_debug);
#define GST_CAT_DEFAULT gst_bokeh_portrait_debug

struct _GstBokehPortrait {
  GstBin parent;
  GstPad *sink, *src;

  /* These are under the object lock. */
  GstBokehControls controls;
  gboolean controls_changed;

  /* These exist from READY on. An editor lists the properties of all the children that a new
   * element has, and would show over fifty controls. */
  GstElement *depth, *people, *blur;

  /* The rest belongs to the streaming thread. */
  GstSegment segment;
  gboolean has_depth_model;
  int loaded_look;    /* The blur has this look's preset, or none if it is negative. */
  double look_radius; /* That preset has this radius. */
};

#define parent_class gst_bokeh_portrait_parent_class
G_DEFINE_TYPE (GstBokehPortrait, gst_bokeh_portrait, GST_TYPE_BIN)

static void
gst_bokeh_portrait_set_property (GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  GstBokehPortrait *self = GST_BOKEH_PORTRAIT (object);

  GST_OBJECT_LOCK (self);
  gboolean went_to_point = gst_bokeh_controls_set (&self->controls, id, value);
  self->controls_changed = TRUE;
  GST_OBJECT_UNLOCK (self);

  if (went_to_point)
    g_object_notify (object, "focus-on");
}

static void
gst_bokeh_portrait_get_property (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  GST_OBJECT_LOCK (object);
  gst_bokeh_controls_get (&GST_BOKEH_PORTRAIT (object)->controls, id, value);
  GST_OBJECT_UNLOCK (object);
}

/* Every look finds its focus, and is as strong on every picture, as the preset "auto" is. */
static void
load_look (GstBokehPortrait *self, GstBokehLook look)
{
  gst_preset_load_preset (GST_PRESET (self->blur), gst_bokeh_look_get_preset (look));
  g_object_set (self->blur, "autofocus", TRUE, "focus-range", 0.1, "radius-mode",
      BOKEH_RADIUS_BACKGROUND, NULL);
  g_object_get (self->blur, "radius", &self->look_radius, NULL);
  self->loaded_look = (int) look;
}

/* Hands any new controls to the children. It is called between two frames, so that each frame is
 * made with one set of them. */
static void
apply_controls (GstBokehPortrait *self)
{
  GST_OBJECT_LOCK (self);
  const GstBokehControls controls = self->controls;
  const gboolean has_changed = self->controls_changed;
  self->controls_changed = FALSE;
  self->controls.may_be_loading = FALSE;
  GST_OBJECT_UNLOCK (self);

  if (!has_changed)
    return;
  if (self->loaded_look != (int) controls.look)
    load_look (self, controls.look);

  const gboolean is_on = controls.strength > 0,
                 uses_depth = controls.map == GST_BOKEH_PORTRAIT_MAP_DEPTH
      || (controls.map == GST_BOKEH_PORTRAIT_MAP_AUTO && self->has_depth_model),
                 uses_people = controls.map != GST_BOKEH_PORTRAIT_MAP_DEPTH;
  const double radius = MIN (2 * controls.strength * self->look_radius, BOKEH_MAX_RADIUS);

  GST_DEBUG_OBJECT (self, "the radius is %g, with%s depth and with%s people", radius,
      uses_depth ? "" : "out", uses_people ? "" : "out");
  g_object_set (self->depth, "enabled", is_on && uses_depth, NULL);
  g_object_set (self->people, "enabled", is_on && uses_people, NULL);
  g_object_set (self->blur, "radius", radius, "focus-on", controls.focus_on, "focus-x",
      controls.focus_x, "focus-y", controls.focus_y, "view",
      is_on ? controls.view : BOKEH_VIEW_RESULT, "quality", controls.quality, NULL);
}

/* A bin does not follow its own keyframes. */
static GstFlowReturn
gst_bokeh_portrait_chain (GstPad *pad, GstObject *parent, GstBuffer *frame)
{
  GstBokehPortrait *self = GST_BOKEH_PORTRAIT (parent);
  GstClockTime time = self->segment.format == GST_FORMAT_TIME
      ? gst_segment_to_stream_time (&self->segment, GST_FORMAT_TIME, GST_BUFFER_PTS (frame))
      : GST_CLOCK_TIME_NONE;

  if (GST_CLOCK_TIME_IS_VALID (time))
    gst_object_sync_values (parent, time);
  apply_controls (self);
  return gst_proxy_pad_chain_default (pad, parent, frame);
}

/* A ghost pad would pass a list on whole, past the keyframes. */
static GstFlowReturn
gst_bokeh_portrait_chain_list (GstPad *pad, GstObject *parent, GstBufferList *list)
{
  GstFlowReturn flow = GST_FLOW_OK;

  for (guint i = 0; flow == GST_FLOW_OK && i < gst_buffer_list_length (list); i++)
    flow = gst_bokeh_portrait_chain (pad, parent, gst_buffer_ref (gst_buffer_list_get (list, i)));
  gst_buffer_list_unref (list);
  return flow;
}

static gboolean
gst_bokeh_portrait_sink_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  if (GST_EVENT_TYPE (event) == GST_EVENT_SEGMENT)
    gst_event_copy_segment (event, &GST_BOKEH_PORTRAIT (parent)->segment);
  return gst_pad_event_default (pad, parent, event);
}

static gboolean
gst_bokeh_portrait_src_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  BokehFocusOn on;
  double x, y;

  if (gst_bokeh_navigation_parse_click (event, pad, &x, &y)) {
    g_object_get (parent, "focus-on", &on, NULL);
    g_object_set (parent, "focus-x", x, "focus-y", y, "focus-on",
        on == BOKEH_FOCUS_ON_SUBJECT ? BOKEH_FOCUS_ON_POINT : on, NULL);
  }
  return gst_pad_event_default (pad, parent, event);
}

static gboolean
add_children (GstBokehPortrait *self)
{
  self->blur = gst_element_factory_make ("bokehblur", "blur");
  if (!self->blur) {
    GST_ELEMENT_ERROR (self, CORE, MISSING_PLUGIN,
        ("The element bokehblur is missing. In its source folder, run \"./run install\""), (NULL));
    return FALSE;
  }
  self->depth = g_object_new (GST_TYPE_BOKEH_MAPPER, "name", "depth", NULL);
  self->people = g_object_new (GST_TYPE_BOKEH_MAPPER, "name", "people", NULL);
  gst_util_set_object_arg (G_OBJECT (self->depth), "model-kind", "depth");
  gst_bin_add_many (GST_BIN (self), self->depth, self->people, self->blur, NULL);
  gst_element_link_pads_full (self->depth, "src", self->people, "sink", GST_PAD_LINK_CHECK_NOTHING);
  gst_element_link_pads_full (self->people, "src", self->blur, "sink", GST_PAD_LINK_CHECK_NOTHING);
  gst_ghost_pad_set_target (GST_GHOST_PAD (self->sink), GST_BASE_TRANSFORM_SINK_PAD (self->depth));
  gst_ghost_pad_set_target (GST_GHOST_PAD (self->src), GST_BASE_TRANSFORM_SRC_PAD (self->blur));
  self->loaded_look = -1;
  return TRUE;
}

static void
remove_children (GstBokehPortrait *self)
{
  gst_ghost_pad_set_target (GST_GHOST_PAD (self->sink), NULL);
  gst_ghost_pad_set_target (GST_GHOST_PAD (self->src), NULL);
  gst_bin_remove_many (GST_BIN (self), self->depth, self->people, self->blur, NULL);
  self->depth = self->people = self->blur = NULL;
}

/* The networks load their models as they start, so they must know by then whether they are used. */
static void
prepare_stream (GstBokehPortrait *self)
{
  g_autofree char *model = gst_bokeh_depth_model_path (GST_BOKEH_MODEL_FILE);

  self->has_depth_model = g_file_test (model, G_FILE_TEST_EXISTS);
  gst_segment_init (&self->segment, GST_FORMAT_UNDEFINED);
  GST_OBJECT_LOCK (self);
  self->controls_changed = TRUE;
  GST_OBJECT_UNLOCK (self);
  apply_controls (self);
}

static GstStateChangeReturn
gst_bokeh_portrait_change_state (GstElement *element, GstStateChange transition)
{
  GstBokehPortrait *self = GST_BOKEH_PORTRAIT (element);

  if (transition == GST_STATE_CHANGE_NULL_TO_READY && !self->blur && !add_children (self))
    return GST_STATE_CHANGE_FAILURE;
  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED)
    prepare_stream (self);

  GstStateChangeReturn result =
      GST_ELEMENT_CLASS (parent_class)->change_state (element, transition);
  if (transition == GST_STATE_CHANGE_READY_TO_NULL && self->blur)
    remove_children (self);
  return result;
}

static void
gst_bokeh_portrait_class_init (GstBokehPortraitClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  g_autoptr (GstCaps) caps = gst_bokeh_caps_of_frames ();

  GST_DEBUG_CATEGORY_INIT (gst_bokeh_portrait_debug, "bokehportrait", 0, "Portrait effect");
  object_class->set_property = gst_bokeh_portrait_set_property;
  object_class->get_property = gst_bokeh_portrait_get_property;
  gst_bokeh_controls_install (object_class);
  element_class->change_state = GST_DEBUG_FUNCPTR (gst_bokeh_portrait_change_state);

  gst_element_class_set_static_metadata (element_class, "Portrait", "Filter/Effect/Video",
      "Keeps the subject sharp, and blurs the background as a camera lens does",
      "The bokehblur developers");
  gst_element_class_add_pad_template (
      element_class, gst_pad_template_new ("sink", GST_PAD_SINK, GST_PAD_ALWAYS, caps));
  gst_element_class_add_pad_template (
      element_class, gst_pad_template_new ("src", GST_PAD_SRC, GST_PAD_ALWAYS, caps));
}

static GstPad *
new_pad (GstBokehPortrait *self, const char *name, GstPadEventFunction take_event)
{
  GstPad *pad = gst_ghost_pad_new_no_target_from_template (
      name, gst_element_get_pad_template (GST_ELEMENT (self), name));

  gst_pad_set_event_function (pad, take_event);
  gst_element_add_pad (GST_ELEMENT (self), pad);
  return pad;
}

static void
gst_bokeh_portrait_init (GstBokehPortrait *self)
{
  self->controls = GST_BOKEH_CONTROLS_DEFAULTS;
  self->sink = new_pad (self, "sink", gst_bokeh_portrait_sink_event);
  self->src = new_pad (self, "src", gst_bokeh_portrait_src_event);
  gst_pad_set_chain_function (self->sink, gst_bokeh_portrait_chain);
  gst_pad_set_chain_list_function (self->sink, gst_bokeh_portrait_chain_list);
}

GST_ELEMENT_REGISTER_DEFINE (bokehportrait, "bokehportrait", GST_RANK_NONE, GST_TYPE_BOKEH_PORTRAIT)
