/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The antialiased disc as a box, with rows above and below it and columns beside it. Each of those
 * fades out along a straight ramp, which takes four taps into a running sum of a running sum. */

#include "methods/prefix/polygons.h"

#include <math.h>

/* A row or a column of the raster, and its twin on the other side. */
typedef struct {
  BokehOffset middle, step;
  int reach;
} Stripe;

static double
weight_at (const BokehRaster *raster, const Stripe *stripe, int i)
{
  return *bokeh_raster_at (
      raster, stripe->middle.x + i * stripe->step.x, stripe->middle.y + i * stripe->step.y);
}

/* A box of `length` samples smeared over `ramp` samples; their sum is even, to keep it centred. */
static void
add_trapezoids (BokehFormula *formula, const Stripe *stripe, int length, int ramp, double height)
{
  if (length <= 0 || height <= 0)
    return;

  BokehOffset step = stripe->step;
  int once = bokeh_formula_table (formula, BOKEH_PICTURE_TABLE, step.x, step.y);
  int rising = (length - ramp) / 2, falling = rising - length;

  bokeh_formula_add_term (formula, height / ramp, 2.0 * length * ramp);
  for (int side = -1; side <= 1; side += 2) {
    BokehOffset at = { side * stripe->middle.x, side * stripe->middle.y };

    bokeh_formula_add_strip (formula, once,
        (BokehOffset){ at.x + rising * step.x, at.y + rising * step.y }, step, ramp, 1);
    bokeh_formula_add_strip (formula, once,
        (BokehOffset){ at.x + falling * step.x, at.y + falling * step.y }, step, ramp, -1);
  }
}

static void
add_stripe (BokehFormula *formula, const BokehRaster *raster, const Stripe *stripe)
{
  double height = weight_at (raster, stripe, 0), length = 0, softness = 0;

  if (height <= 1e-12)
    return;
  for (int i = -stripe->reach; i <= stripe->reach; i++) {
    double share = weight_at (raster, stripe, i) / height;

    length += share;
    softness += share * (1 - share);
  }

  /* Two ramps of m samples have a softness of m / 3. Two lengths are mixed to keep the light. */
  int ramp = (int) CLAMP (3 * softness, 1, length);
  int shorter = ramp + 2 * (int) ((length - ramp) / 2);
  double mix = (length - shorter) / 2;
  add_trapezoids (formula, stripe, shorter, ramp, height * (1 - mix));
  add_trapezoids (formula, stripe, shorter + 2, ramp, height * mix);
}

void
bokeh_build_ramps (BokehFormula *formula, const BokehRaster *raster)
{
  int a = (int) ((raster->reach_x - 0.5) / G_SQRT2), b = (int) ((raster->reach_y - 0.5) / G_SQRT2);
  double area = (2.0 * a + 1) * (2 * b + 1), light = 0;

  for (int dy = -b; dy <= b; dy++) {
    for (int dx = -a; dx <= a; dx++)
      light += *bokeh_raster_at (raster, dx, dy);
  }
  bokeh_formula_add_term (formula, light / area, area);
  bokeh_polygon_add (formula, &(BokehPolygon){ a, b, BOKEH_NO_DIAGONAL, BOKEH_NO_DIAGONAL });

  for (int dy = b + 1; dy <= raster->reach_y; dy++)
    add_stripe (formula, raster, &(Stripe){ { 0, dy }, { 1, 0 }, raster->reach_x });
  for (int dx = a + 1; dx <= raster->reach_x; dx++)
    add_stripe (formula, raster, &(Stripe){ { dx, 0 }, { 0, 1 }, b });
}
