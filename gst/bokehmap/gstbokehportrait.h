/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

#define GST_TYPE_BOKEH_PORTRAIT (gst_bokeh_portrait_get_type ())
G_DECLARE_FINAL_TYPE (GstBokehPortrait, gst_bokeh_portrait, GST, BOKEH_PORTRAIT, GstBin)

GST_ELEMENT_REGISTER_DECLARE (bokehportrait)

G_END_DECLS
