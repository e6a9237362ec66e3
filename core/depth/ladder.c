/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "depth/ladder.h"

#include "plan/route.h"
#include "resample/resample.h"

#include <math.h>

#define MAX_RUNGS 96

/* The gap after a rung is 3/4 of its grid's step, `gap`, or a share of its radius, whichever is
 * most: about the softness of its rim, so that two mixed discs look like one. A rung is on a grid
 * of half size from the first of `octaves` pixels on, of a quarter from the second, and so on. */
static const struct {
  double gap, growth, octaves[BOKEH_MAX_OCTAVES - 1];
} spacings[] = {
  [BOKEH_QUALITY_FAST] = { 3, 0.3, { 1.9, 6, 12, 24 } },
  [BOKEH_QUALITY_GOOD] = { 2.5, 0.08, { 1.9, 16, 32, 64 } },
  [BOKEH_QUALITY_EXACT] = { 1, 0.05, { INFINITY } },
};

/* Those of one side, outwards from the sharp one. */
typedef struct {
  int count;
  double radii[MAX_RUNGS];
  int octaves[MAX_RUNGS];
} Rungs;

static int
octave_of (const BokehFormat *format, const BokehSettings *settings, double radius)
{
  BokehAperture aperture = bokeh_aperture_for (format, settings, radius, 1, 1);
  double pixels = MIN (aperture.radius_x, aperture.radius_y);
  int octave = 0;

  /* A gathering pixel picks its own rung, which a reduced one cannot. */
  if (settings->spread == BOKEH_SPREAD_GATHER)
    return 0;
  while (octave + 1 < BOKEH_MAX_OCTAVES && pixels > spacings[settings->quality].octaves[octave])
    octave++;
  while (octave > 0 && MIN (format->width, format->height) >> octave < 8)
    octave--;
  return octave;
}

static Rungs
choose_rungs (const BokehFormat *format, const BokehSettings *settings, double largest)
{
  Rungs rungs = { 1, { BOKEH_SHARP_RADIUS }, { 0 } };

  for (double radius = BOKEH_SHARP_RADIUS; radius < largest && rungs.count < MAX_RUNGS;
       rungs.count++) {
    int octave = rungs.octaves[rungs.count - 1];
    double gap = MAX (MIN (spacings[settings->quality].gap, 1 + radius),
        spacings[settings->quality].growth * radius);

    gap = MAX (gap, ldexp (0.75, octave));
    radius = MIN (radius + gap, MAX (largest, radius + 0.01));
    rungs.radii[rungs.count] = radius;
    rungs.octaves[rungs.count] = CLAMP (octave_of (format, settings, radius), octave, octave + 1);
  }
  return rungs;
}

static const BokehRamp none = { 0, 0 }, all = { 0, 1 };

static BokehRamp
rising (double from, double to)
{
  return (BokehRamp){ (float) (1 / (to - from)), (float) (-from / (to - from)) };
}

/* The first rung of a reduced layer takes all that comes to it with a smaller radius, and the last
 * of all takes any larger one. */
static BokehRung
describe_rung (const Rungs *rungs, int index, BokehSide side)
{
  double radius = rungs->radii[index];
  gboolean is_last = index + 1 == rungs->count,
           is_first = index > 0 && rungs->octaves[index] > rungs->octaves[index - 1];
  double outer = is_last ? INFINITY : rungs->radii[index + 1],
         inner = index == 0 ? -outer
      : is_first            ? 0
                            : rungs->radii[index - 1];

  if (side == BOKEH_NEAR) {
    return (BokehRung){ is_first ? none : rising (-radius, -inner),
      is_last ? all : rising (-outer, -radius), { (float) -outer, (float) -inner }, NULL, NULL };
  }
  BokehRamp reached =
      is_first || (is_last && index == 0) ? all : rising (inner, index == 0 ? -radius : radius);
  return (BokehRung){ is_last ? none : rising (radius, outer), reached,
    { (float) inner, (float) outer }, NULL, NULL };
}

