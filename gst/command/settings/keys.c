/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/settings/keys.h"

#include "command/base/error.h"
#include "command/base/times.h"
#include "command/settings/values.h"

#include <gst/controller/controller.h>

#define RAMP_TIME (3 * GST_SECOND)

/* No control source eases, so a curve is this many straight pieces. */
#define PIECES 256

gboolean
keys_are_in (const char *text, const GParamSpec *pspec)
{
  return !G_IS_PARAM_SPEC_STRING (pspec) && (strstr (text, "..") || strchr (text, '@'));
}

static int
compare (gconstpointer a, gconstpointer b)
{
  const GstTimedValue *one = a, *other = b;

  return (one->timestamp > other->timestamp) - (one->timestamp < other->timestamp);
}

static gboolean
add_key (Keys *self, GParamSpec *pspec, const char *text, const char *word, GError **error)
{
  g_auto (GStrv) parts = g_strsplit (text, "@", 2);
  g_auto (GValue) value = G_VALUE_INIT, number = G_VALUE_INIT;
  GstTimedValue key = { .timestamp = self->list->len * RAMP_TIME };

  if (self->is_ramp ? self->list->len == 2 : g_strv_length (parts) != 2)
    return FAIL (
        error, "%s: write FROM..TO, or a time for each value, as in 1@0..0@2.5..1@4.", word);
  if (!values_parse (&value, pspec, parts[0] ? parts[0] : "", word, error)
      || (!self->is_ramp && !time_parse (parts[1], &key.timestamp, word, error)))
    return FALSE;
  if (g_value_transform (&value, g_value_init (&number, G_TYPE_DOUBLE)))
    key.value = g_value_get_double (&number);
  else
    key.value = g_value_get_boolean (&value);
  g_array_append_val (self->list, key);
  return TRUE;
}

gboolean
keys_parse (Keys *self, GParamSpec *pspec, const char *text, const char *word, GError **error)
{
  g_auto (GStrv) parts = g_strsplit (text, "..", -1);

  *self = (Keys){ g_array_new (FALSE, FALSE, sizeof (GstTimedValue)), !strchr (text, '@') };
  if (!(pspec->flags & GST_PARAM_CONTROLLABLE))
    return FAIL (error, "%s: %s cannot move, so give it one value.", word, pspec->name);
  for (char **part = parts; *part; part++) {
    if (!add_key (self, pspec, *part, word, error))
      return FALSE;
  }
  g_array_sort (self->list, compare);
  for (guint i = 1; i < self->list->len; i++) {
    if (compare (&g_array_index (self->list, GstTimedValue, i - 1),
            &g_array_index (self->list, GstTimedValue, i))
        == 0)
      return FAIL (error, "%s: two keys have the same time.", word);
  }
  return TRUE;
}

void
keys_clear (Keys *self)
{
  g_clear_pointer (&self->list, g_array_unref);
}

GstClockTime
keys_get_end (const Keys *self)
{
  return g_array_index (self->list, GstTimedValue, self->list->len - 1).timestamp;
}

static void
add_curve (GstTimedValueControlSource *source, const GstTimedValue *from, const GstTimedValue *to,
    gboolean is_distance)
{
  for (int i = 1; i < PIECES; i++) {
    double along = (double) i / PIECES, eased = along * along * (3 - 2 * along);

    gst_timed_value_control_source_set (source,
        from->timestamp + (to->timestamp - from->timestamp) * i / PIECES,
        is_distance ? 1 / ((1 - eased) / from->value + eased / to->value)
                    : from->value + (to->value - from->value) * eased);
  }
}

void
keys_bind (const Keys *self, GstElement *element, const char *name, gboolean jumps)
{
  const GstTimedValue *keys = &g_array_index (self->list, GstTimedValue, 0);
  gboolean holds = (jumps && !self->is_ramp)
      || G_IS_PARAM_SPEC_BOOLEAN (
          g_object_class_find_property (G_OBJECT_GET_CLASS (element), name));
  g_autoptr (GstControlSource) control = gst_interpolation_control_source_new ();
  GstTimedValueControlSource *source = GST_TIMED_VALUE_CONTROL_SOURCE (control);

  g_object_set (
      source, "mode", holds ? GST_INTERPOLATION_MODE_NONE : GST_INTERPOLATION_MODE_LINEAR, NULL);
  gst_timed_value_control_source_set (source, 0, keys[0].value);
  for (guint i = 0; i < self->list->len; i++) {
    if (i > 0 && !holds && !self->is_ramp)
      add_curve (source, &keys[i - 1], &keys[i], g_str_equal (name, "focus-distance"));
    gst_timed_value_control_source_set (source, keys[i].timestamp, keys[i].value);
  }
  gst_object_add_control_binding (GST_OBJECT (element),
      gst_direct_control_binding_new_absolute (GST_OBJECT (element), name, control));
}
