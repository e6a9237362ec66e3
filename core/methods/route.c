/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "methods/route.h"

#include "methods/cat-eye.h"
#include "methods/fft-filter.h"
#include "methods/hexgrid.h"
#include "methods/prefix/gather.h"
#include "methods/separable/filters.h"
#include "methods/stairs.h"

#include <math.h>

/* Times for each sample, relative to one tap of a folded formula; from the benchmark's "methods".
 */
#define UNFOLDED_TAP_COST 1.9
#define STAIR_COST 4.5
#define FIR_TAP_COST 1.9
#define FFT_STAGE_COST 7.5
#define IIR_POLE_COST 42.0
#define WHOLE_IMAGE_COST 50.0

/* A noisy method serves even the deepest light once it is this many times faster. */
#define LARGEST_PRICE_OF_PRECISION 16

#define BIT(shape) (1U << BOKEH_SHAPE_##shape)

gboolean
bokeh_method_can_make (BokehMethod method, BokehShape shape)
{
  static const guint shapes[] = {
    [BOKEH_METHOD_AUTO] = ~0U,
    [BOKEH_METHOD_STRIPS] = BIT (DISC),
    [BOKEH_METHOD_RECTANGLES] = BIT (DISC),
    [BOKEH_METHOD_HYBRID] = BIT (DISC),
    [BOKEH_METHOD_OCTAGON_STRIPS] = BIT (DISC),
    [BOKEH_METHOD_RAMPS] = BIT (DISC),
    [BOKEH_METHOD_DIAGONALS] = BIT (OCTAGON),
    [BOKEH_METHOD_HEX_GRID] = BIT (DISC) | BIT (HEXAGON),
    [BOKEH_METHOD_FIR] = BIT (SOFT_DISC) | BIT (GAUSSIAN) | BIT (AIRY) | BIT (PROFILE),
    [BOKEH_METHOD_IIR] = BIT (SOFT_DISC) | BIT (GAUSSIAN),
    [BOKEH_METHOD_FFT] = ~0U,
  };

  return (shapes[method] >> shape & 1) != 0;
}

gboolean
bokeh_method_can_follow_map (BokehMethod method)
{
  return method != BOKEH_METHOD_HEX_GRID && method != BOKEH_METHOD_IIR
      && method != BOKEH_METHOD_FFT;
}

/* These methods also spread rounding noise far from a highlight, which counts against them. */
static double
whole_image_cost (const BokehGeometry *geometry, double cost, BokehRange range)
{
  gboolean shows = range.peak * BOKEH_FFT_NOISE > range.resolution;

  if (geometry->must_stream)
    return INFINITY;
  return (WHOLE_IMAGE_COST + cost) * (shows ? LARGEST_PRICE_OF_PRECISION : 1);
}

static double
fft_cost (const BokehGeometry *geometry, int reach_x, int reach_y, BokehRange range)
{
  return whole_image_cost (
      geometry, FFT_STAGE_COST * bokeh_fft_work (&geometry->grid, reach_x, reach_y), range);
}

static double
formula_cost (const BokehFormula *formula)
{
  double cost = 0;

  for (const BokehLine *line = formula->lines; line < formula->lines + formula->n_lines; line++)
    cost += line->n_terms * (line->fold ? 4 : 2 * UNFOLDED_TAP_COST);
  return cost;
}

static BokehMethod
choose_phased_method (const BokehFactors *factors, const BokehGeometry *geometry, BokehRange range)
{
  const BokehAperture *aperture = &geometry->aperture;
  int reach_x = bokeh_phased_reach (factors->set, aperture->radius_x),
      reach_y = bokeh_phased_reach (factors->set, aperture->radius_y);
  double fir = FIR_TAP_COST * factors->count * 2 * (reach_x + reach_y + 1);
  double fft = fft_cost (geometry, reach_x, reach_y, range);

  /* Only the Gaussian's recursion is as true as its taps. */
  if (aperture->settings->shape == BOKEH_SHAPE_GAUSSIAN
      && whole_image_cost (geometry, IIR_POLE_COST * bokeh_gaussian_poles.count, range)
          < MIN (fir, fft))
    return BOKEH_METHOD_IIR;
  return fft < fir ? BOKEH_METHOD_FFT : BOKEH_METHOD_FIR;
}

