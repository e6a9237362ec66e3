/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/effect/effect.h"

#include "command/base/elements.h"
#include "command/base/report.h"
#include "command/effect/metas.h"

#include <math.h>

static gboolean
is_typed (const Effect *self, const char *name)
{
  return settings_find (&self->recipe->settings, name) != NULL;
}

static gboolean
is_set_to (const Effect *self, const char *name, const char *value)
{
  g_autofree char *text = element_get_text (self->blur, name);

  return g_str_equal (text, value);
}

/* Unless the user typed that setting. */
static void
imply (Effect *self, const char *name, const char *value)
{
  if (is_typed (self, name) || is_set_to (self, name, value))
    return;
  gst_util_set_object_arg (G_OBJECT (self->blur), name, value);
  g_string_append_printf (self->implied, " %s=%s", name, value);
}

static void
imply_number (Effect *self, const char *name, double value)
{
  char text[G_ASCII_DTOSTR_BUF_SIZE];

  imply (self, name, g_ascii_formatd (text, sizeof text, "%.4g", value));
}

/* Another preset changes the look, but the focus still finds itself. */
static void
imply_focus (Effect *self)
{
  const double *own = self->depth.focus;
  gboolean has_point = is_typed (self, "focus-x") || is_typed (self, "focus-y");

  if (self->depth.supply == SUPPLY_MASK || !is_set_to (self, "depth-source", "pad"))
    return;
  imply (self, "autofocus", is_typed (self, "focus") ? "false" : "true");
  if (!has_point && !isnan (own[0])) {
    imply_number (self, "focus-x", own[0]);
    imply_number (self, "focus-y", own[1]);
  }
  imply (self, "focus-on", has_point || !isnan (own[0]) ? "point" : "subject");
}

/* A depth-scale that was typed is the floats' own unit. */
static void
scale_floats (Effect *self)
{
  const FloatScale *floats = &self->depth.pairing.maps.floats;
  char text[G_ASCII_DTOSTR_BUF_SIZE];
  double unit = 1;

  if (!floats->was_used || !floats->holds_metres)
    return;
  if (is_typed (self, "depth-scale"))
    g_object_get (self->blur, "depth-scale", &unit, NULL);
  unit = CLAMP (unit * floats->metres_per_code, 1e-6, 100);
  g_object_set (self->blur, "depth-scale", unit, NULL);
  g_string_append_printf (
      self->implied, " depth-scale=%s", g_ascii_formatd (text, sizeof text, "%g", unit));
  imply (self, "depth-clipped", "far");
}

gboolean
effect_open (Effect *self, Recipe *recipe, Source *input, GError **error)
{
  *self = (Effect){
    .recipe = recipe, .blur = element_new ("bokehblur", NULL, NULL), .implied = g_string_new (NULL)
  };
  if (!input)
    g_object_set (self->blur, "radius", 24.0, "reference-height", 720, "highlight-gain", 3.0, NULL);
  if (!input && !recipe->depth) {
    imply (self, "depth-source", "radial");
    imply (self, "focus-range", "0.25");
  }
  if (depth_is_automatic (recipe->depth))
    gst_preset_load_preset (GST_PRESET (self->blur), "auto");
  /* A still is looked at closely, and its time hardly matters. A preset may choose otherwise. */
  if (input && source_is_still (input))
    gst_util_set_object_arg (G_OBJECT (self->blur), "quality", "fine");
  settings_apply (&recipe->settings, self->blur, NULL);
  g_object_set (self->blur, "qos", FALSE, NULL);

  DepthOptions options = { recipe->depth, &recipe->settings,
    { recipe->rate, .is_map = TRUE, .holds_metres = is_set_to (self, "depth-mode", "distance") },
    &recipe->networks };
  if (!depth_open (&self->depth, &options, input, error))
    return FALSE;
  if (depth_is_automatic (recipe->depth))
    imply_focus (self);
  scale_floats (self);
  settings_bind (&recipe->settings, self->blur);
  return TRUE;
}

