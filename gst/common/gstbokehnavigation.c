/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "common/gstbokehnavigation.h"

#include <gst/video/video.h>

gboolean
gst_bokeh_navigation_parse_click (GstEvent *event, GstPad *pad, double *x, double *y)
{
  if (GST_EVENT_TYPE (event) != GST_EVENT_NAVIGATION)
    return FALSE;

  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);
  GstNavigationEventType type = gst_navigation_event_get_type (event);
  int button = type == GST_NAVIGATION_EVENT_TOUCH_DOWN;
  GstVideoInfo info;

  if (type == GST_NAVIGATION_EVENT_MOUSE_BUTTON_PRESS)
    gst_navigation_event_parse_mouse_button_event (event, &button, NULL, NULL);
  if (button != 1 || !caps || !gst_video_info_from_caps (&info, caps)
      || !gst_navigation_event_get_coordinates (event, x, y))
    return FALSE;
  *x /= info.width;
  *y /= info.height;
  return *x >= 0 && *x <= 1 && *y >= 0 && *y <= 1;
}
