/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The way to and from a network: a frame made small, RGB and upright, and a map turned back. */

#pragma once

#include "bokehmap/raster.h"
#include "common/gstbokehmeta.h"
#include "map/blobs.h"

#include <gst/video/video.h>

G_BEGIN_DECLS

typedef struct GstBokehThumbnail GstBokehThumbnail;

/* The format of the frames, and how they are turned on screen. */
typedef struct {
  GstVideoInfo info;
  GstVideoOrientationMethod orientation;
} GstBokehFraming;

#define GST_BOKEH_WHOLE_BOX ((BokehBox){ 0, 0, 1, 1 })

/* Gives the width over the height of the upright picture. */
double gst_bokeh_framing_get_aspect (const GstBokehFraming *framing);

/* Prepares to scale the part `box` of the upright picture to `size`. It moves the box onto whole
 * samples. */
GstBokehThumbnail *gst_bokeh_thumbnail_new (
    const GstBokehFraming *framing, GstBokehSize size, BokehBox *box, GError **error);
void gst_bokeh_thumbnail_free (GstBokehThumbnail *self);

/* Gives RGB from 0 to 1, with anything transparent laid over grey. The result is the thumbnail's
 * until the next call. */
const GstBokehRaster *gst_bokeh_thumbnail_take (
    GstBokehThumbnail *self, GstBuffer *buffer, GError **error);

/* Turns an upright map from 0 to 1 into what the meta holds. The caller owns its buffer. */
GstBokehMetaMap gst_bokeh_framing_pack_map (
    const GstBokehFraming *framing, const GstBokehRaster *map, GError **error);

G_END_DECLS
