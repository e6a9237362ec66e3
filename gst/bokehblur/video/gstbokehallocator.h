/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* System memory that reports failure, where GStreamer's own allocator would abort. */

#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

#define GST_TYPE_BOKEH_ALLOCATOR (gst_bokeh_allocator_get_type ())
G_DECLARE_FINAL_TYPE (GstBokehAllocator, gst_bokeh_allocator, GST, BOKEH_ALLOCATOR, GstAllocator)

/* Makes it the allocator of an answered allocation query, unless downstream has a special one. */
void gst_bokeh_allocator_offer (GstQuery *query);

G_END_DECLS
