/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/video/gstvideofilter.h>

G_BEGIN_DECLS

#define GST_TYPE_BOKEH_BLUR (gst_bokeh_blur_get_type ())
G_DECLARE_FINAL_TYPE (GstBokehBlur, gst_bokeh_blur, GST, BOKEH_BLUR, GstVideoFilter)

GST_ELEMENT_REGISTER_DECLARE (bokehblur);

G_END_DECLS
