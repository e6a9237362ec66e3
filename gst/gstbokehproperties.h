/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The element's properties, as a table over the fields that hold them. */

#pragma once

#include <bokeh.h>
#include <gst/gst.h>

G_BEGIN_DECLS

void gst_bokeh_properties_install (GObjectClass *klass);

/* Fills in the defaults. */
void gst_bokeh_properties_init (BokehSettings *settings, GObjectClass *klass);

void gst_bokeh_properties_set (BokehSettings *settings, guint id, const GValue *value);
void gst_bokeh_properties_get (const BokehSettings *settings, guint id, GValue *value);

G_END_DECLS
