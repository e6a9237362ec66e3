/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The disc of whole samples, cut up in five ways. All but the strips are one term. */

#include "methods/prefix/polygons.h"

#include <math.h>

typedef struct {
  BokehFormula *formula;
  BokehLattice lattice;
  double radius_x, radius_y;
  int reach_x, reach_y;
} Disc;

static const BokehLattice square = { { 1, 0 }, { 0, 1 } };
static const BokehOffset across = { 1, 0 }, down = { 0, 1 };

static Disc
disc_on (BokehFormula *formula, const BokehLattice *lattice, double radius_x, double radius_y)
{
  double extents[3];

  bokeh_lattice_extents (lattice, radius_x, radius_y, extents);
  return (Disc){ formula, *lattice, radius_x, radius_y, (int) (extents[0] + 1e-6),
    (int) (extents[1] + 1e-6) };
}

static gboolean
is_inside (const Disc *disc, int x, int y)
{
  double u = (x * disc->lattice.x.x + y * disc->lattice.y.x) / disc->radius_x;
  double v = (x * disc->lattice.x.y + y * disc->lattice.y.y) / disc->radius_y;

  return u * u + v * v <= 1 + 1e-12;
}

/* Of `count` samples from `*first` on, counts those inside and moves `*first` to the first. */
static int
find_chord (const Disc *disc, BokehOffset *first, BokehOffset step, int count)
{
  for (; count > 0 && !is_inside (disc, first->x, first->y); count--)
    *first = (BokehOffset){ first->x + step.x, first->y + step.y };
  while (count > 0
      && !is_inside (disc, first->x + (count - 1) * step.x, first->y + (count - 1) * step.y))
    count--;
  return MAX (count, 0);
}

static int
column_height (const Disc *disc, int x)
{
  return find_chord (disc, &(BokehOffset){ x, -disc->reach_y }, down, 2 * disc->reach_y + 1);
}

/* Adds the part of a line of samples that is inside, and its twin opposite the centre. */
static void
add_chords (const Disc *disc, BokehOffset first, BokehOffset step, int count)
{
  count = find_chord (disc, &first, step, count);

  BokehOffset opposite = { -first.x - (count - 1) * step.x, -first.y - (count - 1) * step.y };
  bokeh_formula_add_strip (disc->formula, BOKEH_PICTURE_TABLE, first, step, count, 1);
  bokeh_formula_add_strip (disc->formula, BOKEH_PICTURE_TABLE, opposite, step, count, 1);
}

static void
start_term (const Disc *disc)
{
  double area = 0;

  for (int x = -disc->reach_x; x <= disc->reach_x; x++)
    area += column_height (disc, x);
  bokeh_formula_add_term (disc->formula, 1, area);
}

/* The polygon, which lies inside the disc, and then stripes along its sides for all the rest. */
static void
add_polygon_and_stripes (const Disc *disc, const BokehPolygon *polygon)
{
  int a = polygon->half_width, b = polygon->half_height;

  start_term (disc);
  bokeh_polygon_add (disc->formula, polygon);
  for (int y = b + 1; y <= disc->reach_y; y++)
    add_chords (disc, (BokehOffset){ -disc->reach_x, y }, across, 2 * disc->reach_x + 1);
  for (int x = a + 1; x <= disc->reach_x; x++)
    add_chords (disc, (BokehOffset){ x, -b }, down, 2 * b + 1);
  for (int sum = polygon->max_sum + 1; sum <= a + b; sum++)
    add_chords (disc, (BokehOffset){ sum - b, b }, (BokehOffset){ 1, -1 }, a + b - sum + 1);
  for (int difference = polygon->max_difference + 1; difference <= a + b; difference++)
    add_chords (
        disc, (BokehOffset){ difference - b, -b }, (BokehOffset){ 1, 1 }, a + b - difference + 1);
}

void
bokeh_build_strips (BokehFormula *formula, double radius_x, double radius_y)
{
  Disc disc = disc_on (formula, &square, radius_x, radius_y);

  for (int x = disc.reach_x; x >= 0; x--) {
    int height = column_height (&disc, x);

    if (height == 0)
      continue;
    bokeh_formula_set_fold (formula, x);
    bokeh_formula_add_term (formula, 1, height);
    bokeh_formula_add_column (formula, 0, -height / 2, height / 2);
  }
}

void
bokeh_build_rectangles (BokehFormula *formula, double radius_x, double radius_y)
{
  Disc disc = disc_on (formula, &square, radius_x, radius_y);
  int columns = bokeh_formula_table (formula, BOKEH_PICTURE_TABLE, 0, 1);

  /* One for each run of columns of the same height. */
  start_term (&disc);
  for (int x = -disc.reach_x, width; x <= disc.reach_x; x += width) {
    int height = column_height (&disc, x);

    for (width = 1; x + width <= disc.reach_x && column_height (&disc, x + width) == height;)
      width++;
    if (height == 0)
      continue;
    bokeh_formula_add_strip (formula, columns, (BokehOffset){ x, height / 2 }, across, width, 1);
    bokeh_formula_add_strip (
        formula, columns, (BokehOffset){ x, -height / 2 - 1 }, across, width, -1);
  }
}

void
bokeh_build_hybrid (BokehFormula *formula, double radius_x, double radius_y)
{
  Disc disc = disc_on (formula, &square, radius_x, radius_y);

  add_polygon_and_stripes (&disc,
      &(BokehPolygon){ (int) (radius_x / G_SQRT2), (int) (radius_y / G_SQRT2), BOKEH_NO_DIAGONAL,
          BOKEH_NO_DIAGONAL });
}

void
bokeh_build_octagon_strips (BokehFormula *formula, double radius_x, double radius_y)
{
  /* Corners at (2, 1) / sqrt (5) need the fewest stripes. */
  Disc disc = disc_on (formula, &square, radius_x, radius_y);
  int a = (int) (radius_x * 2 / sqrt (5)), b = (int) (radius_y * 2 / sqrt (5)), sum = a + b;

  for (int x = 0; x <= a; x++) {
    int half = column_height (&disc, x) / 2;

    if (half < b)
      sum = MIN (sum, x + half);
  }
  add_polygon_and_stripes (&disc, &(BokehPolygon){ MIN (a, sum), MIN (b, sum), sum, sum });
}

BokehDiscBuilder
bokeh_hard_disc_builder (BokehMethod method)
{
  static const BokehDiscBuilder builders[BOKEH_METHOD_FFT + 1] = {
    [BOKEH_METHOD_STRIPS] = bokeh_build_strips,
    [BOKEH_METHOD_RECTANGLES] = bokeh_build_rectangles,
    [BOKEH_METHOD_HYBRID] = bokeh_build_hybrid,
    [BOKEH_METHOD_OCTAGON_STRIPS] = bokeh_build_octagon_strips,
  };

  return builders[method];
}

void
bokeh_build_lattice_disc (
    BokehFormula *formula, const BokehLattice *lattice, double radius_x, double radius_y)
{
  Disc disc = disc_on (formula, lattice, radius_x, radius_y);
  int n = MIN (disc.reach_x, disc.reach_y);

  while (!is_inside (&disc, n, 0) || !is_inside (&disc, 0, n) || !is_inside (&disc, n, n))
    n--;
  add_polygon_and_stripes (&disc, &(BokehPolygon){ n, n, BOKEH_NO_DIAGONAL, n });
}
