/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* An ONNX model with one RGB picture as its input and a map as its first output. */

#pragma once

#include "bokehmap/raster.h"

G_BEGIN_DECLS

typedef struct GstBokehNetwork GstBokehNetwork;

/* Lets another thread end a run, so that stopping a stream does not wait for a slow network. */
typedef struct GstBokehCancellable GstBokehCancellable;

GstBokehCancellable *gst_bokeh_cancellable_new (void);
void gst_bokeh_cancellable_free (GstBokehCancellable *self);
/* While it is set, the run in progress and every later one fail. */
void gst_bokeh_cancellable_set (GstBokehCancellable *self, gboolean is_cancelled);
gboolean gst_bokeh_cancellable_is_set (GstBokehCancellable *self);

/* Every error names the file. */
GstBokehNetwork *gst_bokeh_network_open (const char *path, guint n_threads, GError **error);
void gst_bokeh_network_free (GstBokehNetwork *self);

/* Gives the size `free`, but for any side that the model fixes. */
GstBokehSize gst_bokeh_network_get_size (const GstBokehNetwork *self, GstBokehSize free);

/* Tells whether its input is bytes, which need no scale. */
gboolean gst_bokeh_network_takes_bytes (const GstBokehNetwork *self);

/* `rgb` is from 0 to 1. The map is the network's until the next run, and may hold any floats. If it
 * `is_share`, logits become shares. */
GstBokehRaster *gst_bokeh_network_run (GstBokehNetwork *self, const GstBokehRaster *rgb,
    const GstBokehScale *scale, gboolean is_share, GstBokehCancellable *cancellable,
    GError **error);

G_END_DECLS