void
effect_clear (Effect *self)
{
  g_clear_pointer (&self->filter, filter_free);
  g_clear_pointer (&self->merger, filter_free);
  element_clear (&self->blur);
  element_clear (&self->viewer);
  depth_clear (&self->depth);
  if (self->implied)
    g_string_free (g_steal_pointer (&self->implied), TRUE);
}

gboolean
effect_start (Effect *self, Source *input, GstClockTime end, GError **error)
{
  if (self->depth.choice)
    report_note ("%s", self->depth.choice);
  advice_give (
      &self->recipe->settings, self->blur, self->depth.supply, self->depth.networks != NULL);
  self->filter = filter_new (
      self->blur, &(FilterOptions){ input ? input->path : "The camera", .is_live = !input }, error);
  return self->filter && depth_start (&self->depth, input, end, error);
}

/* Leaves `*mapped` with only the map that it gives. */
static GstSample *
merge_maps (Effect *self, GstSample *frame, GstSample **mapped, GError **error)
{
  gboolean is_mask;

  if (!self->viewer) {
    self->viewer = element_new (
        "bokehblur", NULL, "view", "depth", "depth-refine", "false", "qos", "false", NULL);
    if (!(self->merger =
                filter_new (self->viewer, &(FilterOptions){ .subject = "The map" }, error)))
      return NULL;
  }

  g_autoptr (GstSample) map = metas_merge (*mapped, self->merger, &is_mask, error);
  g_autoptr (GstBuffer) map_holder = map ? metas_new_holder (map, is_mask, error) : NULL;
  if (!map_holder)
    return NULL;
  gst_sample_unref (*mapped);
  *mapped = metas_attach (frame, map_holder);
  return g_steal_pointer (&map);
}

GstSample *
effect_apply (Effect *self, GstSample *frame, GstSample **map, GError **error)
{
  GstSample *paired, *result = NULL;
  g_autoptr (GstSample) mapped = depth_supply (&self->depth, frame, &paired, error);

  if (!mapped || (paired && !filter_push_map (self->filter, paired, error)))
    return NULL;
  if (map && !(*map = paired ? gst_sample_ref (paired) : merge_maps (self, frame, &mapped, error)))
    return NULL;
  return filter_push (self->filter, mapped, &result, error) ? result : NULL;
}

gboolean
effect_finish (Effect *self, GError **error)
{
  return depth_finish (&self->depth, error) && filter_finish (self->filter, error);
}

char *
effect_describe_focus (const Effect *self)
{
  gboolean is_file = self->depth.supply == SUPPLY_FILE,
           in_metres = is_file && is_set_to (self, "depth-mode", "distance");
  double focus;

  if (is_set_to (self, "autofocus", "false") || !is_set_to (self, "depth-source", "pad")
      || !(in_metres || self->depth.supply == SUPPLY_DISPARITY
          || (is_file && is_set_to (self, "depth-mode", "disparity"))))
    return NULL;
  g_object_get (self->blur, "current-focus", &focus, NULL);
  return g_strdup_printf ("%s=%.2f", in_metres ? "focus-distance" : "focus", focus);
}

char *
effect_describe_saved (const Effect *self, const char *path)
{
  Supply supply = self->depth.supply;
  const Settings *settings = &self->recipe->settings;
  GString *text = g_string_new (NULL);

  g_string_printf (
      text, "depth=%s%s", path, depth_is_automatic (self->recipe->depth) ? " @preset=auto" : "");
  for (guint i = 0; i < settings->list->len; i++) {
    const Setting *setting = &g_array_index (settings->list, Setting, i);
    g_autofree char *quoted = setting->word && strpbrk (setting->word, " <>'\"")
        ? g_shell_quote (setting->word)
        : g_strdup (setting->word);

    if (quoted
        && (!setting->pspec
            || g_object_class_find_property (
                G_OBJECT_GET_CLASS (self->blur), setting->pspec->name)))
      g_string_append_printf (text, " %s", quoted);
  }
  g_string_append (text, self->implied->str);
  if (supply != SUPPLY_FILE
      && !is_set_to (self, "depth-mode", supply == SUPPLY_MASK ? "mask" : "disparity"))
    g_string_append (text, supply == SUPPLY_MASK ? " depth-mode=mask" : " depth-mode=disparity");
  return g_string_free (text, FALSE);
}
