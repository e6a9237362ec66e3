/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/effect/viewer.h"

#include "command/base/elements.h"
#include "command/base/error.h"

GstElement *
viewer_get_element (Viewer *self)
{
  if (!self->element)
    self->element = element_new (
        "bokehblur", NULL, "view", "depth", "depth-refine", "false", "qos", "false", NULL);
  return self->element;
}

void
viewer_clear (Viewer *self)
{
  g_clear_pointer (&self->filter, filter_free);
  element_clear (&self->element);
}

GstSample *
viewer_new_canvas (int width, int height, GError **error)
{
  GstVideoInfo info;

  if (!sample_set_format (&info, SAMPLE_GRAY16, width, height, "A map", error))
    return NULL;
  info.colorimetry.range = GST_VIDEO_COLOR_RANGE_0_255;

  gpointer black = g_try_malloc0 (info.size);
  if (!black)
    return FAIL_NULL (error, "Not enough memory for a %dx%d map.", width, height);
  return sample_new (gst_buffer_new_wrapped (black, info.size), &info);
}

/* The blur that makes the result gives the same warnings. */
static gboolean
is_no_error (GstMessage *message)
{
  return GST_MESSAGE_TYPE (message) != GST_MESSAGE_ERROR;
}

GstSample *
viewer_draw (Viewer *self, GstSample *canvas, GstSample *map, GError **error)
{
  GstSample *drawn = NULL;

  if (!self->filter)
    self->filter = filter_new (viewer_get_element (self),
        &(FilterOptions){ .subject = "The map", .ignores = is_no_error }, error);
  if (!self->filter || (map && !filter_push_map (self->filter, map, error)))
    return NULL;
  return filter_push (self->filter, canvas, &drawn, error) ? drawn : NULL;
}
