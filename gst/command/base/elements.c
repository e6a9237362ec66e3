/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/base/elements.h"

#include "command/base/error.h"

static const char *
package_of (const char *factory)
{
  static const char *const packages[][2] = {
    { "bokehmap", "bokehmap; in the source folder, that is ./run models and then ./run install" },
    { "appsink decodebin videoconvert", "gstreamer1.0-plugins-base" }
  };

  for (guint i = 0; i < G_N_ELEMENTS (packages); i++) {
    if (strstr (packages[i][0], factory))
      return packages[i][1];
  }
  return "gstreamer1.0-plugins-good";
}

GObjectClass *
element_find_class (const char *factory)
{
  g_autoptr (GstElementFactory) found = gst_element_factory_find (factory);

  /* GStreamer does not look under every prefix. */
  if (!found && gst_registry_scan_path (gst_registry_get (), PLUGIN_DIR))
    found = gst_element_factory_find (factory);

  g_autoptr (GstPluginFeature) loaded =
      found ? gst_plugin_feature_load (GST_PLUGIN_FEATURE (found)) : NULL;
  return loaded
      ? g_type_class_ref (gst_element_factory_get_element_type (GST_ELEMENT_FACTORY (loaded)))
      : NULL;
}

char *
element_get_text (GstElement *element, const char *property)
{
  g_auto (GValue) value = G_VALUE_INIT;

  g_object_get_property (G_OBJECT (element), property, &value);
  return gst_value_serialize (&value);
}

gboolean
element_is_set_to (GstElement *element, const char *property, const char *value)
{
  g_autofree char *text = element_get_text (element, property);

  return g_strcmp0 (text, value) == 0;
}

gboolean
element_has_default (GstElement *element, GParamSpec *pspec)
{
  g_auto (GValue) value = G_VALUE_INIT;

  g_object_get_property (G_OBJECT (element), pspec->name, &value);
  return g_param_value_defaults (pspec, &value);
}

void
element_remove_keys (GstElement *element, const char *property)
{
  GstControlBinding *binding = gst_object_get_control_binding (GST_OBJECT (element), property);

  if (binding)
    gst_object_remove_control_binding (GST_OBJECT (element), binding);
  gst_clear_object (&binding);
}

void
element_reset (GstElement *element)
{
  guint count;
  g_autofree GParamSpec **all =
      g_object_class_list_properties (G_OBJECT_GET_CLASS (element), &count);

  for (guint i = 0; i < count; i++) {
    if (all[i]->owner_type != G_OBJECT_TYPE (element) || !(all[i]->flags & G_PARAM_WRITABLE))
      continue;
    element_remove_keys (element, all[i]->name);
    g_object_set_property (
        G_OBJECT (element), all[i]->name, g_param_spec_get_default_value (all[i]));
  }
}

GstElement *
element_new (const char *factory, GError **error, ...)
{
  GstElement *element =
      element_find_class (factory) ? gst_element_factory_make (factory, NULL) : NULL;
  va_list args;

  if (!element)
    return FAIL_NULL (
        error, "GStreamer's element %s is missing. Install %s.", factory, package_of (factory));
  va_start (args, error);
  for (const char *name; (name = va_arg (args, const char *));)
    gst_util_set_object_arg (G_OBJECT (element), name, va_arg (args, const char *));
  va_end (args);
  return gst_object_ref_sink (element);
}

gboolean
element_append (GstElement *bin, GstElement **last, GstElement *next, GError **error)
{
  g_autoptr (GstElement) taken = next;

  if (!taken)
    return FALSE;
  gst_bin_add (GST_BIN (bin), next);
  if (*last && !gst_element_link (*last, next))
    return FAIL (error, "GStreamer's %s cannot take what its %s gives.", GST_ELEMENT_NAME (next),
        GST_ELEMENT_NAME (*last));
  *last = next;
  return TRUE;
}

gboolean
element_fail_with (GstMessage *message, const char *subject, GError **error)
{
  g_autoptr (GError) cause = NULL;
  g_autofree char *detail = NULL;

  gst_message_parse_error (message, &cause, &detail);
  if (g_str_has_prefix (G_OBJECT_TYPE_NAME (message->src), "GstBokeh"))
    return FAIL (error, "%s", cause->message);

  /* The last line of the detail has the cause, such as the system's own words. */
  const char *words = detail ? strrchr (detail, '\n') : NULL;
  return FAIL (
      error, "%s: %s%s%.200s", subject, cause->message, words ? " " : "", words ? words + 1 : "");
}

void
element_clear (GstElement **element)
{
  if (*element)
    gst_element_set_state (*element, GST_STATE_NULL);
  gst_clear_object (element);
}
