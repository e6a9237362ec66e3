/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Each formula, expanded back into its kernel, and the executor against that kernel. */

#include "aperture/aperture.h"
#include "methods/hexgrid.h"

#include "methods/prefix/builders.h"
#include "methods/prefix/gather.h"
#include "support/reference.h"

#include <math.h>

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (BokehArena, bokeh_arena_clear)

/* Entries that the kernel reads for one result, those of folded lines twice. */
static int
count_taps (const BokehFormula *formula)
{
  int count = 0;

  for (const BokehLine *line = formula->lines; line < formula->lines + formula->n_lines; line++) {
    for (int t = line->first_term; t < line->first_term + line->n_terms; t++)
      count += formula->terms[t].n_pairs * (line->fold ? 4 : 2);
  }
  return count;
}

static void
add_taps (Plane *tables, const BokehPair *pair, int shift, double weight)
{
  int x = tables->width / 2 - shift, y = tables->height / 2;

  *plane_at (&tables[pair->plus.table], x - pair->plus.dx, y - pair->plus.dy) += weight;
  *plane_at (&tables[pair->minus.table], x - pair->minus.dx, y - pair->minus.dy) -= weight;
}

/* The picture of a point: the taps first, then each table's running sum into its parent. The
 * plane is larger than the formula's reach, so a sum that fails to cancel shows. */
static Plane
expand (const BokehFormula *formula)
{
  int width = 2 * formula->reach_x + 9, height = 2 * formula->reach_y + 9;
  Plane tables[BOKEH_MAX_TABLES];

  g_assert_false (formula->out_of_memory);
  for (int t = 0; t < BOKEH_MAX_TABLES; t++)
    tables[t] = plane_new (width, height);

  for (const BokehLine *line = formula->lines; line < formula->lines + formula->n_lines; line++) {
    for (int t = line->first_term; t < line->first_term + line->n_terms; t++) {
      const BokehTerm *term = &formula->terms[t];

      for (int p = term->first_pair; p < term->first_pair + term->n_pairs; p++) {
        add_taps (tables, &formula->pairs[p], line->fold, term->weight);
        if (line->fold)
          add_taps (tables, &formula->pairs[p], -line->fold, term->weight);
      }
    }
  }

  for (int t = formula->n_tables - 1; t > 0; t--) {
    const BokehTable *table = &formula->tables[t];

    for (int i = 0; i < width * height; i++) {
      int x = i % width - table->step_x, y = i / width - table->step_y;

      if (table->step_x == 0 && table->step_y == 0)
        tables[table->parent].values[i] += i >= width ? tables[t].values[i - width] : 0;
      else if (x >= 0 && x < width && y >= 0)
        tables[t].values[i] += *plane_at (&tables[t], x, y);
      tables[table->parent].values[i] += tables[t].values[i];
    }
  }
  for (int t = 1; t < BOKEH_MAX_TABLES; t++)
    plane_clear (&tables[t]);
  g_assert_cmpfloat_with_epsilon (plane_sum (tables) / formula->total, 1, 1e-9);
  return tables[0];
}

/* Runs the formula on noise, in limbs and out of order, and compares with its expansion. */
static void
assert_executor_follows (const BokehFormula *formula)
{
  const int width = 53, height = 41;
  BokehGrid grid = bokeh_pixel_grid (width, height);
  BokehKernels kernels;
  BokehWorkspace space = { .kernels = &kernels };
  g_autoptr (GRand) random = g_rand_new_with_seed (5);
  g_auto (Plane) shape = expand (formula);
  g_auto (Plane) noise = plane_new (width, height);
  BokehSimd level;

  g_assert_true (bokeh_simd_choose (&level, NULL));
  bokeh_kernels_init (&kernels, level);
  BokehRows *image = bokeh_image_new (&space, &grid, 1);
  for (int i = 0; i < width * height; i++)
    noise.values[i] = bokeh_rows_get (image, i / width).plane[0][i % width] =
        (float) g_rand_double (random);

  BokehRows *blurred = bokeh_gather (&space, formula, image, (BokehRange){ 1, 1e-12 });
  g_assert_true (bokeh_rows_keep (blurred, &space, 1));
  for (int i = 0; i < width * height; i++) {
    int x = i % width, y = (i / width + 20) % height;
    double wanted = 0;

    for (int j = 0; j < width * height; j++)
      wanted += noise.values[j] * shape_at (&shape, x - j % width, y - j / width) / formula->total;
    g_assert_cmpfloat_with_epsilon (bokeh_rows_get (blurred, y).plane[0][x], wanted, 2e-6);
  }
  bokeh_arena_clear (&space.arena);
}

