/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* An aperture as a grid of weights. */

#pragma once

#include "base/arena.h"

/* The weight at (dx, dy) is what a sample that far from a result gives to it: the shape that a
 * point of light takes, turned by 180 degrees. */
typedef struct {
  int reach_x, reach_y; /* These are the largest |dx| and |dy|. */
  double *weights;
} BokehRaster;

typedef struct {
  double x, y;
} BokehPoint;

static inline gsize
bokeh_raster_size (const BokehRaster *raster)
{
  return (gsize) (2 * raster->reach_x + 1) * (2 * raster->reach_y + 1);
}

static inline double *
bokeh_raster_at (const BokehRaster *raster, int dx, int dy)
{
  return raster->weights + (gssize) (dy + raster->reach_y) * (2 * raster->reach_x + 1) + dx
      + raster->reach_x;
}

/* Fills it with zeros, with room for a shape that extends that many samples from the centre. It
 * returns FALSE if memory runs out. */
gboolean bokeh_raster_init (
    BokehRaster *raster, BokehArena *arena, double extent_x, double extent_y);

/* Outlines are drawn edge by edge, clockwise on screen for a shape and anticlockwise for a hole.
 * bokeh_raster_fill() then leaves in each cell exactly the area that they cover. */
void bokeh_raster_add_edge (BokehRaster *raster, BokehPoint from, BokehPoint to);
void bokeh_raster_fill (BokehRaster *raster);

/* Scales the weights to a total of 1. If they have none, as when a tiny shape is dark at the only
 * sample that it covers, the centre gets it all. */
void bokeh_raster_normalise (BokehRaster *raster);
