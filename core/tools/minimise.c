/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The errors' p-norm is their largest as p grows, and is smooth. So each start descends it by
 * Levenberg-Marquardt steps while p doubles, which ends with ripples of equal height. */

#include "tools/minimise.h"

#include <math.h>
#include <string.h>

#define ROUGH_POWER 8
#define FINAL_POWER 1024

typedef struct {
  double parameters[BOKEH_MAX_UNKNOWNS];
  double errors[MAX_ERRORS];
  double largest, norm;
} Point;

static void
evaluate (const Problem *problem, Point *point, int power)
{
  double sum = 0;

  problem->errors (problem, point->parameters, point->errors);
  point->largest = G_MINDOUBLE;
  for (int i = 0; i < problem->n_errors; i++)
    point->largest =
        isfinite (point->errors[i]) ? fmax (point->largest, fabs (point->errors[i])) : INFINITY;
  for (int i = 0; i < problem->n_errors; i++)
    sum += pow (fabs (point->errors[i]) / point->largest, power);
  point->norm = point->largest * pow (sum, 1.0 / power);
}

/* The normal equations of Newton's step on the p-norm, leaving out the errors' own curvature. */
static void
linearise (
    const Problem *problem, const Point *point, int power, BokehMatrix normal, double *downhill)
{
  static double moved[BOKEH_MAX_UNKNOWNS][MAX_ERRORS];
  const double nudge = 1e-5;
  int n = problem->n_parameters;

  for (int k = 0; !problem->slopes && k < n; k++) {
    double parameters[BOKEH_MAX_UNKNOWNS];

    memcpy (parameters, point->parameters, sizeof parameters);
    parameters[k] += nudge;
    problem->errors (problem, parameters, moved[k]);
  }

  for (int i = 0; i < problem->n_errors; i++) {
    double weight = pow (fabs (point->errors[i]) / point->largest, power - 2),
           slopes[BOKEH_MAX_UNKNOWNS];

    if (weight < 1e-12)
      continue;
    if (problem->slopes)
      problem->slopes (problem, point->parameters, i, slopes);
    for (int k = 0; !problem->slopes && k < n; k++)
      slopes[k] = (moved[k][i] - point->errors[i]) / nudge;
    bokeh_normal_add (normal, slopes, weight, n);
    bokeh_add_scaled (downhill, slopes, -weight * point->errors[i] / (power - 1), n);
  }
}

static void
descend (const Problem *problem, Point *point, int power, int n_steps)
{
  int n = problem->n_parameters;
  double damping = 1e-3;

  evaluate (problem, point, power);
  for (int step = 0; step < n_steps && damping < 1e6; step++) {
    BokehMatrix normal = { { 0 } }, factored;
    double downhill[BOKEH_MAX_UNKNOWNS] = { 0 }, before = point->norm;

    linearise (problem, point, power, normal, downhill);
    while (damping < 1e6 && !(point->norm < before)) {
      Point trial;

      memcpy (factored, normal, sizeof factored);
      memcpy (trial.parameters, downhill, sizeof downhill);
      bokeh_normal_factor (factored, damping, n);
      bokeh_normal_solve (factored, trial.parameters, n);
      bokeh_add_scaled (trial.parameters, point->parameters, 1, n);
      evaluate (problem, &trial, power);
      if (trial.norm < before)
        *point = trial;
      damping = trial.norm < before ? fmax (damping / 3, 1e-14) : damping * 4;
    }
    if (step > 10 && point->norm > before * (1 - 1e-6))
      return;
  }
}

double
minimise (const Problem *problem, int n_starts, double *parameters)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (1);
  Point best = { .norm = INFINITY };

  for (int start = 0; start < n_starts; start++) {
    Point point = { 0 };

    problem->guess (problem, random, point.parameters);
    for (int power = 2; power <= ROUGH_POWER; power *= 4)
      descend (problem, &point, power, 100);
    if (point.norm < best.norm)
      best = point;
  }
  for (int power = ROUGH_POWER; power <= FINAL_POWER; power *= 2)
    descend (problem, &best, power, 400);

  memcpy (parameters, best.parameters, problem->n_parameters * sizeof (double));
  return best.largest;
}
