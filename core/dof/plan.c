/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dof/plan.h"

#include "colour/fringe.h"
#include "map/map.h"
#include "methods/route.h"
#include "resample/resample.h"

#include <math.h>

/* A reduced grid keeps this many samples a side, so that its borders stay a small part. */
#define LEAST_SIZE 8

static const BokehSpacing spacings[] = {
  [BOKEH_QUALITY_FAST] = BOKEH_FAST_SPACING,
  [BOKEH_QUALITY_GOOD] = BOKEH_GOOD_SPACING,
  [BOKEH_QUALITY_EXACT] = BOKEH_EXACT_SPACING,
};

static const BokehRamp none = { 0, 0 }, all = { 0, 1 };

/* Slice 0 is the sharp one. */
static double
radius_of (const BokehBins *bins, int k)
{
  return k > 0 && k >= bins->count
      ? bins->largest
      : BOKEH_SHARP_RADIUS + (bins->gap + (double) bins->growth * k) * k;
}

static BokehBins
space_slices (const BokehSpacing *spacing, double largest)
{
  const double most = BOKEH_MAX_SLICES, least_gap = 0.01;
  double growth = MAX (spacing->growth, (largest - spacing->gap * most) / (most * most));
  BokehBins bins = { (float) spacing->gap, (float) growth,
    (float) MAX (largest, BOKEH_SHARP_RADIUS + least_gap), BOKEH_MAX_SLICES + 1 };
  int count = 1;

  while (radius_of (&bins, count) + least_gap < largest)
    count++;
  g_assert (count <= BOKEH_MAX_SLICES);
  bins.count = largest > BOKEH_SHARP_RADIUS ? count : 0;
  return bins;
}

static BokehSlice
describe_slice (const BokehBins *bins, int k, BokehSide side)
{
  double inner = radius_of (bins, k - 1), radius = radius_of (bins, k),
         outer = radius_of (bins, k + 1);
  gboolean is_last = k == bins->count;
  BokehShares far = { is_last ? none : bokeh_ramp (radius, outer), bokeh_ramp (inner, radius),
    bokeh_ramp (inner, inner - 1) };
  BokehShares near = { bokeh_ramp (-radius, -inner), is_last ? all : bokeh_ramp (-outer, -radius),
    is_last ? none : bokeh_ramp (-outer, -outer - 1) };

  return (BokehSlice){ .radius = side == BOKEH_FAR ? radius : -radius,
    .shares = side == BOKEH_FAR ? far : near,
    .bins = 3U << (k - 1) };
}

/* Leaves the slice without one unless it is such a disc. FALSE if memory runs out. */
static gboolean
find_small_disc (BokehSlice *slice, BokehWorkspace *space, const BokehAperture *aperture)
{
  const BokehSettings *settings = aperture->settings;
  int size = (int) ceil (4 * aperture->radius_x), reach = BOKEH_DISC_REACH (size);
  BokehRaster raster;

  if (space->kernels->paint == bokeh_plain_kernels ()->paint
      || settings->spread != BOKEH_SPREAD_LENS || settings->shape != BOKEH_SHAPE_DISC
      || settings->method != BOKEH_METHOD_AUTO || aperture->radius_x != aperture->radius_y
      || settings->cat_eye > 0 || size > BOKEH_MOST_DISC_SIZE)
    return TRUE;

  BokehSmallDisc *disc = bokeh_arena_new (&space->arena, BokehSmallDisc, 1);
  if (!disc || !bokeh_aperture_draw (aperture, &space->arena, &raster))
    return FALSE;
  disc->size = size;
  disc->area = (float) (1 / *bokeh_raster_at (&raster, 0, 0));
  for (int dy = 0; dy <= MIN (reach, raster.reach_y); dy++) {
    for (int dx = 0; dx <= MIN (reach, raster.reach_x); dx++)
      disc->weights[dy][dx] = (float) *bokeh_raster_at (&raster, dx, dy) * disc->area;
  }
  slice->disc = disc;
  return TRUE;
}

/* The aperture has been turned, so it and the barrel change places. */
static void
turn_over (BokehGeometry *geometry)
{
  geometry->place.first = (BokehPoint){ -geometry->place.first.x, -geometry->place.first.y };
  geometry->place.step = (BokehPoint){ -geometry->place.step.x, -geometry->place.step.y };
}

/* Gives a level the slices from `first` on. */
static gboolean
add_slices (const BokehDofPlan *plan, BokehLevel *level, BokehWorkspace *space,
    const BokehFormat *format, const BokehSettings *settings, int first)
{
  BokehSettings sides[BOKEH_N_SIDES] = { *settings, *settings };

  if (settings->spread == BOKEH_SPREAD_LENS)
    sides[BOKEH_NEAR].rotation += 180;
  for (int side = 0; side < BOKEH_N_SIDES; side++) {
    if (!(level->slices[side] = bokeh_arena_new (&space->arena, BokehSlice, level->n_slices + 1)))
      return FALSE;
    for (int i = 0; i < level->n_slices; i++) {
      BokehSlice *slice = &level->slices[side][side == BOKEH_FAR ? level->n_slices - 1 - i : i];

      *slice = describe_slice (&plan->bins, first + i, side);

      BokehGeometry geometry = bokeh_geometry_for (format, &sides[side],
          fabs (slice->radius)
              * (plan->is_green ? bokeh_fringe_scale (settings, side == BOKEH_NEAR) : 1),
          &level->grid, plan->padding);
      geometry.must_stream = TRUE;
      if (side == BOKEH_NEAR && settings->spread == BOKEH_SPREAD_LENS)
        turn_over (&geometry);
      if (!(slice->filter = bokeh_route (space, &geometry, plan->range))
          || !find_small_disc (slice, space, &geometry.aperture))
        return FALSE;
      g_assert (slice->filter->open);
      level->reach = MAX (level->reach, MAX (slice->filter->reach_x, slice->filter->reach_y));
    }
  }
  return TRUE;
}

