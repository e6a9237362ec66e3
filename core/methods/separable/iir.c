/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The filters run down columns, a row at a time, which vectorises. The pass along x is the same on
 * the transposed picture. They start from rest, since nothing exists outside the frame. */

#include "base/transpose.h"
#include "methods/separable/filters.h"
#include "methods/separable/poles.h"

#include <complex.h>
#include <string.h>

/* Columns at a time: their states fill half of a first-level cache. */
#define STRIP 192

/* One factor along one axis. */
typedef struct {
  BokehResonator filters[BOKEH_MAX_POLES];
  float centre; /* its value at 0, which both directions would count */
} Bank;

typedef struct {
  BokehFilter filter;
  int n_factors, n_poles;
  Bank across[BOKEH_MAX_FACTORS], down[BOKEH_MAX_FACTORS];
  BokehPlane turned, turned_result, half_done;
  float *states;
} IirFilter;

typedef struct {
  const IirFilter *filter;
  const Bank *bank;
  const BokehPlane *dst, *src;
  gboolean adds; /* to `dst`, and does not set it */
} Pass;

static int
count_strips (int width)
{
  return (width + STRIP - 1) / STRIP;
}

static gboolean
filter_strips (gpointer data, BokehWorkspace *space, BokehBand *band)
{
  const Pass *pass = data;
  int height = pass->src->height, n_poles = pass->filter->n_poles;
  gsize n_states = (gsize) 2 * n_poles * STRIP;
  float *states = pass->filter->states + band->first * n_states;

  for (int strip; bokeh_band_take (band, &strip);) {
    int x = strip * STRIP, width = MIN (STRIP, pass->src->width - x);

    for (int i = 0; i < 2 * height; i++) {
      gboolean backwards = i >= height;
      int y = backwards ? 2 * height - 1 - i : i;
      float *dst = bokeh_plane_row (pass->dst, y) + x;

      if (i % height == 0)
        memset (states, 0, n_states * sizeof (float));
      if (!backwards && !pass->adds)
        memset (dst, 0, bokeh_whole_blocks (width) * sizeof (float));
      space->kernels->resonate (dst, bokeh_plane_row (pass->src, y) + x,
          backwards ? -pass->bank->centre : 0, states, pass->bank->filters, n_poles, width);
    }
  }
  return TRUE;
}

static void
run_pass (BokehWorkers *workers, Pass pass)
{
  bokeh_workers_run (workers, count_strips (pass.src->width), filter_strips, &pass);
}

static gboolean
apply (const BokehFilter *filter, BokehWorkers *workers, BokehRows *in, BokehRows *out,
    BokehRange range)
{
  const IirFilter *self = (const IirFilter *) filter;

  for (int p = 0; p < in->n_planes; p++) {
    BokehPlane source = bokeh_image_plane (in, p), result = bokeh_image_plane (out, p);

    bokeh_transpose (workers, &self->turned, &source);
    for (int k = 0; k < self->n_factors; k++) {
      run_pass (
          workers, (Pass){ self, &self->across[k], &self->turned_result, &self->turned, FALSE });
      bokeh_transpose (workers, &self->half_done, &self->turned_result);
      run_pass (workers, (Pass){ self, &self->down[k], &result, &self->half_done, k > 0 });
    }
  }
  return TRUE;
}

/* `step` is a sample in the poles' units. Returns the sum of the response. */
static double
make_bank (Bank *bank, const BokehPoles *poles, const double *weights, double step, double scale)
{
  double sum = 0, centre = 0;

  for (int i = 0; i < poles->count; i++, weights += 2) {
    double complex pole = cexp (step * (I * poles->poles[i].turn - poles->poles[i].decay));
    double complex gain = scale * (weights[0] - I * weights[1]);

    bank->filters[i] = (BokehResonator){ { (float) creal (pole), (float) cimag (pole) },
      { (float) creal (gain), (float) cimag (gain) } };
    centre += creal (gain);
    sum += 2 * creal (gain / (1 - pole));
  }
  bank->centre = (float) centre;
  return sum - centre;
}

BokehFilter *
bokeh_iir_filter_new (BokehArena *arena, const BokehFactors *factors, const BokehAperture *aperture,
    const BokehGrid *grid)
{
  const BokehPoles *poles = bokeh_poles_for (aperture->settings);
  IirFilter *self = bokeh_arena_new (arena, IirFilter, 1);
  BokehPoleTarget *target = bokeh_arena_new (arena, BokehPoleTarget, 1);
  double weights[BOKEH_MAX_FACTORS][2 * BOKEH_MAX_POLES], total = 0;
  double step_x = factors->set->radius / aperture->radius_x,
         step_y = factors->set->radius / aperture->radius_y;
  int width = grid->x.count, height = grid->y.count;

  if (!self || !target)
    return NULL;
  self->filter =
      (BokehFilter){ BOKEH_ENDLESS_REACH, BOKEH_ENDLESS_REACH, NULL, apply, "iir", FALSE };
  self->n_factors = factors->count;
  self->n_poles = poles->count;

  bokeh_pole_target_init (target, factors);
  bokeh_poles_fit (poles, target, weights);
  for (int k = 0; k < factors->count; k++) {
    total += make_bank (&self->across[k], poles, weights[k], step_x, 1)
        * make_bank (&self->down[k], poles, weights[k], step_y, factors->weights[k]);
  }
  for (int k = 0; k < factors->count; k++)
    make_bank (&self->down[k], poles, weights[k], step_y, factors->weights[k] / total);

  self->turned = bokeh_plane_new (arena, height, width);
  self->turned_result = bokeh_plane_new (arena, height, width);
  self->half_done = bokeh_plane_new (arena, width, height);
  self->states =
      bokeh_arena_new (arena, float, 2 * poles->count * STRIP * count_strips (MAX (width, height)));
  return self->turned.samples && self->turned_result.samples && self->half_done.samples
          && self->states
      ? &self->filter
      : NULL;
}
