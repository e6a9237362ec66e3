/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/settings/presets.h"

#include "command/base/elements.h"
#include "command/base/error.h"
#include "command/base/report.h"
#include "command/settings/values.h"

/* A file that an editor saved as UTF-16 has a mark too. */
static char *
read_text (const char *path)
{
  g_autofree char *bytes = NULL;
  gsize size;

  if (!g_file_get_contents (path, &bytes, &size, NULL))
    return NULL;
  if (g_str_has_prefix (bytes, "\xff\xfe") || g_str_has_prefix (bytes, "\xfe\xff"))
    return g_convert (bytes, (gssize) size, "UTF-8", "UTF-16", NULL, NULL, NULL);
  return g_strdup (bytes + (g_str_has_prefix (bytes, "\xef\xbb\xbf") ? 3 : 0));
}

/* Line by line, so that one bad line costs no more than itself. */
static GKeyFile *
load (const char *path)
{
  g_autofree char *text = read_text (path);
  g_auto (GStrv) lines = g_strsplit_set (text ? text : "", "\r\n", -1);
  g_autoptr (GString) good = g_string_new ("[_presets_]\n");
  GKeyFile *file = g_key_file_new ();

  for (char **line = lines; *line; line++) {
    g_autofree char *alone = g_strconcat ("[group]\n", g_strstrip (*line), NULL);

    if (g_key_file_load_from_data (file, alone, -1, 0, NULL))
      g_string_append_printf (good, "%s\n", *line);
    else
      report_note ("%s: the line \"%.60s\" is neither [NAME] nor name=value, and is passed over.",
          path, *line);
  }
  g_key_file_load_from_data (file, good->str, good->len, 0, NULL);
  return file;
}

static void
read_key (const char *preset, const char *key, const char *text, PresetsTake take, gpointer data)
{
  g_autofree char *name = g_ascii_strdown (key, -1), *word = g_strdup_printf ("%s=%s", key, text);
  GParamSpec *pspec = values_find_property (name);
  g_auto (GValue) value = G_VALUE_INIT;
  g_autoptr (GError) error = NULL;

  if (g_str_has_prefix (name, "_meta/") || g_str_equal (name, "name")
      || g_str_equal (name, "parent"))
    return;
  /* GStreamer writes a string in quotes, and none as NULL. */
  if (pspec && G_IS_PARAM_SPEC_STRING (pspec)
      && gst_value_deserialize (g_value_init (&value, G_TYPE_STRING), text)) {
    take (pspec, &value, data);
    return;
  }
  g_value_unset (&value);
  if (pspec ? values_parse (&value, pspec, text, word, &error)
            : values_fail_for_name (name, &error))
    take (pspec, &value, data);
  else
    report_note ("The preset %s has a line that is passed over. %s", preset, error->message);
}

static gboolean
read_from (const char *folder, const char *name, PresetsTake take, gpointer data)
{
  g_autofree char *path = g_build_filename (folder, "GstBokehBlur.prs", NULL);
  g_autoptr (GKeyFile) file = load (path);
  g_auto (GStrv) groups = g_key_file_get_groups (file, NULL);
  const char *found = g_key_file_has_group (file, name) ? name : NULL;

  for (char **group = groups + 1; *group && !found; group++) {
    g_autofree char *bare = g_strstrip (g_strdup (*group));

    if (g_ascii_strcasecmp (bare, name) == 0)
      found = *group;
  }

  g_auto (GStrv) keys = found ? g_key_file_get_keys (file, found, NULL, NULL) : NULL;
  for (char **key = keys; key && *key; key++) {
    g_autofree char *text = g_key_file_get_value (file, found, *key, NULL);

    read_key (name, *key, text, take, data);
  }
  return found != NULL;
}

gboolean
presets_read_saved (const char *name, PresetsTake take, gpointer data)
{
  g_autofree char *own =
      g_build_filename (g_get_user_data_dir (), "gstreamer-1.0", "presets", NULL);
  const char *listed = g_getenv ("GST_PRESET_PATH");
  g_auto (GStrv) others = g_strsplit (listed ? listed : "", G_SEARCHPATH_SEPARATOR_S, -1);
  gboolean is_found = read_from (own, name, take, data);

  for (char **folder = others; *folder && !is_found; folder++)
    is_found = read_from (*folder, name, take, data);
  return is_found;
}

char *
presets_find (const char *name, GError **error)
{
  g_autoptr (GstElement) blur = element_new ("bokehblur", NULL, NULL);
  g_auto (GStrv) names = gst_preset_get_preset_names (GST_PRESET (blur));
  g_autofree char *all = g_strjoinv (", ", names);

  for (char **known = names; *known; known++) {
    if (g_ascii_strcasecmp (*known, name) == 0)
      return g_strdup (*known);
  }
  return FAIL_NULL (error, "There is no preset \"%s\". There are %s.", name, all);
}

void
presets_list (void)
{
  g_autoptr (GstElement) blur = element_new ("bokehblur", NULL, NULL);
  g_auto (GStrv) names = gst_preset_get_preset_names (GST_PRESET (blur));

  for (char **name = names; *name; name++) {
    g_autofree char *comment = NULL;

    gst_preset_get_meta (GST_PRESET (blur), *name, "comment", &comment);
    g_print ("%-17s%s\n", *name, comment ? comment : "");
  }
}
