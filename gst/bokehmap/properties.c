/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "bokehmap/properties.h"

/* Those that choose the model come first. */
enum {
  PROP_MODEL_LOCATION = 1,
  PROP_MODEL_KIND,
  PROP_MODEL_INPUT,
  PROP_MODEL_SIZE,
  PROP_N_THREADS,
  PROP_INTERVAL,
  PROP_SMOOTHING,
  PROP_ENABLED,
  PROP_PEOPLE,
};

void
gst_bokeh_map_properties_set (GstBokehMapProperties *self, guint id, const GValue *value)
{
  g_auto (GValue) before = G_VALUE_INIT;

  /* An editor sets every property, and a model that is loaded again starts its map afresh. Only a
   * file's name counts as new each time, since the file may have changed. */
  gst_bokeh_map_properties_get (self, id, g_value_init (&before, G_VALUE_TYPE (value)));
  self->has_new_settings |= id <= PROP_N_THREADS
      && (gst_value_compare (&before, value) != GST_VALUE_EQUAL
          || (id == PROP_MODEL_LOCATION && self->settings.location));
  switch (id) {
    case PROP_MODEL_LOCATION:
      g_free (self->settings.location);
      self->settings.location = g_value_dup_string (value);
      break;
    case PROP_MODEL_KIND:
      self->settings.kind = g_value_get_enum (value);
      break;
    case PROP_MODEL_INPUT:
      self->settings.input = g_value_get_enum (value);
      break;
    case PROP_MODEL_SIZE:
      self->settings.size = g_value_get_uint (value);
      break;
    case PROP_N_THREADS:
      self->settings.n_threads = g_value_get_uint (value);
      break;
    case PROP_INTERVAL:
      self->interval = g_value_get_uint (value);
      break;
    case PROP_SMOOTHING:
      self->smoothing = g_value_get_double (value);
      break;
    case PROP_ENABLED:
      self->enabled = g_value_get_boolean (value);
      break;
    case PROP_PEOPLE:
      self->people = g_value_get_enum (value);
      break;
    default:
      g_assert_not_reached ();
  }
}

void
gst_bokeh_map_properties_get (const GstBokehMapProperties *self, guint id, GValue *value)
{
  switch (id) {
    case PROP_MODEL_LOCATION:
      g_value_set_string (value, self->settings.location);
      break;
    case PROP_MODEL_KIND:
      g_value_set_enum (value, (int) self->settings.kind);
      break;
    case PROP_MODEL_INPUT:
      g_value_set_enum (value, (int) self->settings.input);
      break;
    case PROP_MODEL_SIZE:
      g_value_set_uint (value, self->settings.size);
      break;
    case PROP_N_THREADS:
      g_value_set_uint (value, self->settings.n_threads);
      break;
    case PROP_INTERVAL:
      g_value_set_uint (value, self->interval);
      break;
    case PROP_SMOOTHING:
      g_value_set_double (value, self->smoothing);
      break;
    case PROP_ENABLED:
      g_value_set_boolean (value, self->enabled);
      break;
    case PROP_PEOPLE:
      g_value_set_enum (value, (int) self->people);
      break;
    default:
      g_assert_not_reached ();
  }
}

void
gst_bokeh_map_properties_install (GObjectClass *klass)
{
  static const GEnumValue kinds[] = {
    { GST_BOKEH_KIND_PERSON, "A mask, from 0 to 1", "person" },
    { GST_BOKEH_KIND_DEPTH, "Relative disparity, in any range", "depth" },
    { GST_BOKEH_KIND_DISTANCE, "Distances, in any unit", "distance" },
    { 0 },
  };
  static const GEnumValue inputs[] = {
    { GST_BOKEH_INPUT_UNIT, "From 0 to 1", "unit" },
    { GST_BOKEH_INPUT_BYTES, "From 0 to 255", "bytes" },
    { GST_BOKEH_INPUT_IMAGENET, "By ImageNet's mean and deviation", "imagenet" },
    { GST_BOKEH_INPUT_SIGNED, "From -1 to 1", "signed" },
    { GST_BOKEH_INPUT_AUTO, "As its preprocessor_config.json says, or else from 0 to 1", "auto" },
    { 0 },
  };
  static const GEnumValue choices[] = {
    { GST_BOKEH_PEOPLE_ALL, "Everybody", "all" },
    { GST_BOKEH_PEOPLE_MAIN, "The largest person, and any whose head is at least half as large",
        "main" },
    { 0 },
  };
  const GParamFlags flags = G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_PLAYING;
  GType kind = g_enum_register_static ("GstBokehModelKind", kinds),
        input = g_enum_register_static ("GstBokehModelInput", inputs),
        people = g_enum_register_static ("GstBokehPeople", choices);

  g_object_class_install_property (klass, PROP_MODEL_LOCATION,
      g_param_spec_string ("model-location", "Model",
          "An ONNX file; if unset, the person model, or the depth model that \"bokehblur models "
          "depth\" fetched",
          NULL, flags));
  g_object_class_install_property (klass, PROP_MODEL_KIND,
      g_param_spec_enum (
          "model-kind", "Model kind", "What the model gives", kind, GST_BOKEH_KIND_PERSON, flags));
  g_object_class_install_property (klass, PROP_MODEL_INPUT,
      g_param_spec_enum ("model-input", "Model input", "The scale of the model's input", input,
          GST_BOKEH_INPUT_AUTO, flags));
  g_object_class_install_property (klass, PROP_INTERVAL,
      g_param_spec_uint ("interval", "Interval",
          "Runs the network on every nth frame, and moves the map with the picture between", 1, 60,
          1, flags | GST_PARAM_CONTROLLABLE));
  g_object_class_install_property (klass, PROP_SMOOTHING,
      g_param_spec_double ("smoothing", "Smoothing",
          "The share of the previous map that is kept where nothing moves", 0, 0.99, 0.7,
          flags | GST_PARAM_CONTROLLABLE));
  g_object_class_install_property (klass, PROP_N_THREADS,
      g_param_spec_uint ("n-threads", "Threads",
          "Threads for the network (0 = one for each processor)", 0, 256, 1, flags));
  g_object_class_install_property (klass, PROP_MODEL_SIZE,
      g_param_spec_uint ("model-size", "Model size",
          "The shorter side, for a model with a free input (0 = its own for a still, and less for "
          "video)",
          0, GST_BOKEH_LARGEST_INPUT, 0, flags));
  g_object_class_install_property (klass, PROP_ENABLED,
      g_param_spec_boolean ("enabled", "Enabled", "If not, it runs no network and adds no map",
          TRUE, flags | GST_PARAM_CONTROLLABLE));
  g_object_class_install_property (klass, PROP_PEOPLE,
      g_param_spec_enum (
          "people", "People", "Whom a mask keeps", people, GST_BOKEH_PEOPLE_ALL, flags));
  gst_type_mark_as_plugin_api (people, 0);
  gst_type_mark_as_plugin_api (kind, 0);
  gst_type_mark_as_plugin_api (input, 0);
}
