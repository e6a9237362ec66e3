/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The properties of bokehportrait. */

#pragma once

#include "common/gstbokehenums.h"

G_BEGIN_DECLS

/* Editors store the values of these two: never renumber one. */
typedef enum {
  GST_BOKEH_LOOK_NATURAL = 0,
  GST_BOKEH_LOOK_NIGHT_LIGHTS = 1,
  GST_BOKEH_LOOK_NIGHT_STREET = 2,
  GST_BOKEH_LOOK_VINTAGE = 3,
  GST_BOKEH_LOOK_ANAMORPHIC = 4,
} GstBokehLook;

typedef enum {
  GST_BOKEH_PORTRAIT_MAP_AUTO = 0,
  GST_BOKEH_PORTRAIT_MAP_PERSON = 1,
  GST_BOKEH_PORTRAIT_MAP_DEPTH = 2,
} GstBokehPortraitMap;

typedef struct {
  double strength;
  GstBokehLook look;
  GstBokehPortraitMap map;
  BokehFocusOn focus_on;
  double focus_x, focus_y;
  BokehView view;
  BokehQuality quality;

  /* No stream has started yet, so these values may be those of a project that is being opened. */
  gboolean may_be_loading;
  guint given; /* This has a bit for the id of each property that has been set. */
} GstBokehControls;

#define GST_BOKEH_CONTROLS_DEFAULTS                                                                \
  ((GstBokehControls){ .strength = 0.5,                                                            \
      .focus_on = BOKEH_FOCUS_ON_SUBJECT,                                                          \
      .focus_x = 0.5,                                                                              \
      .focus_y = 0.5,                                                                              \
      .quality = BOKEH_QUALITY_GOOD,                                                               \
      .may_be_loading = TRUE })

void gst_bokeh_controls_install (GObjectClass *klass);

/* TRUE if a new focus point has changed `focus_on` too. */
gboolean gst_bokeh_controls_set (GstBokehControls *self, guint id, const GValue *value);
void gst_bokeh_controls_get (const GstBokehControls *self, guint id, GValue *value);

/* Gives the name of bokehblur's preset for a look. */
const char *gst_bokeh_look_get_preset (GstBokehLook look);

G_END_DECLS
