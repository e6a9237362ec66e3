/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dof/plan.h"

#include "colour/fringe.h"
#include "map/map.h"
#include "methods/route.h"
#include "resample/resample.h"

#include <math.h>

/* A reduced grid keeps this many samples a side, so that its borders stay a small part. */
#define LEAST_SIZE 8

static const BokehRamp none = { 0, 0 }, all = { 0, 1 };

static const BokehSpacing *
choose_spacing (BokehQuality quality, int working_step, gboolean has_alpha)
{
  static const BokehSpacing fast = BOKEH_FAST_SPACING, fine = BOKEH_FINE_SPACING,
                            exact = BOKEH_EXACT_SPACING, good_working = BOKEH_GOOD_WORKING_SPACING,
                            fast_working = BOKEH_FAST_WORKING_SPACING,
                            alpha_working = BOKEH_ALPHA_WORKING_SPACING;

  if (working_step > 1 && has_alpha)
    return &alpha_working;
  if (quality == BOKEH_QUALITY_FAST)
    return working_step > 1 ? &fast_working : &fast;
  if (quality == BOKEH_QUALITY_EXACT)
    return &exact;
  return working_step > 1 ? &good_working : &fine;
}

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

  g_assert (k > 0);

  BokehShares far = { is_last ? none : bokeh_ramp (radius, outer), bokeh_ramp (inner, radius),
    bokeh_ramp (inner, inner - 1) };
  BokehShares near = { bokeh_ramp (-radius, -inner), is_last ? all : bokeh_ramp (-outer, -radius),
    is_last ? none : bokeh_ramp (-outer, -outer - 1) };

  return (BokehSlice){ .radius = side == BOKEH_FAR ? radius : -radius,
    .inner = inner,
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

/* Gives a level the slices from `first` up to `end`. */
static gboolean
add_slices (BokehDofPlan *plan, BokehLevel *level, BokehWorkspace *space, const BokehFormat *format,
    const BokehSettings *settings, int first, int end)
{
  BokehSettings sides[BOKEH_N_SIDES] = { *settings, *settings };

  level->n_slices = end - first;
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

      /* Reducing spreads a pixel by 1.5 steps, and enlarging by 2 more. */
      int reach = MAX (slice->filter->reach_x, slice->filter->reach_y), step = level->grid.x.step;
      level->reach = MAX (level->reach, reach);
      for (int k = first + i; k <= plan->bins.count; k++)
        plan->reaches[k] = MAX (plan->reaches[k], reach * step + 4 * (step - 1));
    }
  }
  return TRUE;
}

static float *
coverage_new (
    BokehArena *arena, const BokehAxis *axis, const BokehAxis *finer, const float *of_finer)
{
  float *coverage = bokeh_ones_new (arena, axis->count);

  if (coverage && axis->origin < 0)
    bokeh_axis_coverage (axis, finer, of_finer, coverage);
  return coverage;
}

static BokehGrid
grid_of (const BokehDofPlan *plan, int width, int height, int step)
{
  if (step == plan->split_step)
    return bokeh_grid_of_blocks (width, height, step);
  return (BokehGrid){ bokeh_axis_reduced (width, step), bokeh_axis_reduced (height, step) };
}

static BokehLevel *
add_level (BokehDofPlan *plan, BokehArena *arena, int step)
{
  const BokehLevel pixels = { .grid = plan->pixels };
  BokehLevel *level = &plan->levels[plan->n_levels];
  const BokehLevel *finer = plan->n_levels > 0 ? level - 1 : &pixels;

  level->layers = plan->n_levels++;
  level->grid = grid_of (plan, plan->pixels.x.count, plan->pixels.y.count, step);
  level->across = coverage_new (arena, &level->grid.x, &finer->grid.x, finer->across);
  level->down = coverage_new (arena, &level->grid.y, &finer->grid.y, finer->down);
  return level->across && level->down ? level : NULL;
}

/* The first slice that is at least that large, but never the first of all. */
static int
find_slice (const BokehBins *bins, double radius)
{
  int k = 1;

  while (k <= bins->count && (k == 1 || radius_of (bins, k) < radius))
    k++;
  return k;
}

