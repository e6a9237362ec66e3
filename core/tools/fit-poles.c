/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "methods/separable/poles.h"
#include "tools/fit.h"
#include "tools/minimise.h"

#include <math.h>

#define N_STARTS 4

/* The shape is compared on every so many of the target's points, each way. */
#define SPACING 3
#define N_POINTS ((BOKEH_POLE_SAMPLES + SPACING - 1) / SPACING)

typedef struct {
  Problem problem;
  const BokehFactors *factors;
  BokehPoleTarget target;
} PoleProblem;

/* For each pole: the logarithm of its decay, which keeps it stable, and its turn. */
static BokehPoles
poles_of (const Problem *problem, const double *p)
{
  BokehPoles poles = { .count = problem->n_parameters / 2 };

  for (int k = 0; k < poles.count; k++, p += 2)
    poles.poles[k] = (BokehPole){ exp (p[0]), fabs (p[1]) };
  return poles;
}

static void
errors (const Problem *problem, const double *parameters, double *out)
{
  const PoleProblem *self = (const PoleProblem *) problem;
  const BokehPoleTarget *target = &self->target;
  BokehPoles poles = poles_of (problem, parameters);
  double weights[BOKEH_MAX_FACTORS][2 * BOKEH_MAX_POLES], made[N_POINTS][BOKEH_MAX_FACTORS];

  bokeh_poles_fit (&poles, target, weights);
  for (gssize i = 0; i < N_POINTS; i++) {
    double waves[2 * BOKEH_MAX_POLES];

    bokeh_poles_at (&poles, target->x[i * SPACING], waves);
    for (int k = 0; k < target->count; k++)
      made[i][k] = bokeh_dot (weights[k], waves, 2 * poles.count);

    for (gssize j = 0; j <= i; j++, out++) {
      const double *across = target->values[i * SPACING], *down = target->values[j * SPACING];

      *out = 0;
      for (int k = 0; k < target->count; k++)
        *out += self->factors->weights[k] * (made[i][k] * made[j][k] - across[k] * down[k]);
    }
  }
}

static void
guess (const Problem *problem, GRand *random, double *p)
{
  double extent = ((const PoleProblem *) problem)->factors->set->extent;
  double spacing = g_rand_double_range (random, 4, 9) / extent,
         decay = g_rand_double_range (random, 3, 8) / extent;

  for (int k = 0; k < problem->n_parameters / 2; k++, p += 2) {
    p[0] = log (decay);
    p[1] = spacing * (k + 0.5);
  }
}

double
fit_poles (BokehPoles *poles, const BokehPhasedSet *set, int n_poles)
{
  BokehArena arena = { 0 };
  g_autofree PoleProblem *self = g_new (PoleProblem, 1);
  double parameters[BOKEH_MAX_UNKNOWNS];

  self->problem = (Problem){ 2 * n_poles, N_POINTS * (N_POINTS + 1) / 2, guess, errors, NULL };
  self->factors = bokeh_factors_new (&arena, set);
  if (!self->factors)
    g_error ("Out of memory");
  bokeh_pole_target_init (&self->target, self->factors);

  double error = minimise (&self->problem, N_STARTS, parameters);
  *poles = poles_of (&self->problem, parameters);
  bokeh_arena_clear (&arena);
  return error;
}
