/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Small pictures and maps of floats. */

#pragma once

#include "base/rows.h"
#include "common/gstbokehpreprocessing.h"

#include <gst/gst.h>

G_BEGIN_DECLS

/* Rows without padding, of the width times the number of channels. Empty when zeroed. */
typedef struct {
  GstBokehSize size;
  float *values;
} GstBokehRaster;

/* Gives `raster` this size, with any values if that is new. */
gboolean gst_bokeh_raster_resize (
    GstBokehRaster *raster, GstBokehSize size, int n_channels, GError **error);
gboolean gst_bokeh_raster_copy (
    GstBokehRaster *copy, const GstBokehRaster *raster, int n_channels, GError **error);
void gst_bokeh_raster_clear (GstBokehRaster *raster);

static inline gsize
gst_bokeh_size_get_area (GstBokehSize size)
{
  return (gsize) size.width * size.height;
}

/* For a raster of one channel. */
static inline void
gst_bokeh_raster_zero (const GstBokehRaster *raster)
{
  g_assert (raster->values);
  memset (raster->values, 0, gst_bokeh_size_get_area (raster->size) * sizeof (float));
}

static inline gboolean
gst_bokeh_size_is_equal (GstBokehSize a, GstBokehSize b)
{
  return a.width == b.width && a.height == b.height;
}

static inline BokehPlane
gst_bokeh_raster_as_plane (const GstBokehRaster *raster, int n_channels)
{
  int width = raster->size.width * n_channels;

  return (BokehPlane){ raster->values, width, width, raster->size.height };
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (GstBokehRaster, gst_bokeh_raster_clear)

G_END_DECLS
