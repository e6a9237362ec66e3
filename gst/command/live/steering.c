/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/live/steering.h"

#include "command/base/elements.h"
#include "command/base/error.h"
#include "command/base/report.h"
#include "command/settings/values.h"

#include <math.h>

/* One press of + multiplies the radius by this, which is just plain to see. */
#define RADIUS_STEP 1.25

/* The side, in pixels, of the frame on which new settings are tried. */
#define TRIAL_SIDE 16

/* Gives the settings as a command line has them. The radius is always among them. */
static char *
describe (const Effect *effect)
{
  const Recipe *recipe = effect->recipe;
  g_autoptr (GString) text = g_string_new (NULL);
  g_autofree char *radius = element_get_text (effect->blur, "radius");

  if (recipe->depth)
    settings_print_word (text, "depth", recipe->depth);
  if (recipe->matte)
    settings_print_word (text, "matte", recipe->matte);
  settings_print (&recipe->settings, text, NULL, NULL);
  if (!settings_find (&recipe->settings, "radius"))
    settings_print_word (text, "radius", radius);
  return g_strdup (text->str + 1);
}

void
steering_remember (const Effect *effect)
{
  g_autofree char *line = describe (effect);

  report_set_last_words (line);
}

/* Gives what a word has after `name=`, if the camera was started with one for that name. */
static const char *
find_started_value (const Recipe *recipe, const char *name)
{
  const Setting *setting = settings_find (&recipe->settings, name);

  if (g_str_equal (name, "depth") || g_str_equal (name, "matte"))
    return g_str_equal (name, "depth") ? recipe->depth : recipe->matte;
  return setting ? strchr (setting->word, '=') + 1 : NULL;
}

/* What a camera was started with may be repeated, so its printed settings can be given back. */
static gboolean
add_word (Settings *later, const Recipe *recipe, const char *word, GError **error)
{
  static const char *const fixed[] = { "depth", "matte", "device", "size", "to", "model-location",
    "model-kind", "model-input", "model-size", NULL };
  g_auto (GStrv) parts = g_strsplit (word, "=", 2);
  const GParamSpec *pspec = parts[0] ? values_find_property (g_strstrip (parts[0])) : NULL;
  const char *name = pspec ? pspec->name : parts[0];

  if (!name || !parts[1])
    return FAIL (error, "\"%s\" is not a setting. Write name=value, such as radius=30.", word);
  if (g_strv_contains (fixed, name))
    return g_strcmp0 (find_started_value (recipe, name), parts[1]) == 0
        || FAIL (
            error, "%s= is chosen when the camera starts. Start it again to change that.", name);
  if (pspec && keys_are_in (parts[1], pspec))
    return FAIL (error, "%s: a running camera takes one value, and no keys.", word);
  return settings_add (later, word, error);
}

/* A running blur would put up with a kernel that cannot be made, so a new one is asked. */
static gboolean
try_settings (const Settings *earlier, const Settings *later, GError **error)
{
  GstElement *blur = element_new ("bokehblur", NULL, NULL);
  g_autoptr (GstSample) black = viewer_new_canvas (TRIAL_SIDE, TRIAL_SIDE, error), result = NULL;

  settings_apply (earlier, blur, NULL);
  settings_apply (later, blur, NULL);
  /* With depth-source=alpha, it would warn that the trial's frame has no alpha. */
  gst_util_set_object_arg (G_OBJECT (blur), "depth-source", "pad");

  Filter *filter =
      black ? filter_new (blur, &(FilterOptions){ .subject = "The camera" }, error) : NULL;
  gboolean works = filter && filter_push (filter, black, &result, error);
  g_clear_pointer (&filter, filter_free);
  element_clear (&blur);
  return works;
}

/* Gives the advice on the new settings. */
static GStrv
change (Effect *effect, Settings *later)
{
  g_auto (GStrv) before = effect_advise (effect);
  g_autoptr (GStrvBuilder) news = g_strv_builder_new ();

  effect_change (effect, later);
  steering_remember (effect);

  g_auto (GStrv) after = effect_advise (effect);
  for (char **line = after; *line; line++) {
    if (!g_strv_contains ((const char *const *) before, *line))
      g_strv_builder_add (news, *line);
  }
  return g_strv_builder_end (news);
}

