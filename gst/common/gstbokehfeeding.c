/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The plugin has no library for JSON, so GLib's scanner reads the few numbers that matter. */

#include "common/gstbokehfeeding.h"

#include "common/gstbokehmodels.h"

#include <math.h>

#define LARGEST_CONFIG (1 << 20)
#define DEEPEST_NESTING 16

/* Vision transformers need multiples of 14, and convolutional networks of 32. */
#define SAFE_MULTIPLE 224

/* The shorter side for video, which takes a quarter of a still's time or less. */
#define VIDEO_SIDE 224

/* Booleans count as 0 and 1. */
typedef struct {
  double values[3];
  int count;
} Numbers;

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

  return scales[input];
}

static gboolean
takes (GScanner *scanner, int token)
{
  return (int) g_scanner_peek_next_token (scanner) == token && g_scanner_get_next_token (scanner);
}

static void
add_number (GHashTable *found, const char *path, double value)
{
  Numbers *numbers = g_hash_table_lookup (found, path);

  if (!numbers)
    g_hash_table_insert (found, g_strdup (path), numbers = g_new0 (Numbers, 1));
  numbers->values[MIN (numbers->count, 2)] = value;
  numbers->count++;
}

/* Files each number under the keys that lead to it, such as ".size.height". */
static gboolean
/* NOLINTNEXTLINE(misc-no-recursion): no deeper than DEEPEST_NESTING */
scan_value (GScanner *scanner, GHashTable *found, const char *path, int depth)
{
  gboolean is_object = takes (scanner, '{'), is_negative = !is_object && takes (scanner, '-');

  if (is_object || (!is_negative && takes (scanner, '['))) {
    if (takes (scanner, is_object ? '}' : ']'))
      return TRUE;
    do {
      if (depth > DEEPEST_NESTING || (is_object && !takes (scanner, G_TOKEN_STRING)))
        return FALSE;

      g_autofree char *inner =
          g_strconcat (path, is_object ? "." : NULL, scanner->value.v_string, NULL);
      if ((is_object && !takes (scanner, ':')) || !scan_value (scanner, found, inner, depth + 1))
        return FALSE;
    } while (takes (scanner, ','));
    return takes (scanner, is_object ? '}' : ']');
  }
  if (takes (scanner, G_TOKEN_FLOAT)) {
    add_number (found, path, is_negative ? -scanner->value.v_float : scanner->value.v_float);
    return TRUE;
  }
  if (is_negative || !takes (scanner, G_TOKEN_IDENTIFIER))
    return !is_negative && takes (scanner, G_TOKEN_STRING);

  const char *word = scanner->value.v_identifier;
  if (g_str_equal (word, "true") || g_str_equal (word, "false"))
    add_number (found, path, *word == 't');
  return g_strv_contains ((const char *[]){ "true", "false", "null", NULL }, word);
}

static char *
scan (const char *text, gsize length, GHashTable *found)
{
  GScanner *scanner = g_scanner_new (NULL);
  gsize mark = length >= 3 && memcmp (text, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;

  scanner->config->int_2_float = TRUE;
  scanner->config->scan_octal = scanner->config->scan_string_sq = FALSE;
  g_scanner_input_text (scanner, text + mark, (guint) (length - mark));

  gboolean is_json = g_scanner_peek_next_token (scanner) == G_TOKEN_LEFT_CURLY
      && scan_value (scanner, found, "", 0) && g_scanner_peek_next_token (scanner) == G_TOKEN_EOF;
  char *fault = is_json ? NULL : g_strdup_printf ("it is not JSON from line %u on", scanner->line);
  g_scanner_destroy (scanner);
  return fault;
}

static double
get (GHashTable *found, const char *path, int index, double otherwise)
{
  const Numbers *numbers = g_hash_table_lookup (found, path);

  if (!numbers)
    return otherwise;
  return numbers->count == 1 ? numbers->values[0]
      : numbers->count == 3  ? numbers->values[index]
                             : NAN;
}

static gboolean
is_side (double side)
{
  return side >= 0 && side <= GST_BOKEH_LARGEST_INPUT;
}

static char *
interpret (GstBokehFeeding *self, GHashTable *found)
{
  double gain = get (found, ".do_rescale", 0, TRUE)
      ? 255 * get (found, ".rescale_factor", 0, 1 / 255.0)
      : 255,
         shorter = get (found, ".size.shortest_edge", 0, get (found, ".size", 0, 0)),
         width = get (found, ".size.width", 0, shorter),
         height = get (found, ".size.height", 0, shorter),
         multiple = get (found, ".ensure_multiple_of", 0,
             get (found, ".size_divisibility", 0, get (found, ".size_divisor", 0, 0)));
  gboolean normalises = get (found, ".do_normalize", 0, TRUE) != 0;

  for (int c = 0; c < 3; c++) {
    double deviation = normalises ? get (found, ".image_std", c, 1) : 1,
           mean = normalises ? get (found, ".image_mean", c, 0) : 0;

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
  self->keeps_aspect = g_hash_table_contains (found, ".size.shortest_edge")
      || get (found, ".keep_aspect_ratio", 0, FALSE) != 0;
  self->multiple = (int) multiple;
  return NULL;
}

char *
gst_bokeh_feeding_parse (GstBokehFeeding *self, const char *text, gsize length)
{
  g_autoptr (GHashTable) found = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, g_free);
  char *fault = length == 0 || length > LARGEST_CONFIG ? g_strdup ("it is empty, or far too large")
                                                       : scan (text, length, found);

  return fault ? fault : interpret (self, found);
}

gboolean
gst_bokeh_feeding_read (GstBokehFeeding *self, const char *model, GError **error)
{
  g_autofree char *whole = g_canonicalize_filename (model, NULL),
                  *folder = g_path_get_dirname (whole), *above = g_path_get_dirname (folder),
                  *beside = g_build_filename (folder, GST_BOKEH_MODEL_CONFIG, NULL), *text = NULL,
                  *fault = NULL;
  g_autofree char *path = g_build_filename (
      g_file_test (beside, G_FILE_TEST_EXISTS) ? folder : above, GST_BOKEH_MODEL_CONFIG, NULL);
  gsize length;

  *self = (GstBokehFeeding){ .scale = gst_bokeh_scale_for (GST_BOKEH_INPUT_UNIT) };
  if (!g_file_test (path, G_FILE_TEST_EXISTS))
    return TRUE;
  if (!g_file_test (path, G_FILE_TEST_IS_REGULAR)
      || !g_file_get_contents (path, &text, &length, NULL))
    fault = g_strdup ("it cannot be read");
  else if (!(fault = gst_bokeh_feeding_parse (self, text, length)))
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
gst_bokeh_feeding_get_size (
    const GstBokehFeeding *self, double aspect, int shorter, gboolean is_still)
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
