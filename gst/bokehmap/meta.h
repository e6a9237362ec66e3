/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "bokehmap/network.h"

G_BEGIN_DECLS

void gst_bokeh_meta_register (void);

/* Replaces any map that the writable `frame` has. */
void gst_bokeh_meta_set (GstBuffer *frame, GstBuffer *map, GstBokehSize size, gboolean is_mask);

G_END_DECLS