static BokehFilter *
route_phased (BokehWorkspace *space, const BokehGeometry *geometry, BokehRange range)
{
  const BokehAperture *aperture = &geometry->aperture;
  BokehPhasedSet set = bokeh_phased_for (aperture);
  BokehFactors *factors = bokeh_factors_new (&space->arena, &set);
  BokehMethod method = aperture->settings->method;
  BokehRaster raster;

  if (!factors)
    return NULL;
  if (method == BOKEH_METHOD_AUTO)
    method = choose_phased_method (factors, geometry, range);

  if (method == BOKEH_METHOD_FIR)
    return bokeh_fir_filter_new (&space->arena, factors, aperture, &geometry->grid);
  if (method == BOKEH_METHOD_IIR)
    return bokeh_iir_filter_new (&space->arena, factors, aperture, &geometry->grid);
  return bokeh_phased_draw (&set, aperture, &space->arena, &raster)
      ? bokeh_fft_filter_new (space, &raster, &geometry->grid)
      : NULL;
}

static BokehFilter *
route_raster (BokehWorkspace *space, const BokehGeometry *geometry, BokehRange range)
{
  BokehMethod method = geometry->aperture.settings->method;
  BokehRaster raster;
  BokehFormula formula;

  if (!bokeh_aperture_draw (&geometry->aperture, &space->arena, &raster))
    return NULL;

  bokeh_formula_init (&formula, &space->arena);
  if (method == BOKEH_METHOD_RAMPS) {
    bokeh_build_ramps (&formula, &raster);
  } else if (method == BOKEH_METHOD_AUTO && bokeh_stairs_can_make (&raster)) {
    if (STAIR_COST * (raster.reach_x + raster.reach_y)
        < fft_cost (geometry, raster.reach_x, raster.reach_y, range))
      return bokeh_stairs_filter_new (&space->arena, &raster);
    method = BOKEH_METHOD_FFT;
  } else if (method == BOKEH_METHOD_AUTO) {
    bokeh_build_columns (&formula, &raster);
    if (!formula.out_of_memory
        && fft_cost (geometry, raster.reach_x, raster.reach_y, range) < formula_cost (&formula))
      method = BOKEH_METHOD_FFT;
  }
  return method == BOKEH_METHOD_FFT ? bokeh_fft_filter_new (space, &raster, &geometry->grid)
                                    : bokeh_formula_filter_new (&space->arena, &formula);
}

/* The builder of a formula that needs nothing but the two radii, if there is one. */
static BokehDiscBuilder
builder_for (const BokehSettings *settings)
{
  if (settings->shape == BOKEH_SHAPE_BOX && settings->method == BOKEH_METHOD_AUTO
      && fmod (settings->rotation, 90) == 0)
    return bokeh_build_box;
  return settings->method == BOKEH_METHOD_DIAGONALS ? bokeh_build_octagon
                                                    : bokeh_hard_disc_builder (settings->method);
}

BokehFilter *
bokeh_route (BokehWorkspace *space, const BokehGeometry *geometry, BokehRange range)
{
  const BokehAperture *aperture = &geometry->aperture;
  const BokehSettings *settings = aperture->settings;
  BokehDiscBuilder builder = builder_for (settings);
  BokehFormula formula;

  if (settings->cat_eye > 0)
    return bokeh_cat_eye_filter_new (&space->arena, geometry);
  bokeh_formula_init (&formula, &space->arena);
  if (builder) {
    builder (&formula, aperture->radius_x, aperture->radius_y);
    return bokeh_formula_filter_new (&space->arena, &formula);
  }
  if (settings->method == BOKEH_METHOD_HEX_GRID) {
    (settings->shape == BOKEH_SHAPE_DISC ? bokeh_build_lattice_disc : bokeh_build_lattice_hexagon) (
        &formula, &bokeh_hex_lattice, aperture->radius_x, aperture->radius_y);
    return bokeh_hex_filter_new (&space->arena, &formula, &geometry->grid);
  }
  if (bokeh_shape_is_phased (settings->shape) || settings->method == BOKEH_METHOD_FIR)
    return route_phased (space, geometry, range);
  return route_raster (space, geometry, range);
}
