/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "bokehmap/controls.h"

enum {
  PROP_STRENGTH = 1,
  PROP_LOOK,
  PROP_MAP,
  PROP_FOCUS_ON,
  PROP_FOCUS_X,
  PROP_FOCUS_Y,
  PROP_VIEW,
  PROP_QUALITY,
  PROP_ASYNC_HANDLING,
  PROP_MESSAGE_FORWARD,
};

/* Where each property's value is kept. */
static const glong offsets[] = {
  [PROP_STRENGTH] = G_STRUCT_OFFSET (GstBokehControls, strength),
  [PROP_LOOK] = G_STRUCT_OFFSET (GstBokehControls, look),
  [PROP_MAP] = G_STRUCT_OFFSET (GstBokehControls, map),
  [PROP_FOCUS_ON] = G_STRUCT_OFFSET (GstBokehControls, focus_on),
  [PROP_FOCUS_X] = G_STRUCT_OFFSET (GstBokehControls, focus_x),
  [PROP_FOCUS_Y] = G_STRUCT_OFFSET (GstBokehControls, focus_y),
  [PROP_VIEW] = G_STRUCT_OFFSET (GstBokehControls, view),
  [PROP_QUALITY] = G_STRUCT_OFFSET (GstBokehControls, quality),
};

const char *
gst_bokeh_look_get_preset (GstBokehLook look)
{
  static const char *const presets[] = {
    [GST_BOKEH_LOOK_NATURAL] = "auto",
    [GST_BOKEH_LOOK_NIGHT_LIGHTS] = "night-lights",
    [GST_BOKEH_LOOK_NIGHT_STREET] = "night-street",
    [GST_BOKEH_LOOK_VINTAGE] = "vintage-portrait",
    [GST_BOKEH_LOOK_ANAMORPHIC] = "anamorphic",
  };

  return presets[look];
}

/* A project sets each property once, in any order. Its focus point must not undo its `focus-on`. */
static gboolean
is_from_project (const GstBokehControls *self, guint id)
{
  return self->may_be_loading && self->given & 1U << PROP_FOCUS_ON && !(self->given & 1U << id);
}

gboolean
gst_bokeh_controls_set (GstBokehControls *self, guint id, const GValue *value)
{
  g_assert (id < G_N_ELEMENTS (offsets));

  gpointer field = G_STRUCT_MEMBER_P (self, offsets[id]);
  gboolean goes_to_point = (id == PROP_FOCUS_X || id == PROP_FOCUS_Y)
      && self->focus_on == BOKEH_FOCUS_ON_SUBJECT && *(double *) field != g_value_get_double (value)
      && !is_from_project (self, id);

  if (G_VALUE_HOLDS_DOUBLE (value))
    *(double *) field = g_value_get_double (value);
  else
    *(int *) field = g_value_get_enum (value);
  if (goes_to_point)
    self->focus_on = BOKEH_FOCUS_ON_POINT;
  self->given |= 1U << id;
  return goes_to_point;
}

void
gst_bokeh_controls_get (const GstBokehControls *self, guint id, GValue *value)
{
  if (id >= G_N_ELEMENTS (offsets))
    g_value_set_boolean (value, FALSE);
  else if (G_VALUE_HOLDS_DOUBLE (value))
    g_value_set_double (value, *(const double *) ((const guint8 *) self + offsets[id]));
  else
    g_value_set_enum (value, *(const int *) ((const guint8 *) self + offsets[id]));
}

void
gst_bokeh_controls_install (GObjectClass *klass)
{
  static const GEnumValue looks[] = {
    { GST_BOKEH_LOOK_NATURAL, "Natural", "natural" },
    { GST_BOKEH_LOOK_NIGHT_LIGHTS, "Night lights: large bright hexagons", "night-lights" },
    { GST_BOKEH_LOOK_NIGHT_STREET, "Night street: lemons with coloured rims", "night-street" },
    { GST_BOKEH_LOOK_VINTAGE, "Vintage: swirl and grain", "vintage" },
    { GST_BOKEH_LOOK_ANAMORPHIC, "Anamorphic: upright ovals", "anamorphic" },
    { 0 },
  };
  static const GEnumValue maps[] = {
    { GST_BOKEH_PORTRAIT_MAP_AUTO, "The people, and the depth if its model is installed", "auto" },
    { GST_BOKEH_PORTRAIT_MAP_PERSON, "The people alone", "person" },
    { GST_BOKEH_PORTRAIT_MAP_DEPTH, "The depth alone", "depth" },
    { 0 },
  };
  const GstBokehControls usual = GST_BOKEH_CONTROLS_DEFAULTS;
  const GParamFlags live = G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_PLAYING,
                    keyframed = live | GST_PARAM_CONTROLLABLE,
                    fixed = G_PARAM_READABLE | G_PARAM_STATIC_STRINGS;

  g_object_class_install_property (klass, PROP_STRENGTH,
      g_param_spec_double ("strength", "Strength",
          "The blur, which scales with the frame; 0.5 is the look's own (0 = passthrough)", 0, 1,
          usual.strength, keyframed));
  g_object_class_install_property (klass, PROP_LOOK,
      g_param_spec_enum ("look", "Look", "The lens",
          gst_bokeh_enum_register ("GstBokehPortraitLook", looks), (int) usual.look, live));
  g_object_class_install_property (klass, PROP_MAP,
      g_param_spec_enum ("map", "Map", "What decides which parts stay sharp",
          gst_bokeh_enum_register ("GstBokehPortraitMap", maps), (int) usual.map, live));
  g_object_class_install_property (klass, PROP_FOCUS_ON,
      g_param_spec_enum ("focus-on", "Focus on",
          "With depth, what is in focus; a new focus point goes from subject to point",
          gst_bokeh_enum_register ("GstBokehPortraitFocusOn", gst_bokeh_focus_targets),
          (int) usual.focus_on, live));
  g_object_class_install_property (klass, PROP_FOCUS_X,
      g_param_spec_double ("focus-x", "Focus X",
          "The focus point, from the left edge (0) to the right (1)", 0, 1, usual.focus_x,
          keyframed));
  g_object_class_install_property (klass, PROP_FOCUS_Y,
      g_param_spec_double ("focus-y", "Focus Y",
          "The focus point, from the top edge (0) to the bottom (1)", 0, 1, usual.focus_y,
          keyframed));
  g_object_class_install_property (klass, PROP_VIEW,
      g_param_spec_enum ("view", "View",
          "Show the result, or a picture that helps to set the focus",
          gst_bokeh_enum_register ("GstBokehPortraitView", gst_bokeh_views), (int) usual.view,
          live));
  g_object_class_install_property (klass, PROP_QUALITY,
      g_param_spec_enum ("quality", "Quality", "How far the picture may be reduced for the blur",
          gst_bokeh_enum_register ("GstBokehPortraitQuality", gst_bokeh_qualities),
          (int) usual.quality, live));

  /* An editor makes a control of each property that can be written. A bin's own two mean nothing to
   * a filter, so these take their places. */
  g_object_class_install_property (klass, PROP_ASYNC_HANDLING,
      g_param_spec_boolean ("async-handling", "Async handling", "Always off", FALSE, fixed));
  g_object_class_install_property (klass, PROP_MESSAGE_FORWARD,
      g_param_spec_boolean ("message-forward", "Message forward", "Always off", FALSE, fixed));
}
