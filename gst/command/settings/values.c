/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/settings/values.h"

#include "command/base/elements.h"
#include "command/base/error.h"
#include "command/base/files.h"

#include <math.h>

static const char *const elements[] = { "bokehblur", "bokehmap" };

GParamSpec *
values_find_property (const char *name)
{
  for (guint i = 0; i < G_N_ELEMENTS (elements) && g_param_spec_is_valid_name (name); i++) {
    GObjectClass *klass = element_find_class (elements[i]);
    GParamSpec *pspec = klass ? g_object_class_find_property (klass, name) : NULL;

    if (pspec && pspec->flags & G_PARAM_WRITABLE && !G_IS_PARAM_SPEC_OBJECT (pspec))
      return pspec;
  }
  return NULL;
}

/* Those that the element adds to its base class. */
static GPtrArray *
list_own (const char *element)
{
  GObjectClass *klass = element_find_class (element);
  guint count = 0;
  g_autofree GParamSpec **all = klass ? g_object_class_list_properties (klass, &count) : NULL;
  GPtrArray *own = g_ptr_array_new ();

  for (guint i = 0; i < count; i++) {
    if (all[i]->owner_type == G_OBJECT_CLASS_TYPE (klass) && all[i]->flags & G_PARAM_WRITABLE)
      g_ptr_array_add (own, all[i]);
  }
  return own;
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

gboolean
values_fail_for_name (const char *name, GError **error)
{
  const char *const words[] = { "depth", "matte", "@preset", "device", "to", "size" }, *best = NULL;
  g_autoptr (GStrvBuilder) builder = g_strv_builder_new ();
  int least = 2 * (2 + (int) strlen (name) / 4);

  for (guint i = 0; i < G_N_ELEMENTS (words); i++)
    g_strv_builder_add (builder, words[i]);
  for (guint e = 0; e < G_N_ELEMENTS (elements); e++) {
    g_autoptr (GPtrArray) own = list_own (elements[e]);

    for (guint i = 0; i < own->len; i++)
      g_strv_builder_add (builder, g_param_spec_get_name (own->pdata[i]));
  }

  g_auto (GStrv) names = g_strv_builder_end (builder);
  for (char **known = names; *known; known++) {
    int distance = 2 * edit_distance (name, *known);

    /* A right last word is a better sign than one wrong letter. */
    if (strlen (name) > 3 && g_str_has_suffix (*known, name))
      distance = MIN (distance, 1);
    if (distance < least) {
      least = distance;
      best = *known;
    }
  }
  if (best && g_str_equal (best, name))
    return FAIL (error, "%s= is only for %s.", name,
        strstr ("device to size", name) ? "starting bokehblur camera"
                                        : "the line that starts the command");
  if (best)
    return FAIL (error, "There is no setting \"%s\". Did you mean %s?", name, best);
  return FAIL (error, "There is no setting \"%s\". bokehblur --properties lists them.", name);
}

gboolean
values_parse (GValue *value, GParamSpec *pspec, const char *text, const char *word, GError **error)
{
  gboolean is_number = G_IS_PARAM_SPEC_DOUBLE (pspec);
  /* A script that was saved on Windows ends its last word with a carriage return. */
  g_autofree char *bare = g_strstrip (g_ascii_strdown (text, -1));

  g_value_init (value, pspec->value_type);
  if (G_IS_PARAM_SPEC_STRING (pspec)) {
    g_value_set_string (value, text);
    return !g_str_has_suffix (pspec->name, "-location") || files_add_input (text, error);
  }
  if (is_number && strchr (text, ','))
    return FAIL (error, "%s: write the number with a point, not a comma.", word);

  /* An enum's value may also go by its long name, which has capitals. */
  g_autofree char *values = describe_values (pspec);
  if (!*bare || !g_utf8_validate (text, -1, NULL)
      || !(gst_value_deserialize_with_pspec (value, bare, pspec)
          || (G_IS_PARAM_SPEC_ENUM (pspec) && gst_value_deserialize (value, text)))
      || (is_number && isnan (g_value_get_double (value))) || g_param_value_validate (pspec, value))
    return FAIL (error, "%s: %s is %s.", word, pspec->name, values);
  return TRUE;
}

void
values_list_properties (void)
{
  for (guint e = 0; e < G_N_ELEMENTS (elements); e++) {
    g_autoptr (GPtrArray) own = list_own (elements[e]);

    if (e > 0 && own->len > 0)
      g_print ("\nWith depth=auto, depth=person or depth=NAME.onnx:\n");
    for (guint i = 0; i < own->len; i++) {
      GParamSpec *pspec = own->pdata[i];
      const GValue *usual = g_param_spec_get_default_value (pspec);
      g_autofree char *values = describe_values (pspec),
                      *text = G_VALUE_HOLDS_DOUBLE (usual)
          ? g_strdup_printf ("%g", g_value_get_double (usual))
          : G_VALUE_HOLDS_STRING (usual) ? g_value_dup_string (usual)
                                         : gst_value_serialize (usual);

      g_print ("%s: %s (%s)\n    %s\n", pspec->name, values, text ? text : "none",
          g_param_spec_get_blurb (pspec));
    }
  }
}
