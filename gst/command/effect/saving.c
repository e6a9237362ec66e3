/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/effect/saving.h"

#include "command/base/elements.h"
#include "command/base/error.h"
#include "command/effect/metas.h"

/* Distances have holes, and no white to draw them by. */
static gboolean
holds_distances (const Effect *effect)
{
  return effect->paired && element_is_set_to (effect->blur, "depth-mode", "distance");
}

static gboolean
has_depth_and_people (const Effect *effect)
{
  const GstBokehMetaMaps maps = gst_bokeh_meta_get (gst_sample_get_buffer (effect->mapped));

  return maps.pad_people.buffer || (maps.mask.buffer && maps.disparity.buffer);
}

/* Gives the size of the picture if it is a still, and else one as fine as each of its maps. */
static GstBokehMetaMap
choose_size (const Effect *effect)
{
  const GstBokehMetaMaps maps = gst_bokeh_meta_get (gst_sample_get_buffer (effect->mapped));
  const GstBokehMetaMap others[] = { maps.mask, maps.disparity, maps.pad_people };
  GstBokehMetaMap size = { 0 };

  if (effect->is_still || effect->paired) {
    const GstVideoInfo info = sample_get_info (effect->is_still ? effect->mapped : effect->paired);

    size = (GstBokehMetaMap){ .width = info.width, .height = info.height };
  }
  for (gsize i = 0; !effect->is_still && i < G_N_ELEMENTS (others); i++) {
    size.width = MAX (size.width, others[i].width);
    size.height = MAX (size.height, others[i].height);
  }
  return size;
}

static void
copy_property (GstElement *to, GstElement *from, const char *name)
{
  g_autofree char *value = element_get_text (from, name);

  if (!element_is_set_to (to, name, value))
    gst_util_set_object_arg (G_OBJECT (to), name, value);
}

GstSample *
saving_draw (Viewer *viewer, const Effect *effect, GError **error)
{
  GstBuffer *frame = gst_sample_get_buffer (effect->mapped);
  const GstBokehMetaMaps maps = gst_bokeh_meta_get (frame);
  const GstBokehMetaMap size = choose_size (effect);

  if (!effect->paired && !maps.mask.buffer && !maps.disparity.buffer)
    return FAIL_NULL (error, "There is no map to save while enabled=false.");
  if (effect->paired) {
    const GstVideoInfo own = sample_get_info (effect->paired);

    if (holds_distances (effect)
        || (own.width == size.width && own.height == size.height && !maps.pad_people.buffer))
      return gst_sample_ref (effect->paired);
    copy_property (viewer_get_element (viewer), effect->blur, "depth-mode");
    copy_property (viewer_get_element (viewer), effect->blur, "depth-encoding");
  }
  /* A small mask follows the picture's edges as it is enlarged, so a still is drawn on itself. */
  if (effect->is_still)
    copy_property (viewer_get_element (viewer), effect->blur, "depth-refine");

  g_autoptr (GstSample) canvas = effect->is_still
      ? sample_convert_format (effect->mapped, SAMPLE_GRAY16, error)
      : viewer_new_canvas (size.width, size.height, error);
  g_autoptr (GstSample) mapped = canvas ? metas_attach (canvas, frame) : NULL;
  return mapped ? viewer_draw (viewer, mapped, effect->paired, error) : NULL;
}

static gboolean
is_of_blur (const char *name, gconstpointer blur)
{
  return g_object_class_find_property (G_OBJECT_GET_CLASS (blur), name) != NULL;
}

char *
saving_describe (const Effect *effect, const char *path, gboolean is_picture)
{
  const Supply supply = effect->depth.supply;
  const char *mode = supply == SUPPLY_MASK ? "mask" : "disparity";
  g_autofree char *focus = effect_describe_focus (effect, 4);
  GString *text = g_string_new (NULL);

  settings_print_word (text, "depth", path);
  if (effect->recipe->matte && holds_distances (effect))
    settings_print_word (text, "matte", effect->recipe->matte);
  if (depth_is_automatic (effect->recipe->depth))
    settings_print_word (text, "@preset", "auto");
  settings_print (&effect->recipe->settings, text, is_of_blur, effect->blur);
  g_string_append (text, effect->implied->str);
  if (supply != SUPPLY_FILE && !element_is_set_to (effect->blur, "depth-mode", mode))
    settings_print_word (text, "depth-mode", mode);
  /* The saved map does not tell who the people are, so autofocus might find another subject. */
  if (focus && is_picture && has_depth_and_people (effect)
      && element_is_set_to (effect->blur, "focus-on", "subject"))
    g_string_append_printf (text, "%s %s",
        settings_find (&effect->recipe->settings, "autofocus") ? " autofocus=false" : "", focus);
  return g_strchug (g_string_free (text, FALSE));
}
