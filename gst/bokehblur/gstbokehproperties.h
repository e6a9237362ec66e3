/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The element's properties, as a table over the fields that hold them. */

#pragma once

#include "bokeh.h"

#include <gst/gst.h>

G_BEGIN_DECLS

typedef struct {
  /* These own the profile, and have no aperture picture. */
  BokehSettings settings;
  char *aperture_location;
  GstClockTime depth_timeout;
  double current_focus; /* The element keeps this up to date. */
} GstBokehProperties;

void gst_bokeh_properties_install (GObjectClass *klass);

/* Fills in the defaults. */
void gst_bokeh_properties_init (GstBokehProperties *properties, GObjectClass *klass);
void gst_bokeh_properties_clear (GstBokehProperties *properties);

/* `copy` must be all zeros, or valid. */
void gst_bokeh_properties_copy (GstBokehProperties *copy, const GstBokehProperties *properties);

void gst_bokeh_properties_set (GstBokehProperties *properties, guint id, const GValue *value);
void gst_bokeh_properties_get (const GstBokehProperties *properties, guint id, GValue *value);

const char *gst_bokeh_shape_nick (BokehShape shape);
const char *gst_bokeh_method_nick (BokehMethod method);

G_END_DECLS
