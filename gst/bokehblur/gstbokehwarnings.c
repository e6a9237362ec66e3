/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "bokehblur/gstbokehwarnings.h"

#include "bokehblur/gstbokehproperties.h"
#include "common/gstbokehorientation.h"

/* A picture and its map side by side are twice as wide. */
#define SUSPICIOUS_STRETCH 1.9

char *
gst_bokeh_warning_about_method (const BokehSettings *settings)
{
  const char *method = gst_bokeh_method_nick (settings->method);

  switch (bokeh_settings_find_fallback (settings)) {
    case BOKEH_FALLBACK_SHAPE:
      return g_strdup_printf ("Method \"%s\" cannot make kernel \"%s\"; using \"auto\"", method,
          gst_bokeh_shape_nick (settings->shape));
    case BOKEH_FALLBACK_MAP:
      return g_strdup_printf ("Method \"%s\" cannot work with a depth map; using \"auto\"", method);
    case BOKEH_FALLBACK_CAT_EYE:
      return g_strdup_printf ("Method \"%s\" cannot make cat's eyes; using \"auto\"", method);
    default:
      return NULL;
  }
}

char *
gst_bokeh_warning_about_alpha (const BokehSettings *settings, const GstVideoInfo *video)
{
  if (settings->depth_source != BOKEH_SOURCE_ALPHA || GST_VIDEO_INFO_N_COMPONENTS (video) == 4)
    return NULL;
  return g_strdup_printf ("The depth source is \"alpha\", but %s has none; using an all-white map",
      GST_VIDEO_INFO_NAME (video));
}

char *
gst_bokeh_warning_about_aspect (const GstVideoInfo *map, BokehTurn turn, const GstVideoInfo *video)
{
  double shape = turn.transposes ? 1 / gst_bokeh_aspect_of (map) : gst_bokeh_aspect_of (map),
         frame = gst_bokeh_aspect_of (video);
  const char *warning = gst_bokeh_aspects_are_crossed (shape, frame)
      ? "may be on its side; turn it with videoflip, or tag it with image-orientation"
      : MAX (shape / frame, frame / shape) >= SUSPICIOUS_STRETCH
      ? "may have a picture beside or above it; cut that off with videocrop"
      : NULL;

  if (!warning || map->width == map->height)
    return NULL;
  return g_strdup_printf ("The map is %dx%d and the video is %dx%d, so the map %s", map->width,
      map->height, video->width, video->height, warning);
}

char *
gst_bokeh_warning_about_values (const BokehMapReading *reading, const GstVideoInfo *map)
{
  char white[G_ASCII_DTOSTR_BUF_SIZE];

  g_ascii_formatd (white, sizeof white, "%.3g", MAX (reading->largest, 1e-5));
  switch (reading->warning) {
    case BOKEH_MAP_WARNING_COLOURS:
      return g_strdup_printf (
          "The map's colours are no known colormap, so its %s is used; name the colormap "
          "with depth-encoding, or set depth-encoding=grey if that is right",
          GST_VIDEO_INFO_IS_RGB (map) ? "green" : "luma");
    case BOKEH_MAP_WARNING_NO_SUCH_ENCODING:
      return g_strdup_printf (
          "A map in %s cannot hold what depth-encoding says, so it is read as grey; "
          "set depth-encoding=auto",
          GST_VIDEO_INFO_NAME (map));
    case BOKEH_MAP_WARNING_NARROW_RANGE:
      return g_strdup_printf (
          "The 16-bit map uses only a small part of its range; set depth-white=%s, "
          "or depth-mode=distance if it holds millimetres",
          white);
    case BOKEH_MAP_WARNING_ZERO_AND_ONE:
      return g_strdup_printf (
          "The mask holds only 0 and 1, which are both black; set depth-white=%s", white);
    default:
      return NULL;
  }
}
