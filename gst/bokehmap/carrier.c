/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "bokehmap/carrier.h"

static gboolean
start (GstBokehCarrier *self, const GstBokehFraming *framing, GError **error)
{
  BokehGrid grid = bokeh_motion_grid (gst_bokeh_framing_get_aspect (framing));
  GstBokehSize size = { grid.x.count, grid.y.count };

  if (!self->motion && !(self->motion = g_try_new0 (BokehMotion, 1))) {
    g_set_error_literal (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NO_SPACE_LEFT,
        "Not enough memory to follow the picture");
    return FALSE;
  }
  return gst_bokeh_raster_resize (&self->brightness, size, 1, error)
      && (self->thumbnail = gst_bokeh_thumbnail_new (framing, size, &GST_BOKEH_WHOLE_BOX, error));
}

gboolean
gst_bokeh_carrier_watch (GstBokehCarrier *self, const GstBokehFraming *framing, GstBuffer *frame,
    gboolean must_carry, gboolean *follows_on, GError **error)
{
  BokehFlow step;

  if ((!self->thumbnail && !start (self, framing, error))
      || !(self->rgb = gst_bokeh_thumbnail_take (self->thumbnail, frame, error)))
    return FALSE;

  const float *rgb = self->rgb->values;
  BokehPlane brightness = gst_bokeh_raster_as_plane (&self->brightness, 1);
  for (gsize i = 0; i < gst_bokeh_size_get_area (self->brightness.size); i++, rgb += 3)
    brightness.samples[i] = 0.3F * rgb[0] + 0.5F * rgb[1] + 0.2F * rgb[2];
  bokeh_motion_take (self->motion, &brightness);
  *follows_on =
      must_carry ? bokeh_motion_find (self->motion, &step) : bokeh_motion_follows_on (self->motion);
  if (!*follows_on) {
    gst_bokeh_raster_clear (&self->map);
  } else if (must_carry) {
    bokeh_flow_extend (&self->to_map, &step);
    bokeh_flow_extend (&self->to_mark, &step);
  }
  return TRUE;
}

void
gst_bokeh_carrier_mark (GstBokehCarrier *self)
{
  self->to_mark = (BokehFlow){ 0 };
}

gboolean
gst_bokeh_carrier_load (GstBokehCarrier *self, const GstBokehRaster *map, GError **error)
{
  self->to_map = self->to_mark;
  return gst_bokeh_raster_copy (&self->map, map, 1, error);
}

GstBokehMetaMap
gst_bokeh_carrier_deliver (GstBokehCarrier *self, const GstBokehFraming *framing, GError **error)
{
  float black[4] = { 0 };

  if (!self->map.values)
    return gst_bokeh_framing_pack_map (framing, &(GstBokehRaster){ { 2, 2 }, black }, error);
  if (self->to_map.width == 0)
    return gst_bokeh_framing_pack_map (framing, &self->map, error);
  if (!gst_bokeh_raster_resize (&self->moved, self->map.size, 1, error))
    return (GstBokehMetaMap){ 0 };

  BokehPlane map = gst_bokeh_raster_as_plane (&self->map, 1),
             moved = gst_bokeh_raster_as_plane (&self->moved, 1);
  bokeh_flow_carry (&self->to_map, &moved, &map);
  return gst_bokeh_framing_pack_map (framing, &self->moved, error);
}

void
gst_bokeh_carrier_clear (GstBokehCarrier *self)
{
  g_clear_pointer (&self->thumbnail, gst_bokeh_thumbnail_free);
  g_clear_pointer (&self->motion, g_free);
  gst_bokeh_raster_clear (&self->brightness);
  gst_bokeh_raster_clear (&self->map);
  gst_bokeh_raster_clear (&self->moved);
}
