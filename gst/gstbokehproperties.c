/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gstbokehproperties.h"

#define LIVE (G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_PLAYING)
#define KEYFRAMED (LIVE | GST_PARAM_CONTROLLABLE)
#define FIELD(name) G_STRUCT_OFFSET (BokehSettings, name)

static GType
register_enum (const char *name, const GEnumValue *values)
{
  GType type = g_enum_register_static (name, values);

  gst_type_mark_as_plugin_api (type, 0);
  return type;
}

static const GEnumValue qualities[] = {
  { BOKEH_QUALITY_FAST, "Fast: a much reduced copy, with softer rims", "fast" },
  { BOKEH_QUALITY_GOOD, "Good: a reduced copy where it does not show", "good" },
  { BOKEH_QUALITY_EXACT, "Exact: full resolution", "exact" },
  { 0, NULL, NULL },
};

/* A property's id is one more than the offset of its field. */
static void
install (GObjectClass *klass, glong field, GParamSpec *pspec)
{
  g_object_class_install_property (klass, field + 1, pspec);
}

void
gst_bokeh_properties_install (GObjectClass *klass)
{
  install (klass, FIELD (radius),
      g_param_spec_double ("radius", "Radius",
          "Radius of the blur in pixels, measured vertically (0 = passthrough)", 0, 256, 16,
          KEYFRAMED));
  install (klass, FIELD (reference_height),
      g_param_spec_uint ("reference-height", "Reference height",
          "The frame height that the radius is meant for; it scales with the real height, up to "
          "512 pixels (0 = no scaling)",
          0, BOKEH_MAX_SIZE, 0, KEYFRAMED));
  install (klass, FIELD (quality),
      g_param_spec_enum ("quality", "Quality", "How far the picture may be reduced for the blur",
          register_enum ("GstBokehBlurQuality", qualities), BOKEH_QUALITY_GOOD, LIVE));
  install (klass, FIELD (linear_light),
      g_param_spec_boolean ("linear-light", "Linear light",
          "Blur light, as a lens does, and not coded values, which is cheaper and duller", TRUE,
          LIVE));
  install (klass, FIELD (highlight_gain),
      g_param_spec_double ("highlight-gain", "Highlight gain",
          "Stops of light given back to clipped highlights before the blur", 0, 10, 0, KEYFRAMED));
  install (klass, FIELD (highlight_threshold),
      g_param_spec_double ("highlight-threshold", "Highlight threshold",
          "Coded value at which the highlight gain starts; it is complete at white", 0, 1, 0.8,
          KEYFRAMED));
  install (klass, FIELD (n_threads),
      g_param_spec_uint ("n-threads", "Threads",
          "Largest number of threads to use (0 = one for each core)", 0, G_MAXINT, 0, KEYFRAMED));
}

void
gst_bokeh_properties_init (BokehSettings *settings, GObjectClass *klass)
{
  guint count;
  g_autofree GParamSpec **pspecs = g_object_class_list_properties (klass, &count);

  for (guint i = 0; i < count; i++) {
    if (pspecs[i]->owner_type == G_OBJECT_CLASS_TYPE (klass))
      gst_bokeh_properties_set (
          settings, pspecs[i]->param_id, g_param_spec_get_default_value (pspecs[i]));
  }
}

void
gst_bokeh_properties_set (BokehSettings *settings, guint id, const GValue *value)
{
  gpointer field = G_STRUCT_MEMBER_P (settings, id - 1);

  if (G_VALUE_HOLDS_DOUBLE (value))
    *(double *) field = g_value_get_double (value);
  else if (G_VALUE_HOLDS_UINT (value))
    *(guint *) field = g_value_get_uint (value);
  else if (G_VALUE_HOLDS_BOOLEAN (value))
    *(gboolean *) field = g_value_get_boolean (value);
  else
    *(int *) field = g_value_get_enum (value);
}

void
gst_bokeh_properties_get (const BokehSettings *settings, guint id, GValue *value)
{
  gconstpointer field = (const guint8 *) settings + id - 1;

  if (G_VALUE_HOLDS_DOUBLE (value))
    g_value_set_double (value, *(const double *) field);
  else if (G_VALUE_HOLDS_UINT (value))
    g_value_set_uint (value, *(const guint *) field);
  else if (G_VALUE_HOLDS_BOOLEAN (value))
    g_value_set_boolean (value, *(const gboolean *) field);
  else
    g_value_set_enum (value, *(const int *) field);
}
