/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/video/gstvideofilter.h>

G_BEGIN_DECLS

#define GST_TYPE_BOKEH_MAPPER (gst_bokeh_mapper_get_type ())
G_DECLARE_FINAL_TYPE (GstBokehMapper, gst_bokeh_mapper, GST, BOKEH_MAPPER, GstVideoFilter)

GST_ELEMENT_REGISTER_DECLARE (bokehmap)

G_END_DECLS
