/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The looks that the element comes with. They are built in, so that they go wherever the plugin
 * does. */

#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

void gst_bokeh_presets_interface_init (GstPresetInterface *iface);

G_END_DECLS