static void
plan_edges (BokehDofPlan *plan, const BokehFormat *format, const BokehSettings *settings, int step)
{
  static const int heights[] = BOKEH_CELLS_DOUBLE_AT;
  gboolean is_lens = settings->spread == BOKEH_SPREAD_LENS,
           is_gradient = settings->depth_source == BOKEH_SOURCE_LINEAR
      || settings->depth_source == BOKEH_SOURCE_RADIAL;

  plan->cell_step = 1;
  for (gsize i = 0; i < G_N_ELEMENTS (heights) && format->height * plan->working_step >= heights[i];
       i++)
    plan->cell_step *= 2;
  /* Cells keep their size in the frame, since larger ones would lose thin things. */
  plan->cell_step = MAX (plan->cell_step / plan->working_step, 1);
  plan->finds_edges = is_lens && !is_gradient && plan->bins.count > 0;
  plan->mattes_edges = plan->finds_edges && settings->depth_refine;

  /* Only matting can tell the sides apart in a sample of four pixels. */
  plan->split_step =
      is_lens && (is_gradient || (plan->mattes_edges && plan->cell_step > 1)) ? step : 1;
}

static gboolean
plan_levels (BokehDofPlan *plan, BokehWorkspace *space, const BokehFormat *format,
    const BokehSettings *settings, double squeeze)
{
  const BokehSpacing *spacing = plan->spacing;
  /* A gathering pixel picks its own slice, which a reduced one cannot. */
  int largest_step = settings->spread == BOKEH_SPREAD_GATHER
      ? 1
      : MIN (plan->pixels.x.count, plan->pixels.y.count) / LEAST_SIZE;
  int step = plan->bins.largest * squeeze > spacing->halved_from && largest_step >= 2 ? 2 : 1;

  plan_edges (plan, format, settings, step);
  plan->cropped = grid_of (plan, format->width, format->height, step);
  for (int first = 1, end; plan->n_levels == 0 || first <= plan->bins.count;
       first = end, step *= 2) {
    int index = plan->n_levels;
    gboolean is_last = 2 * step > largest_step || index + 1 == BOKEH_MAX_LEVELS;
    BokehLevel *level = add_level (plan, &space->arena, step);
    double until = is_last ? INFINITY : spacing->coarser_from[index];

    if (!level)
      return FALSE;
    end = find_slice (&plan->bins, until / squeeze);
    if (!add_slices (plan, level, space, format, settings, first, end))
      return FALSE;
  }
  return TRUE;
}

gboolean
bokeh_dof_plan_init (BokehDofPlan *plan, BokehWorkspace *space, const BokehLight *light,
    const BokehSettings *settings, int working_step, gboolean is_green)
{
  const BokehFormat *format = light->format;
  /* The padding must also be whole groups of halved layers. */
  const int multiple = MAX (BOKEH_COARSEST_STEP, 2 * BOKEH_GROUP);
  BokehAperture unit = bokeh_aperture_for (format, settings, 1, 1, 1);
  const BokehSpacing *spacing = choose_spacing (settings->quality, working_step, light->has_alpha);
  BokehBins bins = space_slices (spacing, bokeh_frame_radius (format, settings));
  double first = radius_of (&bins, 1);

  g_assert (bokeh_method_can_follow_map (settings->method));
  /* The layers have what is visible, and as much again that is hidden. */
  *plan = (BokehDofPlan){ .working_step = working_step,
    .spread = settings->spread,
    .range = { 2 * light->range.peak, light->range.resolution * BOKEH_WEIGHT_RESOLUTION },
    .n_light = light->n_planes,
    .is_green = is_green,
    .padding = bokeh_padding_for (format, settings, multiple, BOKEH_COARSEST_STEP),
    .spacing = spacing,
    .bins = bins,
    .fades = bokeh_ramp (BOKEH_SHARP_RADIUS, first),

    .stretch = (float) MAX (unit.radius_x, unit.radius_y) };
  plan->pixels = bokeh_padded_pixels (format, plan->padding);
  return plan_levels (plan, space, format, settings, MIN (unit.radius_x, unit.radius_y));
}

int
bokeh_dof_plan_reach (const BokehDofPlan *plan, double radius)
{
  int k = radius <= radius_of (&plan->bins, 1) ? 1 : find_slice (&plan->bins, radius);

  return plan->reaches[MIN (k, plan->bins.count)];
}

static void
describe_level (const BokehLevel *level, GString *text)
{
  if (level->n_slices > 0)
    g_string_append_printf (text, "; scale 1/%d:", level->grid.x.step);
  for (int i = 0; i < level->n_slices; i++) {
    const BokehSlice *slice = &level->slices[BOKEH_NEAR][i];

    g_string_append_printf (
        text, " %.1f (%s)", -slice->radius, slice->disc ? "small disc" : slice->filter->method);
  }
}

void
bokeh_dof_plan_describe (const BokehDofPlan *plan, GString *text)
{
  if (plan->finds_edges)
    g_string_append_printf (text, "edges on cells of %d pixels, ", plan->cell_step);
  g_string_append_printf (text, "%d slices on each side of the focus", plan->bins.count);
  for (int i = 0; i < plan->n_levels; i++)
    describe_level (&plan->levels[i], text);
}
