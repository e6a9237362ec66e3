/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Watches a stream, tells its cuts, and moves the newest map along with the picture. */

#pragma once

#include "bokehmap/thumbnail.h"
#include "map/motion.h"

G_BEGIN_DECLS

/* Empty when zeroed. */
typedef struct {
  GstBokehThumbnail *thumbnail;
  const GstBokehRaster *rgb;         /* of the newest frame */
  GstBokehRaster brightness, marked; /* Of the newest frame, and of the one that was marked. */
  BokehMotion *motion;
  BokehFlow to_map, to_mark; /* from the newest frame */
  GstBokehRaster map, moved; /* the first is empty if there is none */
} GstBokehCompensation;

/* Takes the next frame, and says whether it `follows_on` from the one before. If not, there is no
 * map any more. */
gboolean gst_bokeh_compensation_watch (GstBokehCompensation *self, const GstBokehFraming *framing,
    GstBuffer *frame, gboolean *follows_on, GError **error);

/* The next map will be that of the newest frame. */
gboolean gst_bokeh_compensation_mark (GstBokehCompensation *self, GError **error);

/* The share of the picture that has changed since it was marked. */
double gst_bokeh_compensation_measure_change (const GstBokehCompensation *self);

gboolean gst_bokeh_compensation_load (
    GstBokehCompensation *self, const GstBokehRaster *map, GError **error);

/* The map on the newest frame; there must be one. The caller owns its buffer. */
GstBokehMetaMap gst_bokeh_compensation_deliver (
    GstBokehCompensation *self, const GstBokehFraming *framing, GError **error);

/* Must come before the framing changes. */
void gst_bokeh_compensation_clear (GstBokehCompensation *self);

G_END_DECLS
