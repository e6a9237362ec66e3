/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "common/gstbokehpreprocessing.h"

#include "common/gstbokehmodels.h"

#include <json-glib/json-glib.h>
#include <math.h>

#define LARGEST_CONFIG (1 << 20)

/* The parser recurses into each bracket, and a real configuration has a handful. */
#define MOST_BRACKETS 256

/* Vision transformers need multiples of 14, and convolutional networks of 32. */
#define SAFE_MULTIPLE 224

/* The shorter side for video, which takes a quarter of a still's time or less. */
#define VIDEO_SIDE 224

GstBokehScale
gst_bokeh_scale_for (GstBokehModelInput input)
{
  static const GstBokehScale scales[] = {
    [GST_BOKEH_INPUT_UNIT] = { { 1, 1, 1 }, { 0, 0, 0 } },
    [GST_BOKEH_INPUT_BYTES] = { { 255, 255, 255 }, { 0, 0, 0 } },
    [GST_BOKEH_INPUT_IMAGENET] = { { 1 / 0.229F, 1 / 0.224F, 1 / 0.225F },
        { -0.485F / 0.229F, -0.456F / 0.224F, -0.406F / 0.225F } },
    [GST_BOKEH_INPUT_SIGNED] = { { 2, 2, 2 }, { -1, -1, -1 } },
  };

  g_assert (input != GST_BOKEH_INPUT_AUTO);
  return scales[input];
}

/* NULL if there is no such member, or it is null. */
static JsonNode *
find (JsonNode *object, const char *name)
{
  JsonNode *node = object && JSON_NODE_HOLDS_OBJECT (object)
      ? json_object_get_member (json_node_get_object (object), name)
      : NULL;

  return node && !JSON_NODE_HOLDS_NULL (node) ? node : NULL;
}

/* A number, or one of a list of three. A boolean counts as 0 or 1, a number in quotes as that
 * number, and anything else as NaN. */
static double
get (JsonNode *object, const char *name, int index, double otherwise)
{
  JsonNode *node = find (object, name);

  if (!node)
    return otherwise;
  if (JSON_NODE_HOLDS_ARRAY (node)) {
    guint length = json_array_get_length (json_node_get_array (node));

    if (length != 1 && length != 3)
      return NAN;
    node = json_array_get_element (json_node_get_array (node), index % length);
  }
  if (!JSON_NODE_HOLDS_VALUE (node))
    return NAN;
  if (json_node_get_value_type (node) != G_TYPE_STRING)
    return json_node_get_double (node);

  const char *text = json_node_get_string (node);
  char *end;
  double number = g_ascii_strtod (text, &end);
  return *text && !*end ? number : NAN;
}

static gboolean
is_side (double side)
{
  return side >= 0 && side <= GST_BOKEH_LARGEST_INPUT;
}

static char *
interpret (GstBokehPreprocessing *self, JsonNode *root)
{
  JsonNode *size = find (root, "size");
  double rescales = get (root, "do_rescale", 0, TRUE),
         normalises = get (root, "do_normalize", 0, TRUE),
         keeps_aspect = get (root, "keep_aspect_ratio", 0, FALSE),
         gain = rescales != 0 ? 255 * get (root, "rescale_factor", 0, 1 / 255.0) : 255,
         shorter = size && JSON_NODE_HOLDS_OBJECT (size) ? get (size, "shortest_edge", 0, 0)
                                                         : get (root, "size", 0, 0),
         width = get (size, "width", 0, shorter), height = get (size, "height", 0, shorter),
         multiple = get (root, "ensure_multiple_of", 0,
             get (root, "size_divisibility", 0, get (root, "size_divisor", 0, 0)));

  if (isnan (rescales + normalises + keeps_aspect))
    return g_strdup ("its do_rescale, do_normalize or keep_aspect_ratio is not true or false");
  for (int c = 0; c < 3; c++) {
    double deviation = normalises != 0 ? get (root, "image_std", c, 1) : 1,
           mean = normalises != 0 ? get (root, "image_mean", c, 0) : 0;

    if (!(gain > 0 && gain < 1e6 && deviation > 1e-6 && fabs (mean) < 1e6))
      return g_strdup ("its rescale_factor, image_mean or image_std is no scale for three colours");
    self->scale.gains[c] = (float) (gain / deviation);
    self->scale.offsets[c] = (float) (-mean / deviation);
  }
  if (!is_side (width) || !is_side (height) || !is_side (multiple))
    return g_strdup_printf ("its size or multiple is not from 1 to %d", GST_BOKEH_LARGEST_INPUT);
  self->is_stated = TRUE;
  self->size =
      width >= 1 && height >= 1 ? (GstBokehSize){ (int) width, (int) height } : (GstBokehSize){ 0 };
  self->keeps_aspect = find (size, "shortest_edge") || keeps_aspect != 0;
  self->multiple = (int) multiple;
  return NULL;
}

