/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Runs a finder on one frame at a time: at once, or on a thread beside a live stream. All calls are
 * the streaming thread's, or come while there is none. */

#pragma once

#include "bokehmap/finder.h"

G_BEGIN_DECLS

typedef struct {
  GstBokehShot shot;
  GstBokehChoice choice; /* counts if it is new */
  gboolean has_new_choice;

  gboolean has_map; /* which is the finder's */
  GError *error;
} GstBokehTask;

typedef struct {
  /* Nobody else touches these two while it is busy. */
  GstBokehFinder finder;
  GstBokehTask task;

  GThread *thread;
  GMutex lock;
  GCond changed;
  gboolean is_busy, is_leaving; /* under the lock */
} GstBokehRunner;

void gst_bokeh_runner_init (GstBokehRunner *self);
void gst_bokeh_runner_clear (GstBokehRunner *self);

gboolean gst_bokeh_runner_is_busy (GstBokehRunner *self);

/* Does the task, which has a reference to its frame. If that is live, it returns at once. */
gboolean gst_bokeh_runner_start (GstBokehRunner *self, GError **error);

/* Waits for the task, and ends the thread. */
void gst_bokeh_runner_stop (GstBokehRunner *self);

G_END_DECLS