static void
test_antialiased_disc (void)
{
  const double radii[][2] = { { 0.2, 0.2 }, { 1, 1 }, { 2.5, 2.5 }, { 17.3, 17.3 }, { 30, 4.2 },
    { 0.4, 9 } };

  for (guint i = 0; i < G_N_ELEMENTS (radii); i++) {
    g_auto (BokehArena) arena = { 0 };
    g_auto (Plane) wanted = shape_disc (radii[i][0], radii[i][1]);
    BokehAperture aperture = { &(BokehSettings){ .shape = BOKEH_SHAPE_DISC }, radii[i][0],
      radii[i][1] };
    BokehRaster raster;
    BokehFormula formula;

    g_assert_true (bokeh_aperture_draw (&aperture, &arena, &raster));
    bokeh_formula_init (&formula, &arena);
    bokeh_build_columns (&formula, &raster);
    g_auto (Plane) got = expand (&formula);

    g_assert_cmpfloat (shape_misplaced (&got, &wanted), <, 1e-4);
    g_assert_cmpint (formula.n_lines, ==, raster.reach_x + 1);
    assert_executor_follows (&formula);
  }
}

static void
test_any_raster (void)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (2);
  g_auto (BokehArena) arena = { 0 };
  g_auto (Plane) wanted = plane_new (9, 7);
  BokehRaster raster;
  BokehFormula formula;

  g_assert_true (bokeh_raster_init (&raster, &arena, 4, 3));
  for (int i = 0; i < 9 * 7; i++)
    wanted.values[i] = raster.weights[9 * 7 - 1 - i] = fmax (g_rand_double (random) - 0.3, 0);
  bokeh_formula_init (&formula, &arena);
  bokeh_build_columns (&formula, &raster);
  g_auto (Plane) got = expand (&formula);

  g_assert_cmpfloat (shape_misplaced (&got, &wanted), <, 1e-4);
  assert_executor_follows (&formula);
}

typedef void (*Builder) (BokehFormula *formula, double radius_x, double radius_y);

static BokehFormula
build (Builder builder, BokehArena *arena, double radius_x, double radius_y)
{
  BokehFormula formula;

  bokeh_formula_init (&formula, arena);
  builder (&formula, radius_x, radius_y);
  return formula;
}

static const double sizes[][2] = { { 0.01, 0.01 }, { 1, 1 }, { 1.5, 1.5 }, { 2.9, 2.9 }, { 5, 5 },
  { 17.3, 17.3 }, { 24.4, 6.1 }, { 3.2, 12.8 }, { 9, 0.3 }, { 0.6, 7 }, { 120.7, 120.7 } };

static void
assert_builds (
    Builder builder, const double size[2], const Plane *wanted, double misplaced, int most_taps)
{
  g_auto (BokehArena) arena = { 0 };
  BokehFormula formula = build (builder, &arena, size[0], size[1]);
  g_auto (Plane) got = expand (&formula);

  g_test_message ("%g x %g", size[0], size[1]);
  g_assert_cmpfloat (shape_misplaced (&got, wanted), <=, misplaced);
  g_assert_cmpint (count_taps (&formula), <=, most_taps);
  if (size[0] < 30)
    assert_executor_follows (&formula);
}

static void
build_lattice_disc (BokehFormula *formula, double radius_x, double radius_y)
{
  bokeh_build_lattice_disc (formula, &bokeh_hex_lattice, radius_x, radius_y);
}

