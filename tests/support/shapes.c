/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "support/shapes.h"

#include <math.h>

/* A Fibonacci lattice, which is as even along an upright edge as along a slanted one. */
#define N_SAMPLES 377
#define LATTICE_STEP 233

Plane
shape_covered (
    Brightness brightness, gconstpointer data, double radius_x, double radius_y, double extent)
{
  int reach_x = (int) ceil (radius_x * extent), reach_y = (int) ceil (radius_y * extent);
  Plane shape = plane_new (2 * reach_x + 1, 2 * reach_y + 1);

  for (int y = 0; y < shape.height; y++) {
    for (int x = 0; x < shape.width; x++) {
      for (int i = 0; i < N_SAMPLES; i++) {
        double u = (i + 0.5) / N_SAMPLES - 0.5,
               v = (i * LATTICE_STEP % N_SAMPLES + 0.5) / N_SAMPLES - 0.5;

        *plane_at (&shape, x, y) +=
            brightness ((x - reach_x + u) / radius_x, (y - reach_y + v) / radius_y, data)
            / N_SAMPLES;
      }
    }
  }
  return shape;
}

/* Slice by slice, which is far more exact than sampling the area. */
Plane
shape_disc (double radius_x, double radius_y)
{
  const int n_slices = 2000;
  int reach_x = (int) ceil (radius_x), reach_y = (int) ceil (radius_y);
  Plane shape = plane_new (2 * reach_x + 1, 2 * reach_y + 1);

  for (int slice = 0; slice < n_slices * shape.width; slice++) {
    double x = ((slice + 0.5) / n_slices - 0.5 - reach_x) / radius_x;
    double half = radius_y * sqrt (MAX (1 - x * x, 0));

    for (int dy = -reach_y; dy <= reach_y; dy++)
      *plane_at (&shape, slice / n_slices, dy + reach_y) +=
          MAX (MIN (half, dy + 0.5) - MAX (-half, dy - 0.5), 0) / n_slices;
  }
  return shape;
}

Plane
shape_hard_disc (double radius_x, double radius_y)
{
  int reach_x = (int) radius_x, reach_y = (int) radius_y;
  Plane shape = plane_new (2 * reach_x + 1, 2 * reach_y + 1);

  for (int dy = -reach_y; dy <= reach_y; dy++) {
    for (int dx = -reach_x; dx <= reach_x; dx++)
      *plane_at (&shape, dx + reach_x, dy + reach_y) =
          hypot (dx / radius_x, dy / radius_y) < 1 + 1e-13;
  }
  return shape;
}

static double
in_polygon (double x, double y, gconstpointer data)
{
  const Polygon *polygon = data;
  double outwards = 0, distance = hypot (x, y);

  for (int side = 0; side < polygon->n_corners; side++) {
    double normal = (polygon->degrees + (side + 0.5) * 360 / polygon->n_corners) * G_PI / 180;
    outwards =
        fmax (outwards, (x * cos (normal) + y * sin (normal)) / cos (G_PI / polygon->n_corners));
  }
  return distance == 0
      || distance <= (1 - polygon->roundness) * distance / outwards + polygon->roundness;
}

Plane
shape_polygon (Polygon polygon, double radius_x, double radius_y)
{
  return shape_covered (in_polygon, &polygon, radius_x, radius_y, 1);
}

Plane
shape_round (double (*profile) (double), double radius, double extent)
{
  int reach = (int) (radius * extent);
  Plane shape = plane_new (2 * reach + 1, 2 * reach + 1);

  for (int dy = -reach; dy <= reach; dy++) {
    for (int dx = -reach; dx <= reach; dx++)
      *plane_at (&shape, dx + reach, dy + reach) = profile (hypot (dx, dy) / radius);
  }
  return shape;
}

double
shape_at (const Plane *shape, int dx, int dy)
{
  if (ABS (dx) > shape->width / 2 || ABS (dy) > shape->height / 2)
    return 0;
  return *plane_at (shape, dx + shape->width / 2, dy + shape->height / 2);
}

double
shape_misplaced (const Plane *a, const Plane *b)
{
  int reach_x = MAX (a->width, b->width) / 2, reach_y = MAX (a->height, b->height) / 2;
  double sum_a = plane_sum (a), sum_b = plane_sum (b), misplaced = 0;

  for (int dy = -reach_y; dy <= reach_y; dy++) {
    for (int dx = -reach_x; dx <= reach_x; dx++)
      misplaced += fabs (shape_at (a, dx, dy) / sum_a - shape_at (b, dx, dy) / sum_b) / 2;
  }
  return misplaced;
}
