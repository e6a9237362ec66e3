/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* An ONNX model with one RGB picture as its input and one map as its output. */

#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

/* Editors store these values: never renumber one. */
typedef enum {
  GST_BOKEH_INPUT_UNIT = 0,
  GST_BOKEH_INPUT_BYTES = 1,
  GST_BOKEH_INPUT_IMAGENET = 2,
  GST_BOKEH_INPUT_SIGNED = 3,
} GstBokehModelInput;

typedef struct {
  int width, height;
} GstBokehSize;

/* Rows without padding, of the width times the number of channels. */
typedef struct {
  GstBokehSize size;
  float *values;
} GstBokehRaster;

typedef struct GstBokehNetwork GstBokehNetwork;

/* Every error names the file. */
GstBokehNetwork *gst_bokeh_network_open (const char *path, guint n_threads, GError **error);
void gst_bokeh_network_free (GstBokehNetwork *self);

/* The size to give it a picture in, whose width over height is `aspect`. */
GstBokehSize gst_bokeh_network_get_size (const GstBokehNetwork *self, double aspect);

/* `rgb` is from 0 to 1. The map is the network's until the next run, and may hold any floats. */
gboolean gst_bokeh_network_run (GstBokehNetwork *self, const GstBokehRaster *rgb,
    GstBokehModelInput scale, GstBokehRaster *map, GError **error);

/* Gives `raster` this size, with any values if that is new. */
gboolean gst_bokeh_raster_resize (
    GstBokehRaster *raster, GstBokehSize size, int n_channels, GError **error);
void gst_bokeh_raster_clear (GstBokehRaster *raster);

static inline gboolean
gst_bokeh_size_is_equal (GstBokehSize a, GstBokehSize b)
{
  return a.width == b.width && a.height == b.height;
}

G_END_DECLS
