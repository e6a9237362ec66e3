/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/effect/effect.h"

#include "command/base/elements.h"
#include "command/base/report.h"

#include <math.h>

/* What glides or is smoothed over time has settled after this many seconds, besides autofocus. */
#define SETTLING_SECONDS 4

static gboolean
is_typed (const Effect *self, const char *name)
{
  return settings_find (&self->recipe->settings, name) != NULL;
}

/* Unless the user typed that setting. */
static void
imply (Effect *self, const char *name, const char *value)
{
  if (is_typed (self, name) || element_is_set_to (self->blur, name, value))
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

  if (self->depth.supply == SUPPLY_MASK || !element_is_set_to (self->blur, "depth-source", "pad"))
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

/* Gives the blur the settings that do not depend on its map. */
static void
apply_settings (Effect *self)
{
  const Recipe *recipe = self->recipe;

  g_string_truncate (self->implied, 0);
  if (self->is_camera)
    g_object_set (self->blur, "radius", 24.0, "reference-height", 720, "highlight-gain", 3.0, NULL);
  if (self->is_camera && !recipe->depth && !recipe->matte) {
    imply (self, "depth-source", "radial");
    imply (self, "focus-range", "0.25");
  }
  if (depth_is_automatic (recipe->depth))
    gst_preset_load_preset (GST_PRESET (self->blur), "auto");
  /* A still is looked at closely, and its time hardly matters. A preset may choose otherwise. */
  if (self->is_still)
    gst_util_set_object_arg (G_OBJECT (self->blur), "quality", "fine");
  settings_apply (&recipe->settings, self->blur, NULL);
  g_object_set (self->blur, "qos", FALSE, NULL);
}

/* Gives it the rest, once the map is known. */
static void
complete_settings (Effect *self)
{
  const gboolean alpha_is_map = element_is_set_to (self->blur, "depth-encoding", "auto")
      ? self->depth.is_cut_out
      : self->depth.supply == SUPPLY_FILE
          && element_is_set_to (self->blur, "depth-encoding", "alpha");

  if (depth_is_automatic (self->recipe->depth))
    imply_focus (self);
  if (alpha_is_map && element_is_set_to (self->blur, "depth-mode", "disparity"))
    imply (self, "depth-mode", "mask");
  /* A mask is cheap enough for one core, and sharing it among more takes more of them in all. */
  if (self->is_camera && self->depth.supply == SUPPLY_MASK)
    imply (self, "n-threads", "1");
  scale_floats (self);
  if (element_is_set_to (self->blur, "reference-height", "0"))
    g_object_set (self->blur, "reference-height", self->full_height, NULL);
  settings_bind (&self->recipe->settings, self->blur);
}

gboolean
effect_open (Effect *self, Recipe *recipe, Source *input, GError **error)
{
  *self = (Effect){ .recipe = recipe,
    .blur = element_new ("bokehblur", NULL, NULL),
    .is_camera = !input,
    .is_still = input && source_is_still (input),
    .implied = g_string_new (NULL) };
  apply_settings (self);

  const DepthOptions options = { .word = recipe->depth,
    .matte = recipe->matte,
    .settings = &recipe->settings,
    .reading = { .rate = recipe->rate,
        .is_map = TRUE,
        .holds_metres = element_is_set_to (self->blur, "depth-mode", "distance") },
    .networks = &recipe->networks };
  if (!depth_open (&self->depth, &options, input, error))
    return FALSE;
  complete_settings (self);
  return TRUE;
}

void
effect_clear (Effect *self)
{
  g_clear_pointer (&self->filter, filter_free);
  g_clear_pointer (&self->mapped, gst_sample_unref);
  element_clear (&self->blur);
  depth_clear (&self->depth);
  if (self->implied)
    g_string_free (g_steal_pointer (&self->implied), TRUE);
}

/* The blur is set up afresh, so that it is as the same words on a command line would make it. */
static void
reconfigure (Effect *self)
{
  element_reset (self->blur);
  apply_settings (self);
  complete_settings (self);
}

void
effect_change (Effect *self, Settings *later)
{
  networks_apply (&self->recipe->networks, later);
  settings_merge (&self->recipe->settings, later);
  reconfigure (self);
}

void
effect_set_full_height (Effect *self, int height)
{
  self->full_height = height;
  reconfigure (self);
}

GStrv
effect_advise (const Effect *self)
{
  return advice_find (
      &self->recipe->settings, self->blur, self->depth.supply, self->depth.networks != NULL);
}

gboolean
effect_is_idle (const Effect *self)
{
  return self->depth.keeps_all && element_is_set_to (self->blur, "depth-source", "pad")
      && element_is_set_to (self->blur, "depth-invert", "false")
      && element_is_set_to (self->blur, "view", "result");
}

gboolean
effect_start (Effect *self, Source *input, GstClockTime end, GError **error)
{
  g_auto (GStrv) advice = effect_advise (self);

  if (self->depth.choice)
    report_advice (self->depth.choice);
  for (char **line = advice; *line; line++)
    report_advice (*line);
  self->filter = filter_new (
      self->blur, &(FilterOptions){ input ? input->path : "The camera", .is_live = !input }, error);
  if (!self->filter || !depth_start (&self->depth, input, end, error))
    return FALSE;
  if (effect_is_idle (self))
    report_note ("Nobody was found in the picture, so it stays as it is.");
  return TRUE;
}

static GstSample *
blur_frame (Effect *self, GError **error)
{
  GstSample *result = NULL;

  if (self->paired && !filter_push_map (self->filter, self->paired, error))
    return NULL;
  return filter_push (self->filter, self->mapped, &result, error) ? result : NULL;
}

GstSample *
effect_apply (Effect *self, GstSample *frame, GError **error)
{
  g_clear_pointer (&self->mapped, gst_sample_unref);
  self->mapped = depth_supply (&self->depth, frame, &self->paired, error);
  return self->mapped ? blur_frame (self, error) : NULL;
}

GstSample *
effect_repeat (Effect *self, GError **error)
{
  g_assert (self->mapped);
  filter_flush (self->filter);
  return blur_frame (self, error);
}

void
effect_flush (Effect *self)
{
  g_clear_pointer (&self->mapped, gst_sample_unref);
  networks_flush (&self->recipe->networks);
  filter_flush (self->filter);
}

gboolean
effect_finish (Effect *self, GError **error)
{
  return depth_finish (&self->depth, error) && filter_finish (self->filter, error);
}

/* A setting that moves is taken to have its largest value. */
static double
get_number (const Effect *self, const char *name)
{
  const Setting *setting = settings_find (&self->recipe->settings, name);
  double value;

  g_object_get (self->blur, name, &value, NULL);
  return setting && setting->keys.list ? G_PARAM_SPEC_DOUBLE (setting->pspec)->maximum : value;
}

GstClockTime
effect_find_memory (const Effect *self)
{
  GstElement *blur = self->blur;
  const gboolean has_map = self->depth.supply != SUPPLY_NONE
      || element_is_set_to (blur, "depth-source", "alpha"),
                 focuses = has_map && self->depth.supply != SUPPLY_MASK
      && element_is_set_to (blur, "autofocus", "true");

  if (focuses
      && (is_typed (self, "focus-lock") || element_is_set_to (blur, "focus-lock", "true")
          || element_is_set_to (blur, "focus-on", "tracked")))
    return GST_CLOCK_TIME_NONE;
  if (focuses)
    return (GstClockTime) ((SETTLING_SECONDS + 2 * get_number (self, "focus-time")) * GST_SECOND);
  if (!self->is_still && has_map
      && (self->depth.networks || get_number (self, "depth-smoothing") > 0
          || element_is_set_to (blur, "radius-mode", "background")))
    return SETTLING_SECONDS * GST_SECOND;
  return 0;
}

static gboolean
reads_metres (const Effect *self)
{
  return self->depth.supply == SUPPLY_FILE
      && element_is_set_to (self->blur, "depth-mode", "distance");
}

gboolean
effect_has_depth (const Effect *self)
{
  const gboolean mode_has_focus = element_is_set_to (self->blur, "depth-mode", "disparity")
      || element_is_set_to (self->blur, "depth-mode", "distance");

  if (element_is_set_to (self->blur, "depth-source", "alpha"))
    return mode_has_focus;
  return element_is_set_to (self->blur, "depth-source", "pad")
      && (self->depth.supply == SUPPLY_DISPARITY
          || (self->depth.supply == SUPPLY_FILE && mode_has_focus));
}

char *
effect_describe_focus (const Effect *self, int n_decimals)
{
  double focus;

  if (element_is_set_to (self->blur, "autofocus", "false")
      || !element_is_set_to (self->blur, "depth-source", "pad") || !effect_has_depth (self))
    return NULL;
  g_object_get (self->blur, "current-focus", &focus, NULL);
  return g_strdup_printf (
      "%s=%.*f", reads_metres (self) ? "focus-distance" : "focus", n_decimals, focus);
}