static void
build_lattice_hexagon (BokehFormula *formula, double radius_x, double radius_y)
{
  bokeh_build_lattice_hexagon (formula, &bokeh_hex_lattice, radius_x, radius_y);
}

static void
test_hard_discs (void)
{
  const Builder builders[] = { bokeh_build_strips, bokeh_build_rectangles, bokeh_build_hybrid,
    bokeh_build_octagon_strips };

  for (guint i = 0; i < G_N_ELEMENTS (sizes); i++) {
    g_auto (Plane) wanted = shape_hard_disc (sizes[i][0], sizes[i][1]);

    for (guint b = 0; b < G_N_ELEMENTS (builders); b++)
      assert_builds (builders[b], sizes[i], &wanted, 0, G_MAXINT);
  }
}

/* Niemitalo's counts, for each unit of a large radius. */
static void
test_tap_counts (void)
{
  const struct {
    Builder builder;
    double taps;
  } counts[] = { { bokeh_build_strips, 4 }, { bokeh_build_rectangles, 5.27 },
    { bokeh_build_hybrid, 2.34 }, { bokeh_build_octagon_strips, 1.43 },
    { build_lattice_disc, 1.86 } };
  const double radius = 400.3;

  for (guint i = 0; i < G_N_ELEMENTS (counts); i++) {
    g_auto (BokehArena) arena = { 0 };
    BokehFormula formula = build (counts[i].builder, &arena, radius, radius);

    g_test_message ("%.2f r", count_taps (&formula) / radius);
    g_assert_cmpfloat (count_taps (&formula), <=, 1.1 * counts[i].taps * radius);
    g_assert_cmpfloat_with_epsilon (formula.total / (G_PI * radius * radius), 1, 1e-3);
  }
}

static void
build_ramps (BokehFormula *formula, double radius_x, double radius_y)
{
  BokehAperture aperture = { &(BokehSettings){ .shape = BOKEH_SHAPE_DISC }, radius_x, radius_y };
  BokehRaster raster;

  g_assert_true (bokeh_aperture_draw (&aperture, formula->arena, &raster));
  bokeh_build_ramps (formula, &raster);
}

static void
test_ramps (void)
{
  for (guint i = 0; i < G_N_ELEMENTS (sizes); i++) {
    g_auto (Plane) wanted = shape_disc (sizes[i][0], sizes[i][1]);
    double larger = fmax (sizes[i][0], sizes[i][1]), smaller = fmin (sizes[i][0], sizes[i][1]);

    /* The exact rim takes 13.27 r. */
    assert_builds (
        build_ramps, sizes[i], &wanted, 0.15 / fmax (smaller, 1), (int) (9.4 * larger) + 68);
  }
}

static void
test_box (void)
{
  for (guint i = 0; i < G_N_ELEMENTS (sizes); i++) {
    g_auto (Plane) wanted = plane_new (251, 251);

    for (int y = 0; y < 251; y++) {
      for (int x = 0; x < 251; x++)
        *plane_at (&wanted, x, y) = CLAMP (sizes[i][0] + 0.5 - ABS (x - 125), 0, 1)
            * CLAMP (sizes[i][1] + 0.5 - ABS (y - 125), 0, 1);
    }
    assert_builds (bokeh_build_box, sizes[i], &wanted, 1e-9, 16);
  }
}

/* Its diagonals run through whole samples, so they may be a third of one out. */
static void
test_octagon (void)
{
  const double whole = 14.5 / cos (G_PI / 8);
  const struct {
    double size[2], misplaced;
    int taps;
  } cases[] = { { { whole, whole }, 0.025, 12 }, { { 17.2, 17.2 }, 0.025, 24 },
    { { 60, 60 }, 0.007, 24 }, { { 20, 10 }, 0.05, 24 }, { { 1.2, 1.2 }, 0.15, 24 },
    { { 0.01, 0.01 }, 0, 4 } };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    const double *size = cases[i].size;
    g_auto (Plane) wanted =
        shape_polygon ((Polygon){ 8, 22.5, 0 }, fmax (size[0], 0.4), fmax (size[1], 0.4));

    assert_builds (bokeh_build_octagon, size, &wanted, cases[i].misplaced, cases[i].taps);
  }

  g_auto (BokehArena) arena = { 0 };
  BokehFormula formula = build (bokeh_build_octagon, &arena, whole, whole);
  g_auto (Plane) got = expand (&formula);
  g_assert_cmpfloat_with_epsilon (shape_at (&got, -10, 10), 1, 1e-6);
  g_assert_cmpfloat_with_epsilon (shape_at (&got, -10, 11) + shape_at (&got, 11, -10), 1, 1e-6);
}

