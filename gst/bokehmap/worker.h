/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Runs inference on one frame at a time: at once, or on a thread beside a live stream. All calls
 * come from the streaming thread, or while there is none. */

#pragma once

#include "bokehmap/inference/inference.h"

G_BEGIN_DECLS

typedef enum {
  GST_BOKEH_WORKER_IDLE,
  GST_BOKEH_WORKER_BUSY, /* Its thread has the request, and sets the state back when it is done. */
  GST_BOKEH_WORKER_STOPPING, /* Its thread is to end. */
} GstBokehWorkerState;

/* One frame for the worker, and what came of it. */
typedef struct {
  GstBokehInputFrame source;
  /* If `has_new_settings` is set, this model is loaded first. */
  GstBokehModelSettings settings;
  gboolean has_new_settings;

  /* A map was made. It is in the inference's temporal filter. */
  gboolean has_map;
  /* This may come with a map, if a new model failed and the old one ran. */
  GError *error;
} GstBokehRequest;

typedef struct {
  /* Nobody else touches these two while it is busy. */
  GstBokehInference inference;
  GstBokehRequest request;

  GThread *thread;
  GMutex lock;
  GCond changed;
  GstBokehWorkerState state; /* It is under the lock. */
} GstBokehWorker;

void gst_bokeh_worker_init (GstBokehWorker *self);
void gst_bokeh_worker_clear (GstBokehWorker *self);

gboolean gst_bokeh_worker_is_busy (GstBokehWorker *self);

/* Does the request, which has a reference to its frame. If that is live, it returns at once. */
gboolean gst_bokeh_worker_start (GstBokehWorker *self, GError **error);

/* Waits for the request, and ends the thread. */
void gst_bokeh_worker_stop (GstBokehWorker *self);

G_END_DECLS