/* Leaves the rung without one unless it is such a disc. FALSE if memory runs out. */
static gboolean
find_small_disc (BokehRung *rung, BokehWorkspace *space, const BokehAperture *aperture)
{
  const BokehSettings *settings = aperture->settings;
  int size = (int) ceil (4 * aperture->radius_x), reach = BOKEH_DISC_REACH (size);
  BokehRaster raster;

  if (space->kernels->paint == bokeh_plain_kernels ()->paint
      || settings->spread != BOKEH_SPREAD_LENS || settings->kernel != BOKEH_KERNEL_DISC
      || settings->method != BOKEH_METHOD_AUTO || aperture->radius_x != aperture->radius_y
      || size > BOKEH_MOST_DISC_SIZE)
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
  rung->disc = disc;
  return TRUE;
}

static gboolean
build_layer (BokehLadder *ladder, BokehWorkspace *space, const BokehFormat *format,
    const BokehSettings *settings, const Rungs *rungs, BokehSide side, int octave)
{
  BokehLayer *layer = &ladder->layers[side][octave];
  int step = 1 << octave;

  layer->grid = (BokehGrid){ bokeh_axis_reduced (format->width, step),
    bokeh_axis_reduced (format->height, step) };
  layer->rungs = bokeh_arena_new (&space->arena, BokehRung, rungs->count);
  if (!layer->rungs)
    return FALSE;

  for (int i = 1; i < rungs->count; i++) {
    int index = side == BOKEH_FAR ? rungs->count - i : i;
    double sign = side == BOKEH_FAR ? 1 : -1;

    if (rungs->octaves[index - 1] == octave && rungs->octaves[index] > octave)
      layer->passed_on = rising (sign * rungs->radii[index - 1], sign * rungs->radii[index]);
    if (rungs->octaves[index] != octave)
      continue;

    BokehRung *rung = &layer->rungs[layer->n_rungs++];
    *rung = describe_rung (rungs, index, side);

    BokehGeometry geometry = { layer->grid,
      bokeh_aperture_for (format, settings, rungs->radii[index], step, step), TRUE };
    if (!(rung->filter = bokeh_route (space, &geometry, ladder->range))
        || !find_small_disc (rung, space, &geometry.aperture))
      return FALSE;
    layer->has_only_discs = rung->disc && (layer->n_rungs == 1 || layer->has_only_discs);
    layer->reach_x = MAX (layer->reach_x, rung->filter->reach_x);
    layer->reach_y = MAX (layer->reach_y, rung->filter->reach_y);
  }
  return TRUE;
}

gboolean
bokeh_ladder_init (BokehLadder *ladder, BokehWorkspace *space, const BokehLight *light,
    const BokehSettings *settings)
{
  BokehSettings sides[BOKEH_N_SIDES] = { *settings };
  double radius = bokeh_frame_radius (light->format, settings);
  Rungs rungs = choose_rungs (light->format, settings, radius);

  /* Rungs are blurred in small windows, which the methods for whole images cannot do. */
  if (settings->method == BOKEH_METHOD_HEX_GRID || settings->method == BOKEH_METHOD_IIR
      || settings->method == BOKEH_METHOD_FFT)
    sides[BOKEH_FAR].method = BOKEH_METHOD_AUTO;
  sides[BOKEH_NEAR] = sides[BOKEH_FAR];
  if (settings->spread == BOKEH_SPREAD_LENS)
    sides[BOKEH_NEAR].rotation += 180;

  *ladder = (BokehLadder){ .spread = settings->spread,
    .radius = (float) radius,
    .range = { light->range.peak, light->range.resolution * BOKEH_WEIGHT_RESOLUTION },
    .n_octaves = rungs.octaves[rungs.count - 1] + 1,
    .sharp = describe_rung (&rungs, 0, BOKEH_FAR) };
  for (int i = 0; i < BOKEH_N_SIDES * MAX (ladder->n_octaves, BOKEH_LEAST_OCTAVES); i++) {
    if (!build_layer (ladder, space, light->format, &sides[i % BOKEH_N_SIDES], &rungs,
            i % BOKEH_N_SIDES, i / BOKEH_N_SIDES))
      return FALSE;
  }
  return TRUE;
}
