/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "methods/prefix/polygons.h"

#include <math.h>

/* `count` columns from `x` on, whose lowest samples start at `y` and follow `slope`; and the top
 * edge opposite, which is that one turned by 180 degrees. */
static void
add_edges (BokehFormula *formula, int x, int y, int slope, int count)
{
  int down = bokeh_formula_table (formula, BOKEH_PICTURE_TABLE, 0, 1);
  BokehOffset step = { 1, slope }, above_top = { -(x + count - 1), -(y + (count - 1) * slope) - 1 };

  bokeh_formula_add_strip (formula, down, (BokehOffset){ x, y }, step, count, 1);
  bokeh_formula_add_strip (formula, down, above_top, step, count, -1);
}

void
bokeh_polygon_add (BokehFormula *formula, const BokehPolygon *polygon)
{
  int a = polygon->half_width, b = polygon->half_height;
  int left = MAX (b - polygon->max_difference, -a), right = MIN (polygon->max_sum - b, a);

  add_edges (formula, -a, polygon->max_difference - a, 1, left + a);
  add_edges (formula, left, b, 0, right - left + 1);
  add_edges (formula, right + 1, b - 1, -1, a - right);
}

static void
add_box (BokehFormula *formula, int half_width, int half_height, double weight)
{
  if (weight <= 0)
    return;
  bokeh_formula_add_term (formula, weight, (2.0 * half_width + 1) * (2 * half_height + 1));
  bokeh_polygon_add (
      formula, &(BokehPolygon){ half_width, half_height, BOKEH_NO_DIAGONAL, BOKEH_NO_DIAGONAL });
}

void
bokeh_build_box (BokehFormula *formula, double half_width, double half_height)
{
  double x = MAX (half_width - 0.5, 0), y = MAX (half_height - 0.5, 0);

  for (int i = (int) x; i <= (int) x + 1; i++) {
    for (int j = (int) y; j <= (int) y + 1; j++)
      add_box (formula, i, j, (1 - fabs (x - i)) * (1 - fabs (y - j)));
  }
}

/* Shapes of a fractional size are cross-faded from the two whole sizes around it. `extents` are
 * from the centre to the outer edge of the last samples; the largest sets the sizes. */
static void
cross_fade (BokehFormula *formula, const double extents[3],
    void (*add) (BokehFormula *, const int[3], double))
{
  double largest = MAX (extents[0], MAX (extents[1], extents[2])), size = MAX (largest - 0.5, 0);

  for (int whole = (int) size; whole <= (int) size + 1; whole++) {
    double weight = 1 - fabs (size - whole);
    int sizes[3];

    for (int i = 0; i < 3; i++)
      sizes[i] = (int) (extents[i] / largest * (whole + 0.5));
    if (weight > 1e-9)
      add (formula, sizes, weight);
  }
}

/* Its diagonal edges run through the centres of samples, which count half. */
static void
add_octagon (BokehFormula *formula, const int sizes[3], double weight)
{
  int a = sizes[0], b = sizes[1];
  int cut = (int) MIN (lround ((2 - G_SQRT2) * sqrt ((a + 0.5) * (b + 0.5))), MIN (a, b));
  int down = bokeh_formula_table (formula, BOKEH_PICTURE_TABLE, 0, 1);

  add_box (formula, a - cut, b, weight);
  if (cut == 0)
    return;

  /* The two wings: `cut` columns each, whose ends are halved. */
  int halved = bokeh_formula_table (formula, down, 0, 0);
  bokeh_formula_add_term (formula, weight / 2, 4.0 * cut * (2 * b - cut + 1));
  for (int side = -1; side <= 1; side += 2) {
    int x = side > 0 ? a - cut + 1 : -a, y = side > 0 ? b : b - cut + 1;

    bokeh_formula_add_strip (
        formula, halved, (BokehOffset){ x, y }, (BokehOffset){ 1, -side }, cut, 1);
    bokeh_formula_add_strip (
        formula, halved, (BokehOffset){ x, -y }, (BokehOffset){ 1, side }, cut, -1);
  }
}

void
bokeh_build_octagon (BokehFormula *formula, double radius_x, double radius_y)
{
  double to_side = cos (G_PI / 8);

  cross_fade (formula, (double[]){ radius_x * to_side, radius_y * to_side, 0 }, add_octagon);
}

void
bokeh_lattice_extents (
    const BokehLattice *lattice, double radius_x, double radius_y, double extents[3])
{
  const BokehPoint *x = &lattice->x, *y = &lattice->y;
  double cell = fabs (x->x * y->y - x->y * y->x);

  extents[0] = hypot (radius_x * y->y, radius_y * y->x) / cell;
  extents[1] = hypot (radius_x * x->y, radius_y * x->x) / cell;
  extents[2] = hypot (radius_x * (x->y + y->y), radius_y * (x->x + y->x)) / cell;
}

static void
add_hexagon (BokehFormula *formula, const int sizes[3], double weight)
{
  /* Each pair of sides must touch the shape that the other two bound. */
  int a = MIN (sizes[0], sizes[1] + sizes[2]), b = MIN (sizes[1], a + sizes[2]),
      c = MIN (sizes[2], a + b);
  double cut = a + b - c;

  bokeh_formula_add_term (formula, weight, (2.0 * a + 1) * (2 * b + 1) - cut * (cut + 1));
  bokeh_polygon_add (formula, &(BokehPolygon){ a, b, BOKEH_NO_DIAGONAL, c });
}

void
bokeh_build_lattice_hexagon (
    BokehFormula *formula, const BokehLattice *lattice, double radius_x, double radius_y)
{
  /* The side of an equilateral lattice with one sample for each unit of area. */
  double step = sqrt (2 / sqrt (3)), extents[3], of_unit_circle[3];

  bokeh_lattice_extents (lattice, radius_x, radius_y, extents);
  bokeh_lattice_extents (lattice, 1, 1, of_unit_circle);
  for (int i = 0; i < 3; i++)
    extents[i] /= of_unit_circle[i] * step;
  cross_fade (formula, extents, add_hexagon);
}
