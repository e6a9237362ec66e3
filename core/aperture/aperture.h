/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The shape that a point of light takes. */

#pragma once

#include "aperture/raster.h"

typedef struct {
  /* They give the shape and its properties, except `aspect`. */
  const BokehSettings *settings;
  /* These are in samples of the grid that is blurred. */
  double radius_x, radius_y;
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

/* Gives the distance from the centre, in radii, within which all of the shape's light lies. */
double bokeh_aperture_extent (const BokehSettings *settings);

/* Fails, with the cause, if the settings describe no shape. */
gboolean bokeh_aperture_check (const BokehSettings *settings, GError **error);

/* The brightness of the `profile` shape at `x` radii from the centre, without its rim. */
double bokeh_profile_at (GBytes *profile, double x);

/* Draws any shape that has a rim, and so is not made of phased Gaussians. It returns FALSE if
 * memory runs out. */
gboolean bokeh_aperture_draw (
    const BokehAperture *aperture, BokehArena *arena, BokehRaster *raster);