static float *
coverage_new (
    BokehArena *arena, const BokehAxis *axis, const BokehAxis *finer, const float *of_finer)
{
  float *coverage = bokeh_ones_new (arena, axis->count);

  if (coverage && axis->step > 1)
    bokeh_axis_coverage (axis, finer, of_finer, coverage);
  return coverage;
}

static BokehLevel *
add_level (BokehDofPlan *plan, BokehArena *arena, int step)
{
  const BokehLevel pixels = { .grid = plan->pixels };
  BokehLevel *level = &plan->levels[plan->n_levels++];
  const BokehLevel *finer = plan->n_levels > 1 ? level - 1 : &pixels;

  level->grid = (BokehGrid){ bokeh_axis_reduced (plan->pixels.x.count, step),
    bokeh_axis_reduced (plan->pixels.y.count, step) };
  level->across = coverage_new (arena, &level->grid.x, &finer->grid.x, finer->across);
  level->down = coverage_new (arena, &level->grid.y, &finer->grid.y, finer->down);
  return level->across && level->down ? level : NULL;
}

/* In the pixels of `format`. */
static gboolean
plan_slices (BokehDofPlan *plan, BokehWorkspace *space, const BokehFormat *format,
    const BokehSettings *settings)
{
  static const BokehSpacing halved = BOKEH_HALVED_SPACING;
  const BokehSpacing *spacing = plan->is_halved ? &halved : &spacings[settings->quality];
  double radius = bokeh_frame_radius (format, settings);
  BokehAperture unit = bokeh_aperture_for (format, settings, 1, 1, 1);
  double squeeze = MIN (unit.radius_x, unit.radius_y);

  plan->padding = bokeh_padding_for (format, settings, BOKEH_COARSEST_STEP, BOKEH_COARSEST_STEP);
  plan->pixels = bokeh_padded_pixels (format, plan->padding);

  /* A gathering pixel picks its own slice, which a reduced one cannot. */
  int largest_step = settings->spread == BOKEH_SPREAD_GATHER
      ? 1
      : MIN (plan->pixels.x.count, plan->pixels.y.count) / LEAST_SIZE;
  int step = radius * squeeze > spacing->halved_from && largest_step >= 2 ? 2 : 1;

  plan->bins = space_slices (spacing, radius);
  plan->stretch = (float) MAX (unit.radius_x, unit.radius_y);
  plan->seed_step = spacing->seed_step;
  plan->fades = bokeh_ramp (BOKEH_SHARP_RADIUS, radius_of (&plan->bins, 1));

  for (int k = 1; plan->n_levels == 0 || k <= plan->bins.count; step *= 2) {
    gboolean is_last =
        step == 1 || 2 * step > largest_step || plan->n_levels + 1 == BOKEH_MAX_LEVELS;
    double end = is_last ? INFINITY : spacing->coarser_from[plan->n_levels] / squeeze;
    BokehLevel *level = add_level (plan, &space->arena, step);
    int first = k;

    if (!level)
      return FALSE;
    while (k <= plan->bins.count && (k == 1 || radius_of (&plan->bins, k) < end))
      k++;
    level->n_slices = k - first;
    if (!add_slices (plan, level, space, format, settings, first))
      return FALSE;
  }
  return TRUE;
}

gboolean
bokeh_dof_plan_init (BokehDofPlan *plan, BokehWorkspace *space, const BokehLight *light,
    const BokehSettings *settings, gboolean is_green)
{
  BokehFormat format = *light->format;
  BokehSettings scaled = *settings;
  double radius = bokeh_frame_radius (&format, settings);
  BokehAperture largest = bokeh_aperture_for (&format, settings, radius, 1, 1);
  gboolean halves = settings->quality == BOKEH_QUALITY_FAST && settings->spread == BOKEH_SPREAD_LENS
      && MIN (largest.radius_x, largest.radius_y) >= BOKEH_LEAST_HALVED_RADIUS
      && MIN (format.width, format.height) >= BOKEH_LEAST_HALVED_SIZE;

  g_assert (bokeh_method_can_follow_map (settings->method));
  /* A field has what is visible, and as much again that is inpainted. */
  *plan = (BokehDofPlan){ .spread = settings->spread,
    .range = { 2 * light->range.peak, light->range.resolution * BOKEH_WEIGHT_RESOLUTION },
    .n_light = light->n_planes,
    .is_halved = halves,
    .is_green = is_green,
    .tells_sharpness = light->grain > 0 || halves };
  if (halves) {
    format.width = (format.width + 1) / 2;
    format.height = (format.height + 1) / 2;
    format.frame_height = (format.frame_height + 1) / 2;
    scaled.radius = radius / 2;
    scaled.reference_height = 0;
  }
  return plan_slices (plan, space, &format, &scaled);
}

void
bokeh_dof_plan_describe (const BokehDofPlan *plan, GString *text)
{
  if (plan->is_halved)
    g_string_append (text, "on a picture of half the size, ");
  g_string_append_printf (text, "%d slices on each side of the focus", plan->bins.count);
  for (const BokehLevel *level = plan->levels; level < plan->levels + plan->n_levels; level++) {
    g_string_append_printf (text, "; scale 1/%d:", level->grid.x.step);
    for (int i = 0; i < level->n_slices; i++) {
      const BokehSlice *slice = &level->slices[BOKEH_NEAR][i];

      g_string_append_printf (
          text, " %.1f (%s)", -slice->radius, slice->disc ? "small disc" : slice->filter->method);
    }
  }
}
