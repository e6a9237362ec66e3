/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Turns what a network gives for each frame into a map from 0 to 1 that is steady over time. */

#pragma once

#include "bokehmap/raster.h"

G_BEGIN_DECLS

/* Editors store these values: never renumber one. */
typedef enum {
  GST_BOKEH_KIND_PERSON = 0,
  GST_BOKEH_KIND_DEPTH = 1,
  GST_BOKEH_KIND_DISTANCE = 2,
} GstBokehModelKind;

/* All zeros is a valid start. */
typedef struct {
  GstBokehRaster map; /* This is the result. */
  /* This many values of the last output were not finite, and became 0. */
  gsize n_faults;

  gboolean remembers; /* There is an earlier map to blend with. */
  /* These outputs stand for 0 and 1. For a depth they glide, so that the map does not pump. */
  double black, white;
  /* These are the picture's mean colours on a coarse grid, now and before. */
  GstBokehRaster cells[2];
  /* It says how little each cell has changed, from 0 to 1. */
  GstBokehRaster stillness;
} GstBokehTemporalFilter;

typedef struct {
  const GstBokehRaster *rgb; /* This is the whole picture, in any size. */
  GstBokehRaster output;     /* It is overwritten. */
  GstBokehModelKind kind;
  BokehInterval doubt; /* A mask is 0 below these values, and 1 above them. */
  double smoothing;
  double seconds; /* This much time has passed since the last output. */
} GstBokehNetworkOutput;

/* Brings the network's output into the range from 0 to 1, and blends it with the map before where
 * the picture is still. */
gboolean gst_bokeh_temporal_filter_take (
    GstBokehTemporalFilter *self, const GstBokehNetworkOutput *result, GError **error);
void gst_bokeh_temporal_filter_clear (GstBokehTemporalFilter *self);

G_END_DECLS
