/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Makes the map of a frame: it loads the model, runs it on crops, selects the people, and filters
 * the result over time. It serves one thread at a time. */

#pragma once

#include "bokehmap/inference/crops.h"
#include "bokehmap/inference/selection.h"
#include "bokehmap/inference/temporal.h"

G_BEGIN_DECLS

/* The properties that choose a model and how it is fed. */
typedef struct {
  char *location; /* The settings own this text. */
  GstBokehModelKind kind;
  GstBokehModelInput input;
  guint size, n_threads;
} GstBokehModelSettings;

typedef struct {
  GstBokehModelSettings settings;
  GstBokehNetwork *network;
  GstBokehPreprocessing preprocessing;
  /* It is the person model that comes with the plugin. */
  gboolean is_bundled;
} GstBokehModel;

/* All zeros is a valid start. */
typedef struct {
  GstBokehModel model; /* It has no network until one has worked. */
  GstBokehModel next;  /* It takes that one's place once it has made a map. */
  GstBokehCrops crops;
  GstBokehSelection selection;
  GstBokehTemporalFilter temporal; /* It holds the newest map. */
} GstBokehInference;

/* A frame, and how it relates to the last one that the network saw. */
typedef struct {
  /* It is the same as before, if the frame follows on. */
  GstBokehFraming framing;
  GstBuffer *frame;
  GstBokehRaster rgb;    /* This is a thumbnail of the frame. */
  gboolean follows_on;   /* No cut or flush has come between the two. */
  gboolean is_live;      /* The stream does not wait for the map. */
  double smoothing;      /* This is the property of that name. */
  GstBokehPeople people; /* So is this. */
  double seconds;        /* This much time lies between the two. */
  BokehFlow flow;        /* It leads from this frame to that one. */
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

/* Tells whether nothing says which scale the model's input has. */
gboolean gst_bokeh_inference_assumes_scale (const GstBokehInference *self);

void gst_bokeh_inference_clear (GstBokehInference *self);

G_END_DECLS
