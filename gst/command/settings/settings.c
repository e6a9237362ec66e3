/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/settings/settings.h"

#include "command/base/error.h"
#include "command/settings/presets.h"
#include "command/settings/values.h"

static void
clear_setting (gpointer data)
{
  Setting *setting = data;

  g_free (setting->word);
  g_free (setting->preset);
  g_value_unset (&setting->value);
  keys_clear (&setting->keys);
}

void
settings_init (Settings *self)
{
  self->list = g_array_new (FALSE, TRUE, sizeof (Setting));
  g_array_set_clear_func (self->list, clear_setting);
}

void
settings_clear (Settings *self)
{
  g_clear_pointer (&self->list, g_array_unref);
}

static Setting *
at (const Settings *self, guint index)
{
  return &g_array_index (self->list, Setting, index);
}

static Setting *
append (Settings *self, const char *word, GParamSpec *pspec)
{
  g_array_append_vals (self->list, &(Setting){ .word = g_strdup (word), .pspec = pspec }, 1);
  return at (self, self->list->len - 1);
}

static void
take_saved (GParamSpec *pspec, const GValue *value, gpointer self)
{
  g_value_copy (value, g_value_init (&append (self, NULL, pspec)->value, pspec->value_type));
}

gboolean
settings_add (Settings *self, const char *word, GError **error)
{
  g_auto (GStrv) parts = g_strsplit (word, "=", 2);

  if (!parts[0] || !parts[1])
    return FAIL (error,
        "\"%s\" is not a setting. Write name=value, with no spaces, and quote a file's name that "
        "has any. "
        "To blur several files, name a FOLDER/ after them.",
        word);
  if (g_str_equal (parts[0], "@preset")) {
    if (presets_read_saved (g_strstrip (parts[1]), take_saved, self))
      return TRUE;
    return (append (self, word, NULL)->preset = presets_find (parts[1], error)) != NULL;
  }

  GParamSpec *pspec = values_find_property (g_strstrip (parts[0]));
  if (!pspec)
    return values_fail_for_name (parts[0], error);

  Setting *setting = append (self, word, pspec);
  return keys_are_in (parts[1], pspec)
      ? keys_parse (&setting->keys, pspec, parts[1], word, error)
      : values_parse (&setting->value, pspec, parts[1], word, error);
}

const Setting *
settings_find (const Settings *self, const char *name)
{
  for (guint i = self->list->len; i-- > 0;) {
    if (at (self, i)->word && at (self, i)->pspec && g_str_equal (at (self, i)->pspec->name, name))
      return at (self, i);
  }
  return NULL;
}

/* A later word for the same property ends its keys. */
static gboolean
moves (const Settings *self, const Setting *setting)
{
  return setting->keys.list && settings_find (self, setting->pspec->name) == setting;
}

const Setting *
settings_find_longest (const Settings *self)
{
  const Setting *longest = NULL;

  for (guint i = 0; i < self->list->len; i++) {
    if (moves (self, at (self, i))
        && (!longest || keys_get_end (&at (self, i)->keys) > keys_get_end (&longest->keys)))
      longest = at (self, i);
  }
  return longest;
}

static GParamSpec *
find_own (GstElement *element, const Setting *setting)
{
  return setting->pspec
      ? g_object_class_find_property (G_OBJECT_GET_CLASS (element), setting->pspec->name)
      : NULL;
}

void
settings_apply (const Settings *self, GstElement *element, const char *skipped)
{
  for (guint i = 0; i < self->list->len; i++) {
    const Setting *setting = at (self, i);
    GParamSpec *pspec = find_own (element, setting);
    g_auto (GValue) value = G_VALUE_INIT;

    if (setting->preset && GST_IS_PRESET (element))
      gst_preset_load_preset (GST_PRESET (element), setting->preset);
    if (!pspec || setting->keys.list || (skipped && g_str_has_prefix (pspec->name, skipped)))
      continue;
    /* Both elements have n-threads, each with its own limit. */
    g_value_copy (&setting->value, g_value_init (&value, pspec->value_type));
    g_param_value_validate (pspec, &value);
    g_object_set_property (G_OBJECT (element), pspec->name, &value);
  }
}

void
settings_bind (const Settings *self, GstElement *element)
{
  for (guint i = 0; i < self->list->len; i++) {
    const Setting *setting = at (self, i);
    const GParamSpec *pspec = find_own (element, setting);
    gboolean jumps = FALSE;

    if (!pspec || !(pspec->flags & GST_PARAM_CONTROLLABLE) || !moves (self, setting))
      continue;
    if (g_str_equal (pspec->name, "focus-x") || g_str_equal (pspec->name, "focus-y"))
      g_object_get (element, "autofocus", &jumps, NULL);
    keys_bind (&setting->keys, element, pspec->name, jumps);
  }
  gst_object_sync_values (GST_OBJECT (element), 0);
}
