/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Each recipe, expanded back into its kernel, and the executor against that kernel. */

#include "aperture/aperture.h"
#include "prefix/builders.h"
#include "prefix/gather.h"
#include "support/reference.h"

#include <math.h>

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (BokehArena, bokeh_arena_clear)

static void
add_taps (Plane *tables, const BokehPair *pair, int shift, double weight)
{
  int x = tables->width / 2 - shift, y = tables->height / 2;

  *plane_at (&tables[pair->plus.table], x - pair->plus.dx, y - pair->plus.dy) += weight;
  *plane_at (&tables[pair->minus.table], x - pair->minus.dx, y - pair->minus.dy) -= weight;
}

/* The picture of a point: the taps first, then each table's running sum into its parent. The
 * plane is larger than the recipe's reach, so a sum that fails to cancel shows. */
static Plane
expand (const BokehRecipe *recipe)
{
  int width = 2 * recipe->reach_x + 9, height = 2 * recipe->reach_y + 9;
  Plane tables[BOKEH_MAX_TABLES];

  g_assert_false (recipe->out_of_memory);
  for (int t = 0; t < BOKEH_MAX_TABLES; t++)
    tables[t] = plane_new (width, height);

  for (const BokehLine *line = recipe->lines; line < recipe->lines + recipe->n_lines; line++) {
    for (int t = line->first_term; t < line->first_term + line->n_terms; t++) {
      const BokehTerm *term = &recipe->terms[t];

      for (int p = term->first_pair; p < term->first_pair + term->n_pairs; p++) {
        add_taps (tables, &recipe->pairs[p], line->fold, term->weight);
        if (line->fold)
          add_taps (tables, &recipe->pairs[p], -line->fold, term->weight);
      }
    }
  }

  for (int t = recipe->n_tables - 1; t > 0; t--) {
    const BokehTable *table = &recipe->tables[t];

    for (int i = 0; i < width * height; i++) {
      int x = i % width - table->step_x, y = i / width - table->step_y;

      if (x >= 0 && x < width && y >= 0)
        tables[t].values[i] += *plane_at (&tables[t], x, y);
      tables[table->parent].values[i] += tables[t].values[i];
    }
  }
  for (int t = 1; t < BOKEH_MAX_TABLES; t++)
    plane_clear (&tables[t]);
  g_assert_cmpfloat_with_epsilon (plane_sum (tables) / recipe->total, 1, 1e-9);
  return tables[0];
}

/* Runs the recipe on noise, in limbs and out of order, and compares with its expansion. */
static void
assert_executor_follows (const BokehRecipe *recipe)
{
  const int width = 53, height = 41;
  BokehGrid grid = bokeh_pixel_grid (width, height);
  BokehKernels kernels;
  BokehWorkspace space = { .kernels = &kernels };
  g_autoptr (GRand) random = g_rand_new_with_seed (5);
  g_auto (Plane) shape = expand (recipe);
  g_auto (Plane) noise = plane_new (width, height);
  BokehSimd level;

  g_assert_true (bokeh_simd_choose (&level, NULL));
  bokeh_kernels_init (&kernels, level);
  BokehRows *image = bokeh_image_new (&space, &grid, 1);
  for (int i = 0; i < width * height; i++)
    noise.values[i] = bokeh_rows_get (image, i / width).plane[0][i % width] =
        (float) g_rand_double (random);

  BokehRows *blurred = bokeh_gather (&space, recipe, image, (BokehRange){ 1, 1e-12 });
  g_assert_true (bokeh_rows_keep (blurred, &space, 1));
  for (int i = 0; i < width * height; i++) {
    int x = i % width, y = (i / width + 20) % height;
    double wanted = 0;

    for (int j = 0; j < width * height; j++)
      wanted += noise.values[j] * shape_at (&shape, x - j % width, y - j / width) / recipe->total;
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
    BokehAperture aperture = { .radius_x = radii[i][0], .radius_y = radii[i][1] };
    BokehRaster raster;
    BokehRecipe recipe;

    g_assert_true (bokeh_aperture_draw (&aperture, &arena, &raster));
    bokeh_recipe_init (&recipe, &arena);
    bokeh_build_columns (&recipe, &raster);
    g_auto (Plane) got = expand (&recipe);

    g_assert_cmpfloat (shape_misplaced (&got, &wanted), <, 1e-4);
    g_assert_cmpint (recipe.n_lines, ==, raster.reach_x + 1);
    assert_executor_follows (&recipe);
  }
}

static void
test_any_raster (void)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (2);
  g_auto (BokehArena) arena = { 0 };
  g_auto (Plane) wanted = plane_new (9, 7);
  BokehRaster raster;
  BokehRecipe recipe;

  g_assert_true (bokeh_raster_init (&raster, &arena, 4, 3));
  for (int i = 0; i < 9 * 7; i++)
    wanted.values[i] = raster.weights[9 * 7 - 1 - i] = fmax (g_rand_double (random) - 0.3, 0);
  bokeh_recipe_init (&recipe, &arena);
  bokeh_build_columns (&recipe, &raster);
  g_auto (Plane) got = expand (&recipe);

  g_assert_cmpfloat (shape_misplaced (&got, &wanted), <, 1e-4);
  assert_executor_follows (&recipe);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/recipes/antialiased-disc", test_antialiased_disc);
  g_test_add_func ("/recipes/any-raster", test_any_raster);
  return g_test_run ();
}
