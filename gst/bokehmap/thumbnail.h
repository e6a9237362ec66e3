/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The way to and from a network: a frame made small, RGB and upright, and a map turned back. */

#pragma once

#include "bokehmap/raster.h"
#include "common/gstbokehmeta.h"
#include "map/blobs.h"

#include <gst/video/video.h>

G_BEGIN_DECLS

typedef struct GstBokehThumbnail GstBokehThumbnail;

/* Frames, and how they are shown. */
typedef struct {
  GstVideoInfo info;
  GstVideoOrientationMethod orientation;
} GstBokehFraming;

#define GST_BOKEH_WHOLE_BOX ((BokehBox){ 0, 0, 1, 1 })

/* Width over height, when upright. */
double gst_bokeh_framing_get_aspect (const GstBokehFraming *framing);

/* Of the part `box` of the upright picture, which it moves onto whole samples. */
GstBokehThumbnail *gst_bokeh_thumbnail_new (
    const GstBokehFraming *framing, GstBokehSize size, BokehBox *box, GError **error);
void gst_bokeh_thumbnail_free (GstBokehThumbnail *self);

/* The result is the thumbnail's until the next call. */
const GstBokehRaster *gst_bokeh_thumbnail_take (
    GstBokehThumbnail *self, GstBuffer *buffer, GError **error);

/* An upright map from 0 to 1 as the meta holds it. The caller owns its buffer. */
GstBokehMetaMap gst_bokeh_framing_pack_map (
    const GstBokehFraming *framing, const GstBokehRaster *map, GError **error);

G_END_DECLS
