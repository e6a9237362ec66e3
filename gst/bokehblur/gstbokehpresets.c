/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "bokehblur/gstbokehpresets.h"

typedef struct {
  const char *name, *comment;
  const char *properties; /* as on a launch line */
} Look;

/* Only what is clipped gets gain, so sunlit skin and clouds keep their colour. */
#define SCALED "reference-height=1080 highlight-threshold=0.96 "

static const Look looks[] = {
  { "anamorphic", "Upright ovals, as from a cinema lens",
      SCALED "radius=40 highlight-gain=5 highlight-limit=0.6 aspect=0.5" },
  { "auto", "The look to start from: a sharp subject, found in the map, before a soft background",
      SCALED "radius=28 highlight-gain=3 highlight-limit=0.4 autofocus=true focus-on=subject "
             "focus-range=0.1 radius-mode=background grain-match=true" },
  { "miniature", "Tilt-shift: a sharp band makes a view from above look like a model",
      SCALED "radius=24 highlight-gain=1 highlight-limit=0.4 depth-source=linear focus-range=0.06 "
             "focus-falloff=0.35" },
  { "night-lights", "Large bright hexagons from street lamps",
      SCALED "radius=44 highlight-gain=5.5 highlight-limit=0.6 kernel=hexagon roundness=0.3" },
  { "night-street", "Street lamps as lemons with coloured rims, under a sky that stays as it is",
      SCALED "radius=40 highlight-gain=5.5 highlight-limit=0.6 highlight-size=0.06 cat-eye=0.6 "
             "fringe=0.4 grain=1 border=extend" },
  { "portrait", "A soft background behind whatever the map shows at the focus point",
      SCALED "radius=32 highlight-gain=2 highlight-limit=0.4 autofocus=true focus-range=0.1" },
  { "vintage-portrait", "An old fast lens: a swirling, grainy background behind the focus point",
      SCALED "radius=36 highlight-gain=3 highlight-limit=0.4 highlight-size=0.06 autofocus=true "
             "focus-range=0.1 cat-eye=0.9 fringe=0.7 grain=2 border=extend" },
};

/* GStreamer's own functions, for the presets that users save. */
static GstPresetInterface saved;

static const Look *
find_look (const char *name)
{
  for (const Look *look = looks; look < looks + G_N_ELEMENTS (looks); look++) {
    if (g_strcmp0 (look->name, name) == 0)
      return look;
  }
  return NULL;
}

static char **
get_preset_names (GstPreset *preset)
{
  g_auto (GStrv) users = saved.get_preset_names (preset);
  GPtrArray *names = g_ptr_array_new ();

  for (guint i = 0; i < G_N_ELEMENTS (looks); i++)
    g_ptr_array_add (names, g_strdup (looks[i].name));
  for (char **name = users; name && *name; name++) {
    if (!find_look (*name))
      g_ptr_array_add (names, g_strdup (*name));
  }
  g_ptr_array_add (names, NULL);
  return (char **) g_ptr_array_free (names, FALSE);
}

static void
apply (GObject *object, const Look *look, gboolean as_defaults)
{
  g_auto (GStrv) words = g_strsplit_set (look->properties, " =", -1);

  for (char **word = words; *word; word += 2) {
    GParamSpec *pspec = g_object_class_find_property (G_OBJECT_GET_CLASS (object), word[0]);

    if (as_defaults)
      g_object_set_property (object, word[0], g_param_spec_get_default_value (pspec));
    else
      gst_util_set_object_arg (object, word[0], word[1]);
  }
}

/* A look undoes the others, and leaves alone what none of them sets. */
static gboolean
load_preset (GstPreset *preset, const char *name)
{
  g_auto (GStrv) users = saved.get_preset_names (preset);
  const Look *look = find_look (name);

  if (!look || (users && g_strv_contains ((const char *const *) users, name)))
    return saved.load_preset (preset, name);

  for (guint i = 0; i < G_N_ELEMENTS (looks); i++)
    apply (G_OBJECT (preset), &looks[i], TRUE);
  apply (G_OBJECT (preset), look, FALSE);
  return TRUE;
}

static gboolean
get_meta (GstPreset *preset, const char *name, const char *tag, char **value)
{
  const Look *look = find_look (name);
  gboolean found = saved.get_meta (preset, name, tag, value);

  if (!look || (found && *value) || !g_str_equal (tag, "comment"))
    return found;
  *value = g_strdup (look->comment);
  return TRUE;
}

void
gst_bokeh_presets_interface_init (GstPresetInterface *iface)
{
  saved = *iface;
  iface->get_preset_names = get_preset_names;
  iface->load_preset = load_preset;
  iface->get_meta = get_meta;
}