char *
gst_bokeh_preprocessing_parse (GstBokehPreprocessing *self, const char *text, gsize length)
{
  gsize mark = length >= 3 && memcmp (text, "\xef\xbb\xbf", 3) == 0 ? 3 : 0, n_brackets = 0;
  g_autoptr (JsonParser) parser = json_parser_new ();
  g_autoptr (GError) error = NULL;

  for (gsize i = 0; i < MIN (length, LARGEST_CONFIG); i++)
    n_brackets += text[i] == '[' || text[i] == '{';
  if (length == mark || length > LARGEST_CONFIG || n_brackets > MOST_BRACKETS)
    return g_strdup ("it is empty, or far too large");
  if (!json_parser_load_from_data (parser, text + mark, (gssize) (length - mark), &error))
    return g_strdup_printf ("it is not JSON (%s)", error->message);

  JsonNode *root = json_parser_get_root (parser);
  return root && JSON_NODE_HOLDS_OBJECT (root) ? interpret (self, root)
                                               : g_strdup ("it is not JSON with named values");
}

gboolean
gst_bokeh_preprocessing_read (GstBokehPreprocessing *self, const char *model, GError **error)
{
  g_autofree char *whole = g_canonicalize_filename (model, NULL),
                  *folder = g_path_get_dirname (whole), *above = g_path_get_dirname (folder),
                  *beside = g_build_filename (folder, GST_BOKEH_MODEL_CONFIG, NULL), *text = NULL,
                  *fault = NULL;
  g_autofree char *path = g_build_filename (
      g_file_test (beside, G_FILE_TEST_EXISTS) ? folder : above, GST_BOKEH_MODEL_CONFIG, NULL);
  gsize length;

  *self = (GstBokehPreprocessing){ .scale = gst_bokeh_scale_for (GST_BOKEH_INPUT_UNIT) };
  if (!g_file_test (path, G_FILE_TEST_EXISTS))
    return TRUE;
  if (!g_file_test (path, G_FILE_TEST_IS_REGULAR)
      || !g_file_get_contents (path, &text, &length, NULL))
    fault = g_strdup ("it cannot be read");
  else if (!(fault = gst_bokeh_preprocessing_parse (self, text, length)))
    return TRUE;

  g_autofree char *name = g_filename_display_name (path);
  g_set_error (
      error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS, "Cannot use %s: %s", name, fault);
  return FALSE;
}

static int
round_side (double side, int multiple)
{
  return multiple * (int) CLAMP (lround (side / multiple), 1, GST_BOKEH_LARGEST_INPUT / multiple);
}

GstBokehSize
gst_bokeh_preprocessing_get_size (
    const GstBokehPreprocessing *self, double aspect, int shorter, gboolean is_still)
{
  int own = MIN (self->size.width, self->size.height), multiple = self->multiple;
  /* A panorama would take minutes. */
  double stretch = MIN (MAX (aspect, 1 / aspect), 3),
         side = shorter ? shorter
      : is_still        ? own
                        : MIN (own, VIDEO_SIDE);

  /* A side that is known to work shows which multiple the model needs. */
  if (multiple == 0)
    multiple = (int) gst_util_greatest_common_divisor (own ? own : shorter, SAFE_MULTIPLE);
  if (side == 0)
    side = 2 * SAFE_MULTIPLE / stretch;
  if (own && !self->keeps_aspect)
    return (GstBokehSize){ round_side (self->size.width * side / own, multiple),
      round_side (self->size.height * side / own, multiple) };
  return (GstBokehSize){ round_side (side * (aspect > 1 ? stretch : 1), multiple),
    round_side (side * (aspect > 1 ? 1 : stretch), multiple) };
}
