/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "bokehmap/inference/crop.h"

#include <math.h>

BokehBox
gst_bokeh_square_around (float x, float y, float side, float aspect)
{
  float width = MIN (side / aspect, 1), height = MIN (side, 1),
        left = CLAMP (x - width / 2, 0, 1 - width), top = CLAMP (y - height / 2, 0, 1 - height);

  return (BokehBox){ left, top, left + width, top + height };
}

void
gst_bokeh_crop_aim (GstBokehCrop *self, BokehBox wanted)
{
  gst_bokeh_crop_clear (self);
  self->wanted = wanted;
}

void
gst_bokeh_crop_clear (GstBokehCrop *self)
{
  g_clear_pointer (&self->thumbnail, gst_bokeh_thumbnail_free);
}

GstBokehRaster *
gst_bokeh_crop_run (GstBokehCrop *self, const GstBokehNetworkInput *input, GError **error)
{
  if (!self->thumbnail) {
    self->box = self->wanted;
    self->thumbnail = gst_bokeh_thumbnail_new (input->framing, input->size, &self->box, error);
  }

  const GstBokehRaster *rgb =
      self->thumbnail ? gst_bokeh_thumbnail_take (self->thumbnail, input->frame, error) : NULL;
  return rgb ? gst_bokeh_network_run (
             input->network, rgb, &input->scale, input->is_share, input->cancellable, error)
             : NULL;
}

GstVideoRectangle
gst_bokeh_crop_locate (const GstBokehCrop *self, GstBokehSize mask)
{
  const float width = (float) mask.width, height = (float) mask.height;
  const int left = (int) lroundf (self->box.left * width),
            top = (int) lroundf (self->box.top * height);

  return (GstVideoRectangle){ .x = left,
    .y = top,
    .w = (int) MIN (lroundf (self->box.right * width), mask.width) - left,
    .h = (int) MIN (lroundf (self->box.bottom * height), mask.height) - top };
}

void
gst_bokeh_crop_paste (const GstBokehCrop *self, const GstBokehRaster *mask,
    const GstBokehRaster *seen, gboolean replaces)
{
  const BokehPlane from = gst_bokeh_raster_as_plane (seen, 1),
                   to = gst_bokeh_raster_as_plane (mask, 1);
  const GstVideoRectangle place = gst_bokeh_crop_locate (self, mask->size);
  const float left = self->box.left * (float) to.width, top = self->box.top * (float) to.height,
              across = (float) from.width / (self->box.right * (float) to.width - left),
              down = (float) from.height / (self->box.bottom * (float) to.height - top);

  for (int y = place.y; y < place.y + place.h; y++) {
    float *row = bokeh_plane_row (&to, y);

    for (int x = place.x; x < place.x + place.w; x++) {
      float value = bokeh_plane_read (
          &from, ((float) x + 0.5F - left) * across - 0.5F, ((float) y + 0.5F - top) * down - 0.5F);

      row[x] = replaces ? value : MAX (row[x], value);
    }
  }
}
