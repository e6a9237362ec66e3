/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tools/fit.h"
#include "tools/minimise.h"

#include <math.h>

#define N_STARTS 40
#define N_LIT 200
#define N_DARK 300
#define N_SAMPLES (N_LIT + N_DARK)

/* For each component: the logarithm of a, which keeps it positive, then b and the two weights. */
#define STRIDE 4

typedef struct {
  Problem problem;
  double reach; /* where the profile has gone dark */
  double x[N_SAMPLES], wanted[N_SAMPLES];
} SetProblem;

static BokehPhasedSet
set_of (const Problem *problem, const double *p)
{
  BokehPhasedSet set = { .radius = 1, .count = problem->n_parameters / STRIDE };

  for (int k = 0; k < set.count; k++, p += STRIDE)
    set.components[k] = (BokehPhased){ exp (p[0]), p[1], p[2], p[3] };
  return set;
}

static void
errors (const Problem *problem, const double *parameters, double *out)
{
  const SetProblem *self = (const SetProblem *) problem;
  BokehPhasedSet set = set_of (problem, parameters);

  for (int i = 0; i < N_SAMPLES; i++)
    out[i] = bokeh_phased_at (&set, self->x[i]) - self->wanted[i];
}

static void
slopes (const Problem *problem, const double *p, int index, double *out)
{
  double x = ((const SetProblem *) problem)->x[index], square = x * x;

  for (int k = 0; k < problem->n_parameters; k += STRIDE, p += STRIDE, out += STRIDE) {
    double a = exp (p[0]), envelope = exp (-a * square);

    out[2] = envelope * cos (p[1] * square);
    out[3] = envelope * sin (p[1] * square);
    out[0] = -a * square * (p[2] * out[2] + p[3] * out[3]);
    out[1] = square * (p[3] * out[2] - p[2] * out[3]);
  }
}

/* Phases spread like harmonics, under envelopes of any width; the weights are then linear. */
static void
guess (const Problem *problem, GRand *random, double *p)
{
  const SetProblem *self = (const SetProblem *) problem;
  double scale = 1 / (self->reach * self->reach),
         spacing = scale * g_rand_double_range (random, 2, 8);
  double weights[BOKEH_MAX_UNKNOWNS] = { 0 }, row[BOKEH_MAX_UNKNOWNS] = { 0 };
  BokehMatrix normal = { { 0 } };
  int n = problem->n_parameters;

  for (int k = 0, harmonic = 0; k < n; k += STRIDE, harmonic++) {
    p[k] = log (scale) + g_rand_double_range (random, 0.3, 3);
    p[k + 1] = spacing * (harmonic + g_rand_double_range (random, 0.2, 0.8));
    p[k + 2] = p[k + 3] = 0;
  }
  for (int i = 0; i < N_SAMPLES; i++) {
    slopes (problem, p, i, row);
    bokeh_normal_add (normal, row, 1, n);
    bokeh_add_scaled (weights, row, self->wanted[i], n);
  }
  bokeh_normal_factor (normal, 1e-4, n);
  bokeh_normal_solve (normal, weights, n);
  bokeh_add_scaled (p, weights, 1, n);
}

double
fit_set (BokehPhasedSet *set, const Profile *profile, int n_components)
{
  SetProblem self = { .problem = { STRIDE * n_components, N_SAMPLES, guess, errors, slopes },
    .reach = profile->edge + profile->transition };
  double parameters[BOKEH_MAX_UNKNOWNS], ripple = 0;

  for (int i = 0; i < N_LIT; i++) {
    self.x[i] = profile->edge * sin (G_PI / 2 * i / (N_LIT - 1));
    self.wanted[i] = profile->brightness (self.x[i], profile->data);
  }
  for (int i = 0; i < N_DARK; i++)
    self.x[N_LIT + i] = self.reach * (1 + 2.5 * pow ((double) i / N_DARK, 2));

  minimise (&self.problem, N_STARTS, parameters);
  *set = set_of (&self.problem, parameters);
  set->extent = self.reach;

  /* Judged between the samples too, and further out. */
  for (int i = 0; i <= 10000; i++) {
    double lit = profile->edge * i / 10000, dark = self.reach * (1 + 5.0 * i / 10000);

    ripple =
        fmax (ripple, fabs (bokeh_phased_at (set, lit) - profile->brightness (lit, profile->data)));
    ripple = fmax (ripple, fabs (bokeh_phased_at (set, dark)));
  }
  return ripple;
}
