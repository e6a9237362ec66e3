/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The element's properties. */

#pragma once

#include "bokehmap/inference/inference.h"

G_BEGIN_DECLS

typedef struct {
  GstBokehModelSettings settings;
  gboolean has_new_settings; /* The model is to be loaded again. */
  gboolean enabled;
  guint interval;
  double smoothing;
  GstBokehPeople people;
} GstBokehMapProperties;

#define GST_BOKEH_MAP_DEFAULTS                                                                     \
  ((GstBokehMapProperties){ .settings = { .input = GST_BOKEH_INPUT_AUTO, .n_threads = 1 },         \
      .has_new_settings = TRUE,                                                                    \
      .enabled = TRUE,                                                                             \
      .interval = 1,                                                                               \
      .smoothing = 0.7 })

void gst_bokeh_map_properties_install (GObjectClass *klass);
void gst_bokeh_map_properties_set (GstBokehMapProperties *self, guint id, const GValue *value);
void gst_bokeh_map_properties_get (const GstBokehMapProperties *self, guint id, GValue *value);

G_END_DECLS
