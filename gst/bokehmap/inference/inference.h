/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Finds the map of a frame with a model. It serves one thread at a time. */

#pragma once

#include "bokehmap/inference/crops.h"
#include "bokehmap/inference/temporal.h"

G_BEGIN_DECLS

/* As the properties. */
typedef struct {
  char *location; /* owned */
  GstBokehModelKind kind;
  GstBokehModelInput input;
  guint size, n_threads;
} GstBokehModelSettings;

typedef struct {
  GstBokehModelSettings settings;
  GstBokehNetwork *network;
  GstBokehPreprocessing preprocessing;
  gboolean is_bundled; /* the person model that comes with the plugin */
} GstBokehModel;

/* Empty when zeroed. */
typedef struct {
  GstBokehModel model; /* without a network until one has worked */
  GstBokehModel next;  /* takes its place once it has made a map */
  GstBokehCrops crops;
  GstBokehTemporalFilter temporal; /* has the map */
} GstBokehInference;

typedef struct {
  GstBokehFraming framing; /* the same as before, if it follows on */
  GstBuffer *frame;
  GstBokehRaster rgb; /* a thumbnail of it */
  gboolean follows_on, is_live;
  double smoothing, seconds;
  BokehFlow flow; /* From the frame to that of the shot before. */
  GstBokehCancellable *cancellable;
} GstBokehInputFrame;

/* Tells where the plugin's file is, before any model is opened. The person model may be near it. */
void gst_bokeh_inference_set_plugin_folder (const char *folder);

/* Opens the next model. */
gboolean gst_bokeh_inference_choose (
    GstBokehInference *self, const GstBokehModelSettings *settings, GError **error);

/* A next model that fails is dropped, and the one before it stays. FALSE without an error if there
 * is no model at all. */
gboolean gst_bokeh_inference_run (
    GstBokehInference *self, const GstBokehInputFrame *source, GError **error);

/* Whether nothing says which scale the model's input has. */
gboolean gst_bokeh_inference_assumes_scale (const GstBokehInference *self);

void gst_bokeh_inference_clear (GstBokehInference *self);

G_END_DECLS
