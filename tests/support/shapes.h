/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Apertures the slow and obvious way. A shape is a plane of odd size: the picture of a point of
 * light at its centre. */

#pragma once

#include "support/picture.h"

/* Brightness at (x, y), in units of the radius. */
typedef double (*Brightness) (double x, double y, gconstpointer data);

/* The mean of many samples in each pixel, out to `extent` radii. */
Plane shape_covered (
    Brightness brightness, gconstpointer data, double radius_x, double radius_y, double extent);

Plane shape_disc (double radius_x, double radius_y);

/* The pixels whose centres are inside. */
Plane shape_hard_disc (double radius_x, double radius_y);

typedef struct {
  int n_corners;
  double degrees, roundness;
} Polygon;

Plane shape_polygon (Polygon polygon, double radius_x, double radius_y);

/* A function of the distance in radii, taken at each pixel's centre. */
Plane shape_round (double (*profile) (double), double radius, double extent);

/* Zero outside the plane. */
double shape_at (const Plane *shape, int dx, int dy);

/* The share of the light that one shape has where the other does not, each taken as a whole. */
double shape_misplaced (const Plane *a, const Plane *b);
