/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/settings.h"

#include "command/base/files.h"
#include "command/base/report.h"

#include <math.h>

typedef struct {
  GstElement *element;
  GParamSpec *pspec;
  double ends[2];
} Move;

Settings
settings_new (GstElement *blur, GstElement *network)
{
  return (Settings){ blur, network, g_array_new (FALSE, FALSE, sizeof (Move)) };
}

static gboolean
is_own (GstElement *element, const GParamSpec *pspec)
{
  return pspec->owner_type == G_OBJECT_TYPE (element) && pspec->flags & G_PARAM_WRITABLE;
}

/* What it may be, to follow "is". */
static char *
describe_values (const GParamSpec *pspec)
{
  GString *text = g_string_new (NULL);

  if (G_IS_PARAM_SPEC_DOUBLE (pspec)) {
    g_string_printf (text, "a number from %g to %g", G_PARAM_SPEC_DOUBLE (pspec)->minimum,
        G_PARAM_SPEC_DOUBLE (pspec)->maximum);
  } else if (G_IS_PARAM_SPEC_UINT (pspec)) {
    g_string_printf (text, "a whole number from %u to %u", G_PARAM_SPEC_UINT (pspec)->minimum,
        G_PARAM_SPEC_UINT (pspec)->maximum);
  } else if (G_IS_PARAM_SPEC_ENUM (pspec)) {
    for (const GEnumValue *value = G_PARAM_SPEC_ENUM (pspec)->enum_class->values; value->value_nick;
         value++)
      g_string_append_printf (text, "%s%s", text->len ? ", " : "one of ", value->value_nick);
  } else {
    g_string_append (text,
        G_IS_PARAM_SPEC_BOOLEAN (pspec)      ? "true or false"
            : G_IS_PARAM_SPEC_STRING (pspec) ? "a file's name"
            : G_IS_PARAM_SPEC_UINT64 (pspec) ? "a whole number"
                                             : "a list such as \"<0.5,0.6,1.0>\"");
  }
  return g_string_free (text, FALSE);
}

/* Letters to add, drop or change. */
static int
edit_distance (const char *a, const char *b)
{
  gsize length = strlen (b);
  g_autofree int *row = g_new0 (int, length + 1);

  for (gsize j = 0; j <= length; j++)
    row[j] = (int) j;
  for (int i = 0; a[i]; i++) {
    for (int j = 0, diagonal = row[0]++; b[j]; j++) {
      int changed = diagonal + (g_ascii_tolower (a[i]) != b[j]);

      diagonal = row[j + 1];
      row[j + 1] = MIN (changed, MIN (row[j], row[j + 1]) + 1);
    }
  }
  return row[length];
}

static G_GNUC_NORETURN void
fail_for_name (const Settings *self, const char *name)
{
  const char *const words[] = { "depth", "@preset", "device", "to" }, *best = NULL;
  g_autoptr (GPtrArray) names = g_ptr_array_new ();
  GstElement *elements[] = { self->blur, self->network };
  int least = 2 * (2 + (int) strlen (name) / 4);

  for (guint i = 0; i < G_N_ELEMENTS (words); i++)
    g_ptr_array_add (names, g_strdup (words[i]));
  for (guint e = 0, count; e < 2 && elements[e]; e++) {
    g_autofree GParamSpec **pspecs =
        g_object_class_list_properties (G_OBJECT_GET_CLASS (elements[e]), &count);

    for (guint i = 0; i < count; i++) {
      if (is_own (elements[e], pspecs[i]))
        g_ptr_array_add (names, g_strdup (pspecs[i]->name));
    }
  }
  for (guint i = 0; i < names->len; i++) {
    int distance = edit_distance (name, names->pdata[i]);

    /* A right last word is a better sign than one wrong letter. */
    distance = strlen (name) > 3 && g_str_has_suffix (names->pdata[i], name) ? MIN (2 * distance, 1)
                                                                             : 2 * distance;
    if (distance < least) {
      least = distance;
      best = names->pdata[i];
    }
  }
  if (best && g_str_equal (best, name))
    report_failure ("%s= is only for bokehblur camera.", name);
  if (best)
    report_failure ("There is no setting \"%s\". Did you mean %s?", name, best);
  report_failure ("There is no setting \"%s\". bokehblur --properties lists them.", name);
}

static void
parse_value (GValue *value, GParamSpec *pspec, const char *text, const char *word)
{
  gboolean is_number = G_IS_PARAM_SPEC_DOUBLE (pspec);
  /* A script that was saved on Windows ends its last word with a carriage return. */
  g_autofree char *bare = g_strstrip (g_strdup (text));

  g_value_init (value, pspec->value_type);
  if (G_IS_PARAM_SPEC_STRING (pspec)) {
    files_add_input (text);
    g_value_set_string (value, text);
  } else if (is_number && strchr (text, ',')) {
    report_failure ("%s: write the number with a point, not a comma.", word);
  } else if (!*bare || !gst_value_deserialize_with_pspec (value, bare, pspec)
      || (is_number && isnan (g_value_get_double (value)))
      || g_param_value_validate (pspec, value)) {
    report_failure ("%s: %s is %s.", word, pspec->name, describe_values (pspec));
  }
}