char *
steering_take_words (Effect *effect, char **words, GError **error)
{
  g_auto (Settings) later;

  settings_init (&later);
  if (!*words)
    return describe (effect);
  for (char **word = words; *word; word++) {
    if (!add_word (&later, effect->recipe, *word, error))
      return NULL;
  }
  if (!try_settings (&effect->recipe->settings, &later, error))
    return NULL;

  g_auto (GStrv) advice = change (effect, &later);
  return g_strjoinv ("\n", advice);
}

static void
add_text (Settings *later, const char *name, const char *value)
{
  g_autofree char *word = g_strconcat (name, "=", value, NULL);

  if (!settings_add (later, word, NULL))
    report_note ("%s cannot be set.", word);
}

static void
add_number (Settings *later, const char *name, double value)
{
  char text[G_ASCII_DTOSTR_BUF_SIZE];

  add_text (later, name, g_ascii_formatd (text, sizeof text, "%g", value));
}

/* A band or a spot goes to the point. With a depth map, autofocus reads the depth there. */
static void
add_focus (Settings *later, Effect *effect, const Input *click)
{
  add_number (later, "focus-x", round (1000 * click->x) / 1000);
  add_number (later, "focus-y", round (1000 * click->y) / 1000);
  if (!effect_has_depth (effect))
    return;
  settings_remove (&effect->recipe->settings, "focus");
  settings_remove (&effect->recipe->settings, "focus-distance");
  add_text (later, "autofocus", "true");
}

static void
add_radius (Settings *later, const Effect *effect, gboolean grows)
{
  const GParamSpecDouble *limits = G_PARAM_SPEC_DOUBLE (values_find_property ("radius"));
  double radius;

  g_object_get (effect->blur, "radius", &radius, NULL);
  radius = grows ? MAX (radius * RADIUS_STEP, radius + 1) : MIN (radius / RADIUS_STEP, radius - 1);
  add_number (later, "radius", CLAMP (round (radius), limits->minimum, limits->maximum));
}

static void
add_next_preset (Settings *later, const Effect *effect)
{
  g_auto (GStrv) names = gst_preset_get_preset_names (GST_PRESET (effect->blur));
  const char *current = settings_find_preset (&effect->recipe->settings);
  guint next = 0;

  if (!current && depth_is_automatic (effect->recipe->depth))
    current = "auto";
  for (guint i = 0; current && names[i]; i++) {
    if (g_ascii_strcasecmp (names[i], current) == 0)
      next = names[i + 1] ? i + 1 : 0;
  }
  add_text (later, "@preset", names[next]);
}

static void
add_next_view (Settings *later, const Effect *effect)
{
  const GEnumClass *views = G_PARAM_SPEC_ENUM (values_find_property ("view"))->enum_class;
  int view;

  g_object_get (effect->blur, "view", &view, NULL);
  add_text (later, "view", views->values[(view + 1) % views->n_values].value_nick);
}

static gboolean
is_key (const Input *input, const char *names)
{
  g_auto (GStrv) list = g_strsplit (names, " ", -1);

  return input->kind == INPUT_KEY && g_strv_contains ((const char *const *) list, input->key);
}

gboolean
steering_take_input (Effect *effect, const Input *input)
{
  g_auto (Settings) later;

  settings_init (&later);
  if (input->kind == INPUT_CLICK)
    add_focus (&later, effect, input);
  else if (is_key (input, "plus equal KP_Add + ="))
    add_radius (&later, effect, TRUE);
  else if (is_key (input, "minus KP_Subtract -"))
    add_radius (&later, effect, FALSE);
  else if (is_key (input, "p P"))
    add_next_preset (&later, effect);
  else if (is_key (input, "v V"))
    add_next_view (&later, effect);
  else
    return FALSE;

  g_autoptr (GString) status = g_string_new ("Now");
  settings_print (&later, status, NULL, NULL);

  g_auto (GStrv) advice = change (effect, &later);
  for (char **line = advice; *line; line++)
    report_advice (*line);
  if (report_has_terminal ())
    report_status (status->str);
  return TRUE;
}

gboolean
steering_is_quit (const Input *input)
{
  return input->kind == INPUT_CLOSE || is_key (input, "q Q Escape");
}
