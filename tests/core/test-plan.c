/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What is planned for depth of field, and where a slice is blurred. */

#include "dof/blur/region.h"

#include <math.h>

static const BokehFormat frame = { .width = 1920,
  .height = 1080,
  .frame_height = 1080,
  .row_height = 1,
  .pixel_aspect = 1,
  .model = BOKEH_MODEL_GREY };

typedef struct {
  BokehKernels kernels;
  BokehWorkspace space;
  BokehDofPlan plan;
} Planned;

static void
plan (Planned *self, double radius, BokehQuality quality)
{
  *self = (Planned){ .space.kernels = &self->kernels };
  bokeh_kernels_init (&self->kernels, BOKEH_SIMD_C);
  g_assert_true (bokeh_dof_plan_init (&self->plan, &self->space,
      &(BokehLight){ .format = &frame, .n_planes = 1, .range = { 1, 1e-4 } },
      &(BokehSettings){ .radius = radius, .quality = quality, .aspect = 1 }, 1, FALSE));
}

static double
share_at (BokehRamp ramp, double radius)
{
  return CLAMP (ramp.slope * radius + ramp.offset, 0, 1);
}

static void
test_slices_share_every_radius_wholly (void)
{
  for (int i = 0; i < 3 * 8; i++) {
    double largest = 0.9 * pow (2.2, i % 8);
    Planned planned;

    plan (&planned, largest, i / 8);

    for (int step = -100; step <= 100; step++) {
      double radius = largest * step / 100,
             total = 1 - share_at (planned.plan.fades, fabs (radius));
      double mean = total * copysign (BOKEH_SHARP_RADIUS, radius);

      for (int l = 0; l < planned.plan.n_levels; l++) {
        const BokehLevel *level = &planned.plan.levels[l];

        for (int k = 0; k < 2 * level->n_slices; k++) {
          const BokehSlice *slice = &level->slices[k % 2][k / 2];
          double share =
              share_at (slice->shares.reached, radius) - share_at (slice->shares.behind, radius);

          total += share;
          mean += share * slice->radius;
        }
      }
      g_assert_cmpfloat_with_epsilon (total, 1, 1e-4);
      g_assert_cmpfloat_with_epsilon (fabs (mean), fmax (fabs (radius), BOKEH_SHARP_RADIUS), 1e-2);
    }
    bokeh_arena_clear (&planned.space.arena);
  }
}

/* A rim is about 1.75 samples wide. */
static void
test_grids_are_as_coarse_as_the_quality_allows (void)
{
  Planned good, exact;

  plan (&good, 256, BOKEH_QUALITY_GOOD);
  plan (&exact, 256, BOKEH_QUALITY_EXACT);
  g_assert_cmpint (exact.plan.n_levels, ==, 1);
  g_assert_cmpint (exact.plan.levels->grid.x.step, ==, 1);
  g_assert_cmpint (good.plan.n_levels, ==, BOKEH_MAX_LEVELS);
  for (const BokehLevel *level = good.plan.levels; level < good.plan.levels + BOKEH_MAX_LEVELS;
       level++)
    g_assert_cmpfloat (
        1.75 * level->grid.x.step, <=, fmax (4, -level->slices[BOKEH_NEAR]->radius / 4));
  bokeh_arena_clear (&good.space.arena);
  bokeh_arena_clear (&exact.space.arena);
}

static void
test_a_slice_is_blurred_only_around_its_patches (void)
{
  static BokehPatch patches[32][32];
  BokehLayers layers = { .patches = patches[0], .n_across = 32, .n_down = 32 };
  BokehRegion region;
  Planned planned;

  plan (&planned, 24, BOKEH_QUALITY_GOOD);

  const BokehLevel *level = planned.plan.levels;
  const BokehSlice *slices = level->slices[BOKEH_NEAR];
  BokehPanel panel = { &planned.plan, level, &layers, BOKEH_NEAR,
    &(BokehRows){ .kernels = &planned.kernels }, .columns = { 0, 128 } };

  patches[5][7].bins[BOKEH_NEAR] = 1 << 1;
  g_assert_false (bokeh_region_find (&region, &panel, &slices[2]));
  g_assert_true (bokeh_region_find (&region, &panel, &slices[1]));
  for (int i = 0; i < region.n_strips; i++)
    g_assert_cmphex (region.strips[i], ==, ABS (i - 7) <= 1 ? 7 << 4 : 0);
  bokeh_arena_clear (&planned.space.arena);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/plan/slices-share-every-radius-wholly", test_slices_share_every_radius_wholly);
  g_test_add_func ("/plan/grids-are-as-coarse-as-the-quality-allows",
      test_grids_are_as_coarse_as_the_quality_allows);
  g_test_add_func ("/plan/a-slice-is-blurred-only-around-its-patches",
      test_a_slice_is_blurred_only_around_its_patches);
  return g_test_run ();
}
