/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The shape that a point of light takes. */

#pragma once

#include "aperture/raster.h"

typedef struct {
  const BokehSettings *settings; /* for the shape and its properties, except `aspect` */
  double radius_x, radius_y;     /* in samples of the grid that is blurred */
} BokehAperture;

/* These have no rim, and are drawn from phased Gaussians. */
static inline gboolean
bokeh_shape_is_phased (BokehShape shape)
{
  return shape == BOKEH_SHAPE_SOFT_DISC || shape == BOKEH_SHAPE_GAUSSIAN
      || shape == BOKEH_SHAPE_AIRY;
}

/* These are sums of phased Gaussians, which ripple around zero outside the shape. */
static inline gboolean
bokeh_shape_has_negative_lobes (BokehShape shape)
{
  return shape == BOKEH_SHAPE_SOFT_DISC || shape == BOKEH_SHAPE_AIRY;
}

/* The radii from the centre within which all its light lies. */
double bokeh_aperture_extent (const BokehSettings *settings);

/* Fails, with the cause, if the settings describe no shape. */
gboolean bokeh_aperture_check (const BokehSettings *settings, GError **error);

/* The brightness of the `profile` shape at `x` radii from the centre, without its rim. */
double bokeh_profile_at (GBytes *profile, double x);

/* Any shape with a rim: that is, not one defined by phased Gaussians. FALSE if memory runs out. */
gboolean bokeh_aperture_draw (
    const BokehAperture *aperture, BokehArena *arena, BokehRaster *raster);
