/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/settings/settings.h"

#include "command/base/elements.h"
#include "command/base/error.h"
#include "command/settings/presets.h"
#include "command/settings/values.h"

/* A preset's `other` property would keep `typed` from acting, while it has the value `from`. So it
 * gets the value `to`, unless the user has typed that one too. */
static const struct {
  const char *typed, *other, *from, *to;
} overrides[] = {
  { "focus", "autofocus", "true", "false" },
  { "focus-distance", "autofocus", "true", "false" },
  { "focus-x", "focus-on", "subject", "point" },
  { "focus-y", "focus-on", "subject", "point" },
  { "grain", "grain-match", "true", "false" },
};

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
    Setting *setting = append (self, word, NULL);

    if (presets_read_saved (g_strstrip (parts[1]), take_saved, self))
      return TRUE;
    return (setting->preset = presets_find (parts[1], error)) != NULL;
  }

  GParamSpec *pspec = values_find_property (g_strstrip (parts[0]));
  if (!pspec)
    return values_fail_for_name (parts[0], error);

  Setting *setting = append (self, word, pspec);
  return keys_are_in (parts[1], pspec)
      ? keys_parse (&setting->keys, pspec, parts[1], word, error)
      : values_parse (&setting->value, pspec, parts[1], word, error);
}

/* Moves all the settings of `other` to the end of the list. */
static void
take_over (Settings *self, Settings *other)
{
  gsize count;
  g_autofree Setting *moved = g_array_steal (other->list, &count);

  g_array_append_vals (self->list, moved, (guint) count);
}

void
settings_add_defaults (Settings *self, const char *const *words)
{
  g_auto (Settings) typed = *self;

  settings_init (self);
  for (const char *const *word = words; *word; word++) {
    g_autofree char *name = g_strndup (*word, strcspn (*word, "="));

    if (!settings_find (&typed, name) && !settings_add (self, *word, NULL))
      GST_WARNING ("the default %s is passed over", *word);
  }
  take_over (self, &typed);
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

const char *
settings_find_preset (const Settings *self)
{
  for (guint i = self->list->len; i-- > 0;) {
    if (!at (self, i)->pspec)
      return strchr (at (self, i)->word, '=') + 1;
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

static void
set_value (GstElement *element, const Setting *setting, const char *skipped)
{
  GParamSpec *pspec = find_own (element, setting);
  g_auto (GValue) value = G_VALUE_INIT;

  if (!pspec || setting->keys.list || (skipped && g_str_has_prefix (pspec->name, skipped)))
    return;
  /* Both elements have n-threads, each with its own limit. */
  g_value_copy (&setting->value, g_value_init (&value, pspec->value_type));
  g_param_value_validate (pspec, &value);
  g_object_set_property (G_OBJECT (element), pspec->name, &value);
}

void
settings_apply (const Settings *self, GstElement *element, const char *skipped)
{
  for (guint i = 0; i < self->list->len; i++) {
    if (at (self, i)->preset && GST_IS_PRESET (element))
      gst_preset_load_preset (GST_PRESET (element), at (self, i)->preset);
    if (!at (self, i)->word)
      set_value (element, at (self, i), skipped);
  }
  for (guint i = 0; i < self->list->len; i++) {
    if (at (self, i)->word)
      set_value (element, at (self, i), skipped);
  }
  for (guint i = 0; i < G_N_ELEMENTS (overrides); i++) {
    const Setting *typed = settings_find (self, overrides[i].typed);

    if (typed && find_own (element, typed) && !settings_find (self, overrides[i].other)
        && element_is_set_to (element, overrides[i].other, overrides[i].from))
      gst_util_set_object_arg (G_OBJECT (element), overrides[i].other, overrides[i].to);
  }
}

void
settings_bind (const Settings *self, GstElement *element)
{
  for (guint i = 0; i < self->list->len; i++) {
    const Setting *setting = at (self, i);
    const GParamSpec *pspec = find_own (element, setting);
    gboolean jumps = FALSE;

    if (!pspec || !(pspec->flags & GST_PARAM_CONTROLLABLE)
        || settings_find (self, pspec->name) != setting)
      continue;
    element_remove_keys (element, pspec->name);
    if (!setting->keys.list)
      continue;
    if (g_str_equal (pspec->name, "focus-x") || g_str_equal (pspec->name, "focus-y"))
      g_object_get (element, "autofocus", &jumps, NULL);
    keys_bind (&setting->keys, element, pspec->name, jumps);
  }
  gst_object_sync_values (GST_OBJECT (element), 0);
}

void
settings_remove (Settings *self, const char *name)
{
  for (const Setting *found; (found = settings_find (self, name));)
    g_array_remove_index (self->list, (guint) (found - at (self, 0)));
}

/* Drops every saved preset, and with a built-in one those too. Where the focus is, is no part of a
 * look, so those words stay. */
static void
make_way_for_presets (Settings *self, const Settings *later, gboolean is_built_in)
{
  g_autoptr (GstElement) look = element_new ("bokehblur", NULL, NULL);

  settings_apply (later, look, NULL);
  for (guint i = self->list->len; i-- > 0;) {
    const Setting *setting = at (self, i);
    GParamSpec *pspec = setting->word ? find_own (look, setting) : NULL;
    gboolean is_of_preset = !setting->word || !setting->pspec;

    if (is_of_preset
            ? is_built_in || !setting->preset
            : pspec && !strstr (pspec->name, "focus") && !element_has_default (look, pspec))
      g_array_remove_index (self->list, i);
  }
}

void
settings_merge (Settings *self, Settings *later)
{
  for (guint i = 0; i < later->list->len; i++) {
    const Setting *setting = at (later, i);

    if (!setting->pspec)
      make_way_for_presets (self, later, setting->preset != NULL);
    if (!setting->pspec || !setting->word)
      continue;
    settings_remove (self, setting->pspec->name);
    for (guint k = 0; k < G_N_ELEMENTS (overrides); k++) {
      const Setting *other = settings_find (self, overrides[k].other);
      g_autofree char *value = other ? gst_value_serialize (&other->value) : NULL;

      if (g_str_equal (setting->pspec->name, overrides[k].typed)
          && g_strcmp0 (value, overrides[k].from) == 0)
        settings_remove (self, overrides[k].other);
    }
  }
  take_over (self, later);
}

void
settings_print_word (GString *text, const char *name, const char *value)
{
  g_autofree char *quoted = g_shell_quote (value);

  g_string_append_printf (text, " %s=%s", name,
      value[strspn (value, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "%+,-./:=@_")] ? quoted : value);
}

void
settings_print (const Settings *self, GString *text, SettingsFilter keeps, gconstpointer data)
{
  for (guint i = 0; i < self->list->len; i++) {
    const Setting *setting = at (self, i);

    if (setting->word && (!setting->pspec || !keeps || keeps (setting->pspec->name, data)))
      settings_print_word (
          text, setting->pspec ? setting->pspec->name : "@preset", strchr (setting->word, '=') + 1);
  }
}
