/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/settings/advice.h"

#include "command/base/elements.h"
#include "command/base/report.h"

/* What is true of a job. */
typedef enum {
  MAP = 1 << 0,
  FILE_MAP = 1 << 1,
  NETWORK = 1 << 2,
  SHAPED = 1 << 3, /* a band or a spot */
  BAND = 1 << 4,
  DISPARITY = 1 << 5,
  DISTANCE = 1 << 6,
  AUTOFOCUS = 1 << 7,
  MANUAL = 1 << 8,
  POINT = 1 << 9,
  F_STOP = 1 << 10,
  GAIN = 1 << 11,
  BLADED = 1 << 12,
  ANGULAR = 1 << 13,
  SOFT_DISC = 1 << 14,
  PROFILE = 1 << 15,
  IMAGE = 1 << 16,
} Fact;

#define FOCUSING                                                                                   \
  "focus focus-distance focus-range autofocus focus-on focus-lock focus-time focus-x focus-y "     \
  "near-amount radius-mode"

/* The first that a setting fails is told. */
static const struct {
  const char *names;
  Fact needs; /* any of them */
  const char *lack;
} rules[] = {
  { "focus-range focus-x focus-y near-amount spread view", MAP | SHAPED,
      "without depth=, such as depth=auto" },
  { "focus focus-distance autofocus focus-on focus-lock focus-time depth-mode depth-encoding "
    "depth-scale "
    "depth-clipped depth-black depth-white depth-refine depth-smoothing f-stop radius-mode",
      MAP, "without depth=, such as depth=auto" },
  { "model-location model-kind model-input model-size interval smoothing enabled people", NETWORK,
      "without depth=auto, depth=person or depth=NAME.onnx" },
  { "depth-mode depth-encoding", FILE_MAP, "to a map from a network or a phone" },
  { "f-stop focal-length sensor-width focus-distance depth-scale depth-clipped", DISTANCE,
      "without depth-mode=distance and a map of distances" },
  { "focal-length sensor-width", F_STOP, "without f-stop" },
  { FOCUSING, DISPARITY | DISTANCE | SHAPED, "with a mask, which has no depth" },
  { "focus", DISPARITY, "with depth-mode=distance, where it is focus-distance" },
  { "focus focus-distance", MANUAL, "while autofocus is on; add autofocus=false" },
  { "focus-on focus-lock focus-time", AUTOFOCUS, "without autofocus=true" },
  { "focus-x focus-y", AUTOFOCUS | SHAPED, "without autofocus=true" },
  { "focus-x focus-y", POINT | SHAPED, "with focus-on=subject; add focus-on=point" },
  { "focus-falloff", SHAPED, "without depth-source=linear or radial" },
  { "focus-angle", BAND, "without depth-source=linear" },
  { "highlight-threshold highlight-limit highlight-size", GAIN, "without highlight-gain" },
  { "blades", BLADED, "without kernel=polygon" },
  { "roundness", ANGULAR, "without kernel=polygon, hexagon or octagon" },
  { "components", SOFT_DISC, "without kernel=soft-disc" },
  { "profile", PROFILE, "without kernel=profile" },
  { "aperture-location", IMAGE, "without kernel=image" },
};

static gboolean
is_among (const char *word, const char *words)
{
  g_auto (GStrv) list = g_strsplit (words, " ", -1);

  return g_strv_contains ((const char *const *) list, word);
}

static Fact
if_is (GstElement *blur, const char *name, const char *values, Fact fact)
{
  g_autofree char *text = element_get_text (blur, name);

  return is_among (text, values) ? fact : 0;
}

static Fact
if_is_set (const Settings *settings, GstElement *blur, const char *name, Fact fact)
{
  const Setting *setting = settings_find (settings, name);

  return (setting && setting->keys.list) || !if_is (blur, name, "0", fact) ? fact : 0;
}

static Fact
find_facts (const Settings *settings, GstElement *blur, Supply supply, gboolean has_network)
{
  Fact facts = (has_network ? NETWORK : 0) | if_is (blur, "depth-source", "linear", SHAPED | BAND)
      | if_is (blur, "depth-source", "radial", SHAPED)
      | if_is (blur, "depth-source", "alpha", MAP | FILE_MAP)
      | if_is (blur, "autofocus", "true", AUTOFOCUS) | if_is (blur, "autofocus", "false", MANUAL)
      | if_is (blur, "focus-on", "point tracked", POINT)
      | if_is_set (settings, blur, "f-stop", F_STOP)
      | if_is_set (settings, blur, "highlight-gain", GAIN)
      | if_is (blur, "kernel", "polygon", BLADED)
      | if_is (blur, "kernel", "polygon hexagon octagon box", ANGULAR)
      | if_is (blur, "kernel", "soft-disc", SOFT_DISC) | if_is (blur, "kernel", "profile", PROFILE)
      | if_is (blur, "kernel", "image", IMAGE);

  if (supply != SUPPLY_NONE && if_is (blur, "depth-source", "pad", MAP))
    facts |= MAP | (supply == SUPPLY_FILE ? FILE_MAP : supply == SUPPLY_DISPARITY ? DISPARITY : 0);
  if (facts & FILE_MAP)
    facts |= if_is (blur, "depth-mode", "disparity", DISPARITY)
        | if_is (blur, "depth-mode", "distance", DISTANCE);
  return facts;
}

GStrv
advice_find (const Settings *settings, GstElement *blur, Supply supply, gboolean has_network)
{
  Fact facts = find_facts (settings, blur, supply, has_network);
  g_autoptr (GPtrArray) told = g_ptr_array_new ();
  GPtrArray *lines = g_ptr_array_new ();
  const char *preset = NULL;

  if (supply != SUPPLY_NONE && !element_is_set_to (blur, "depth-source", "pad"))
    g_ptr_array_add (lines, g_strdup ("depth= and matte= do nothing unless depth-source=pad."));
  for (guint r = 0; r < G_N_ELEMENTS (rules); r++) {
    g_autoptr (GString) names = g_string_new (NULL);

    for (guint i = 0; i < settings->list->len && !(facts & rules[r].needs); i++) {
      const Setting *setting = &g_array_index (settings->list, Setting, i);

      if (setting->word && setting->pspec && is_among (setting->pspec->name, rules[r].names)
          && !g_ptr_array_find (told, setting->pspec, NULL)) {
        g_string_append_printf (names, "%s%s", names->len ? ", " : "", setting->pspec->name);
        g_ptr_array_add (told, setting->pspec);
      }
    }
    if (names->len)
      g_ptr_array_add (lines, g_strdup_printf ("%s can do nothing %s.", names->str, rules[r].lack));
  }

  for (guint i = 0; i < settings->list->len; i++) {
    if (g_array_index (settings->list, Setting, i).preset)
      preset = g_array_index (settings->list, Setting, i).word;
  }
  if (preset && facts & AUTOFOCUS && !(facts & (MAP | SHAPED))
      && !settings_find (settings, "autofocus"))
    g_ptr_array_add (lines,
        g_strdup_printf ("%s keeps nothing sharp without depth=, such as depth=auto.", preset));
  if (facts & (DISPARITY | DISTANCE) && facts & MANUAL && report_has_terminal ()
      && !settings_find (settings, "focus") && !settings_find (settings, "focus-distance")
      && !settings_find (settings, "autofocus") && if_is (blur, "view", "result", MAP))
    g_ptr_array_add (lines, g_strdup ("No focus is set. @preset=auto finds the subject."));
  g_ptr_array_add (lines, NULL);
  return (GStrv) g_ptr_array_free (lines, FALSE);
}