static void
stop_moving (Settings *self, const GParamSpec *pspec)
{
  for (guint i = self->moves->len; i-- > 0;) {
    if (g_array_index (self->moves, Move, i).pspec == pspec)
      g_array_remove_index (self->moves, i);
  }
}

/* FALSE if the element has no such property. */
static gboolean
set_property (
    Settings *self, GstElement *element, const char *name, const char *text, const char *word)
{
  GParamSpec *pspec =
      element ? g_object_class_find_property (G_OBJECT_GET_CLASS (element), name) : NULL;

  if (!pspec || !(pspec->flags & G_PARAM_WRITABLE) || G_IS_PARAM_SPEC_OBJECT (pspec))
    return FALSE;

  gboolean moves =
      (G_IS_PARAM_SPEC_DOUBLE (pspec) || G_IS_PARAM_SPEC_UINT (pspec)) && strstr (text, "..");
  g_auto (GStrv) ends = g_strsplit (text, "..", 2);
  Move move = { element, pspec, { 0 } };

  for (int i = moves; i >= 0; i--) {
    g_auto (GValue) value = G_VALUE_INIT, number = G_VALUE_INIT;

    parse_value (&value, pspec, moves ? ends[i] : text, word);
    g_object_set_property (G_OBJECT (element), pspec->name, &value);
    if (moves && g_value_transform (&value, g_value_init (&number, G_TYPE_DOUBLE)))
      move.ends[i] = g_value_get_double (&number);
  }
  stop_moving (self, pspec);
  if (moves)
    g_array_append_val (self->moves, move);
  return TRUE;
}

static void
load_preset (GstElement *blur, const char *name)
{
  g_auto (GStrv) names = gst_preset_get_preset_names (GST_PRESET (blur));

  if (!g_strv_contains ((const char *const *) names, name)
      || !gst_preset_load_preset (GST_PRESET (blur), name))
    report_failure ("There is no preset \"%s\". There are %s.", name, g_strjoinv (", ", names));
}

void
settings_apply (Settings *self, const char *word)
{
  g_auto (GStrv) parts = g_strsplit (word, "=", 2);

  if (!parts[0] || !parts[1])
    report_failure ("\"%s\" is not a setting. Write name=value, with no spaces, and quote a file's "
                    "name that has any.",
        word);
  if (g_str_equal (parts[0], "@preset")) {
    load_preset (self->blur, g_strstrip (parts[1]));
    return;
  }

  gboolean is_known = set_property (self, self->blur, parts[0], parts[1], word);
  if (!(is_known | set_property (self, self->network, parts[0], parts[1], word)))
    fail_for_name (self, parts[0]);
}

void
settings_move (const Settings *self, GstClockTime elapsed)
{
  double share = MIN ((double) elapsed / GST_SECOND / SETTINGS_MOVE_SECONDS, 1);

  for (guint i = 0; i < self->moves->len; i++) {
    const Move *move = &g_array_index (self->moves, Move, i);
    double value = CLAMP (move->ends[0] + (move->ends[1] - move->ends[0]) * share,
        MIN (move->ends[0], move->ends[1]), MAX (move->ends[0], move->ends[1]));

    if (G_IS_PARAM_SPEC_UINT (move->pspec))
      g_object_set (move->element, move->pspec->name, (guint) lrint (value), NULL);
    else
      g_object_set (move->element, move->pspec->name, value, NULL);
  }
}

void
settings_list_properties (GstElement *element)
{
  guint count;
  g_autofree GParamSpec **pspecs =
      g_object_class_list_properties (G_OBJECT_GET_CLASS (element), &count);

  for (guint i = 0; i < count; i++) {
    const GValue *usual = g_param_spec_get_default_value (pspecs[i]);
    g_autofree char *values = describe_values (pspecs[i]),
                    *text = G_VALUE_HOLDS_DOUBLE (usual)
        ? g_strdup_printf ("%g", g_value_get_double (usual))
        : G_VALUE_HOLDS_STRING (usual) ? g_value_dup_string (usual)
                                       : gst_value_serialize (usual);

    if (is_own (element, pspecs[i]))
      g_print ("%s: %s (%s)\n    %s\n", pspecs[i]->name, values, text ? text : "none",
          g_param_spec_get_blurb (pspecs[i]));
  }
}

void
settings_list_presets (GstElement *element)
{
  g_auto (GStrv) names = gst_preset_get_preset_names (GST_PRESET (element));

  for (char **name = names; *name; name++) {
    g_autofree char *comment = NULL;

    gst_preset_get_meta (GST_PRESET (element), *name, "comment", &comment);
    g_print ("%-17s%s\n", *name, comment ? comment : "");
  }
}
