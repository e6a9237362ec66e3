/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The way to and from a network: a frame made small, RGB and upright, and a map turned back. */

#pragma once

#include "bokehmap/network.h"

#include <gst/video/video.h>

G_BEGIN_DECLS

typedef struct GstBokehThumbnail GstBokehThumbnail;

/* For frames that are shown in that orientation. */
GstBokehThumbnail *gst_bokeh_thumbnail_new (const GstVideoInfo *info,
    GstVideoOrientationMethod orientation, const GstBokehNetwork *network, GError **error);
void gst_bokeh_thumbnail_free (GstBokehThumbnail *self);

/* The result is the thumbnail's until the next call. */
const GstBokehRaster *gst_bokeh_thumbnail_take (
    GstBokehThumbnail *self, GstBuffer *buffer, GError **error);

/* An upright map from 0 to 1 as the meta holds it, and its size there. */
GstBuffer *gst_bokeh_thumbnail_pack_map (
    const GstBokehThumbnail *self, const GstBokehRaster *map, GstBokehSize *size, GError **error);

G_END_DECLS
