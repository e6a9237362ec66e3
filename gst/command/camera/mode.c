/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/camera/mode.h"

#include <math.h>

#define USUAL_WIDTH 1280
#define USUAL_HEIGHT 720
#define USUAL_RATE 30

/* A size that was asked for counts for more than any rate. */
static double
find_cost (const GstStructure *mode, int width, int height, gboolean is_asked)
{
  int own_width = 1, own_height = 1, rate_n = USUAL_RATE, rate_d = 1;

  gst_structure_get_int (mode, "width", &own_width);
  gst_structure_get_int (mode, "height", &own_height);
  gst_structure_get_fraction (mode, "framerate", &rate_n, &rate_d);

  double slowness = log (USUAL_RATE * (double) rate_d / MAX (rate_n, 1));
  return (is_asked ? 1e4 : 1)
      * (fabs (log ((double) own_width / width)) + fabs (log ((double) own_height / height)))
      + (slowness > 0 ? 3 * slowness : -0.1 * slowness)
      + (gst_structure_has_name (mode, "video/x-raw")       ? 0
              : gst_structure_has_name (mode, "image/jpeg") ? 0.02
                                                            : 2);
}

gboolean
mode_is_grey (const GstStructure *mode)
{
  const char *format = gst_structure_get_string (mode, "format");

  return format && g_str_has_prefix (format, "GRAY");
}

GstCaps *
mode_choose (GstCaps *offered, int width, int height)
{
  gboolean is_asked = width > 0;
  g_autoptr (GstCaps) usable = gst_caps_from_string ("video/x-raw; image/jpeg; video/x-h264");
  g_autoptr (GstCaps) modes =
      gst_caps_normalize (gst_caps_intersect_full (usable, offered, GST_CAPS_INTERSECT_FIRST));
  GstCaps *best = NULL;
  double least = INFINITY;

  width = is_asked ? width : USUAL_WIDTH;
  height = is_asked ? height : USUAL_HEIGHT;
  for (guint i = 0; i < gst_caps_get_size (modes); i++) {
    g_autoptr (GstCaps) caps = gst_caps_copy_nth (modes, i);
    GstStructure *mode = gst_caps_get_structure (caps, 0);

    gst_structure_fixate_field_nearest_int (mode, "width", width);
    gst_structure_fixate_field_nearest_int (mode, "height", height);
    if (gst_structure_has_field (mode, "framerate"))
      gst_structure_fixate_field_nearest_fraction (mode, "framerate", USUAL_RATE, 1);
    gst_structure_fixate (mode);

    double cost = find_cost (mode, width, height, is_asked) + mode_is_grey (mode);
    if (cost < least) {
      least = cost;
      gst_caps_replace (&best, caps);
    }
  }
  return best;
}
