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

/* Empty when zeroed. */
typedef struct {
  GstBokehRaster map;
  gsize n_faults; /* values of the last output that were not finite, and became 0 */

  gboolean remembers;
  double black, white;     /* the outputs that stand for 0 and 1 */
  GstBokehRaster cells[2]; /* mean colours of the picture, now and before */
  GstBokehRaster stillness;
} GstBokehTemporalFilter;

typedef struct {
  const GstBokehRaster *rgb; /* the whole picture, in any size */
  GstBokehRaster output;     /* is overwritten */
  GstBokehModelKind kind;
  double smoothing;
  double seconds; /* since the one before */
} GstBokehNetworkOutput;

gboolean gst_bokeh_temporal_filter_take (
    GstBokehTemporalFilter *self, const GstBokehNetworkOutput *result, GError **error);
void gst_bokeh_temporal_filter_clear (GstBokehTemporalFilter *self);

G_END_DECLS
