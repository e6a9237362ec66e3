/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "bokehmap/compensation.h"

#include <math.h>

/* A thumbnail's pixel has changed if its brightness has by this much, which noise does not do. */
#define LEAST_CHANGE 0.04F

static gboolean
start (GstBokehCompensation *self, const GstBokehFraming *framing, GError **error)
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
gst_bokeh_compensation_watch (GstBokehCompensation *self, const GstBokehFraming *framing,
    GstBuffer *frame, gboolean *follows_on, GError **error)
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
  *follows_on = bokeh_motion_find (self->motion, &step);
  if (!*follows_on) {
    gst_bokeh_raster_clear (&self->map);
  } else {
    bokeh_flow_extend (&self->to_map, &step);
    bokeh_flow_extend (&self->to_mark, &step);
  }
  return TRUE;
}

gboolean
gst_bokeh_compensation_mark (GstBokehCompensation *self, GError **error)
{
  self->to_mark = (BokehFlow){ 0 };
  return gst_bokeh_raster_copy (&self->marked, &self->brightness, 1, error);
}

double
gst_bokeh_compensation_measure_change (const GstBokehCompensation *self)
{
  gsize area = gst_bokeh_size_get_area (self->brightness.size);
  int n_changed = 0;

  if (!self->marked.values)
    return 1;
  for (gsize i = 0; i < area; i++)
    n_changed += fabsf (self->brightness.values[i] - self->marked.values[i]) > LEAST_CHANGE;
  return n_changed / (double) area;
}

gboolean
gst_bokeh_compensation_load (GstBokehCompensation *self, const GstBokehRaster *map, GError **error)
{
  self->to_map = self->to_mark;
  return gst_bokeh_raster_copy (&self->map, map, 1, error);
}

GstBokehMetaMap
gst_bokeh_compensation_deliver (
    GstBokehCompensation *self, const GstBokehFraming *framing, GError **error)
{
  g_assert (self->map.values);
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
gst_bokeh_compensation_clear (GstBokehCompensation *self)
{
  g_clear_pointer (&self->thumbnail, gst_bokeh_thumbnail_free);
  g_clear_pointer (&self->motion, g_free);
  gst_bokeh_raster_clear (&self->brightness);
  gst_bokeh_raster_clear (&self->marked);
  gst_bokeh_raster_clear (&self->map);
  gst_bokeh_raster_clear (&self->moved);
}
