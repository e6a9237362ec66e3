/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "bokehmap/raster.h"

gboolean
gst_bokeh_raster_resize (GstBokehRaster *raster, GstBokehSize size, int n_channels, GError **error)
{
  if (!raster->values || !gst_bokeh_size_is_equal (raster->size, size)) {
    g_free (raster->values);
    *raster =
        (GstBokehRaster){ size, g_try_new (float, n_channels *gst_bokeh_size_get_area (size)) };
  }
  if (!raster->values)
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NO_SPACE_LEFT,
        "Not enough memory for a %dx%d map", size.width, size.height);
  return raster->values != NULL;
}

void
gst_bokeh_raster_clear (GstBokehRaster *raster)
{
  g_clear_pointer (&raster->values, g_free);
}

gboolean
gst_bokeh_raster_copy (
    GstBokehRaster *copy, const GstBokehRaster *raster, int n_channels, GError **error)
{
  if (!gst_bokeh_raster_resize (copy, raster->size, n_channels, error))
    return FALSE;
  memcpy (copy->values, raster->values,
      n_channels * gst_bokeh_size_get_area (raster->size) * sizeof (float));
  return TRUE;
}
