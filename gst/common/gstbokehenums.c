/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "common/gstbokehenums.h"

const GEnumValue gst_bokeh_qualities[] = {
  { BOKEH_QUALITY_FAST, "Fast: a much reduced copy, with softer rims", "fast" },
  { BOKEH_QUALITY_GOOD, "Good: for video; a map's blur is computed at a reduced size", "good" },
  { BOKEH_QUALITY_EXACT, "Exact: full resolution", "exact" },
  { BOKEH_QUALITY_FINE, "Fine: for stills; outlines are found at full size", "fine" },
  { 0, NULL, NULL },
};

const GEnumValue gst_bokeh_views[] = {
  { BOKEH_VIEW_RESULT, "The blurred picture", "result" },
  { BOKEH_VIEW_FOCUS, "Focus: near orange, sharp green, far blue", "focus" },
  { BOKEH_VIEW_DEPTH, "The map as it is used", "depth" },
  { 0, NULL, NULL },
};

const GEnumValue gst_bokeh_focus_targets[] = {
  { BOKEH_FOCUS_ON_POINT, "What is at focus-x, focus-y", "point" },
  { BOKEH_FOCUS_ON_SUBJECT, "The person that bokehmap found, or what stands out in the map",
      "subject" },
  { BOKEH_FOCUS_ON_TRACKED, "Whatever was at focus-x, focus-y when they were set", "tracked" },
  { 0, NULL, NULL },
};

GType
gst_bokeh_enum_register (const char *name, const GEnumValue *values)
{
  GType type = g_enum_register_static (name, values);

  gst_type_mark_as_plugin_api (type, 0);
  return type;
}