static void
test_lattice_shapes (void)
{
  const int reach = 40, size = 2 * reach + 1;
  const double step = sqrt (2 / sqrt (3));
  g_auto (Plane) whole = plane_new (size, size), mixed = plane_new (size, size),
                 oval = plane_new (size, size);

  for (int y = -reach; y <= reach; y++) {
    for (int x = -reach; x <= reach; x++) {
      int ring = MAX (MAX (ABS (x), ABS (y)), ABS (x - y));

      *plane_at (&whole, x + reach, y + reach) = ring <= 9;
      *plane_at (&mixed, x + reach, y + reach) = ring <= 9 ? 1 : ring == 10 ? 0.25 : 0;
      *plane_at (&oval, x + reach, y + reach) =
          hypot ((16 * y / 15.0 - 0.4 * x) / 21.3, (x - y / 6.0) / 12.7) <= 1;
    }
  }
  assert_builds (build_lattice_hexagon, (double[]){ 9.5 * step, 9.5 * step }, &whole, 1e-9, 8);
  assert_builds (build_lattice_hexagon, (double[]){ 9.75 * step, 9.75 * step }, &mixed, 1e-9, 16);
  assert_builds (build_lattice_hexagon, (double[]){ 23, 13.8 }, &oval, 0.09, 16);
  assert_builds (build_lattice_disc, (double[]){ 21.3, 12.7 }, &oval, 0, G_MAXINT);
}

/* Both shears and back, on noise, which has the most to lose. */
static void
test_hex_round_trip (void)
{
  BokehGrid grid = bokeh_pixel_grid (75, 47);
  BokehWorkspace space = { .kernels = bokeh_plain_kernels () };
  BokehWorkers *workers = bokeh_workers_new (space.kernels);
  BokehFormula one_sample = build (build_lattice_hexagon, &space.arena, 0.1, 0.1);
  BokehFilter *filter = bokeh_hex_filter_new (&space.arena, &one_sample, &grid);
  BokehRows *in = bokeh_image_new (&space, &grid, 1), *out = bokeh_image_new (&space, &grid, 1);
  g_autoptr (GRand) random = g_rand_new_with_seed (8);

  for (int i = 0; i < 75 * 47; i++)
    bokeh_rows_get (in, i / 75).plane[0][i % 75] = (float) g_rand_double (random);
  g_assert_true (filter->apply (filter, workers, in, out, (BokehRange){ 1, 1e-7 }));
  for (int i = 0; i < 75 * 47; i++)
    g_assert_cmpfloat_with_epsilon (bokeh_rows_get (out, i / 75).plane[0][i % 75],
        bokeh_rows_get (in, i / 75).plane[0][i % 75], 1e-5);

  bokeh_workers_free (workers);
  bokeh_arena_clear (&space.arena);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/formulas/antialiased-disc", test_antialiased_disc);
  g_test_add_func ("/formulas/any-raster", test_any_raster);
  g_test_add_func ("/formulas/hard-discs", test_hard_discs);
  g_test_add_func ("/formulas/tap-counts", test_tap_counts);
  g_test_add_func ("/formulas/ramps", test_ramps);
  g_test_add_func ("/formulas/box", test_box);
  g_test_add_func ("/formulas/octagon", test_octagon);
  g_test_add_func ("/formulas/lattice-shapes", test_lattice_shapes);
  g_test_add_func ("/formulas/hex-round-trip", test_hex_round_trip);
  return g_test_run ();
}
