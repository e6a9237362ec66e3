/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Motion compensation. A network's map is some frames old when it arrives, so this follows the
 * picture's optical flow and warps the map onto the newest frame. It also detects cuts. */

#pragma once

#include "bokehmap/thumbnail.h"
#include "map/motion.h"

G_BEGIN_DECLS

/* All zeros is a valid start. */
typedef struct {
  GstBokehThumbnail *thumbnail;
  const GstBokehRaster *rgb; /* This is the thumbnail of the newest frame. */
  GstBokehRaster brightness; /* This is its luma. */
  GstBokehRaster marked;     /* This is the luma of the frame that was marked. */
  BokehMotion *motion;
  /* This flow leads from the newest frame to the one that `map` was made of. */
  BokehFlow to_map;
  /* This one leads to the frame that was marked, whose map is still to come. */
  BokehFlow to_mark;
  /* This is the network's newest map, and is empty if there is none. */
  GstBokehRaster map;
  GstBokehRaster moved; /* This is room for the warped map. */
} GstBokehCompensation;

/* Takes the next frame, and says whether it `follows_on` from the one before. If not, there is no
 * map any more. */
gboolean gst_bokeh_compensation_watch (GstBokehCompensation *self, const GstBokehFraming *framing,
    GstBuffer *frame, gboolean *follows_on, GError **error);

/* Notes that the network is about to see the newest frame, so that the flow back to it is kept. */
gboolean gst_bokeh_compensation_mark (GstBokehCompensation *self, GError **error);

/* Gives the share of the picture that has changed since it was marked. */
double gst_bokeh_compensation_measure_change (const GstBokehCompensation *self);

/* Takes the map of the frame that was marked. */
gboolean gst_bokeh_compensation_load (
    GstBokehCompensation *self, const GstBokehRaster *map, GError **error);

/* Gives the map, warped onto the newest frame. There must be one. The caller owns the buffer. */
GstBokehMetaMap gst_bokeh_compensation_deliver (
    GstBokehCompensation *self, const GstBokehFraming *framing, GError **error);

/* Forgets everything. It must be called before the framing changes. */
void gst_bokeh_compensation_clear (GstBokehCompensation *self);

G_END_DECLS
