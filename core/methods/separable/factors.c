/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "methods/separable/factors.h"

#include "base/linear.h"

#include <math.h>

/* A factor is left out if its weight is under this share of the largest. */
#define WEAKEST 1e-4

typedef struct {
  BokehMatrix gram;    /* mean products of the parts; then their principal axes' sizes */
  BokehMatrix axes;    /* orthogonal mixes of the parts */
  BokehMatrix shape;   /* in those axes, made unit */
  BokehMatrix vectors; /* its eigenvectors */
} Scratch;

/* The real and imaginary part of each component in turn. */
static void
parts_at (const BokehPhasedSet *set, double x, double *parts)
{
  for (const BokehPhased *c = set->components; c < set->components + set->count; c++) {
    *parts++ = exp (-c->a * x * x) * cos (c->b * x * x);
    *parts++ = exp (-c->a * x * x) * sin (c->b * x * x);
  }
}

/* The shape between two mixes of the parts, one along x and one along y. */
static double
couple (const BokehPhasedSet *set, const double *u, const double *v)
{
  double sum = 0;

  for (const BokehPhased *c = set->components; c < set->components + set->count;
       c++, u += 2, v += 2)
    sum += c->cosine * (u[0] * v[0] - u[1] * v[1]) + c->sine * (u[0] * v[1] + u[1] * v[0]);
  return sum;
}

BokehFactors *
bokeh_factors_new (BokehArena *arena, const BokehPhasedSet *set)
{
  BokehFactors *factors = bokeh_arena_new (arena, BokehFactors, 1);
  Scratch *s = bokeh_arena_new (arena, Scratch, 1);
  int n = 2 * set->count;
  double sizes[BOKEH_MAX_FACTORS] = { 0 }, parts[BOKEH_MAX_FACTORS] = { 0 }, strongest = 0;

  if (!factors || !s)
    return NULL;

  for (int i = 0; i < BOKEH_FACTOR_SAMPLES; i++) {
    parts_at (set, set->extent * (i + 0.5) / BOKEH_FACTOR_SAMPLES, parts);
    for (int p = 0; p < n; p++)
      bokeh_add_scaled (s->gram[p], parts, parts[p] / BOKEH_FACTOR_SAMPLES, n);
  }
  bokeh_diagonalise (s->gram, s->axes, n);
  for (int p = 0; p < n; p++)
    sizes[p] = s->gram[p][p] > 1e-13 ? sqrt (s->gram[p][p]) : 0;

  for (int p = 0; p < n; p++) {
    for (int q = 0; q < n; q++)
      s->shape[p][q] = sizes[p] * sizes[q] * couple (set, s->axes[p], s->axes[q]);
  }
  bokeh_diagonalise (s->shape, s->vectors, n);
  for (int k = 0; k < n; k++)
    strongest = fmax (strongest, fabs (s->shape[k][k]));

  factors->set = set;
  for (int k = 0; k < n; k++) {
    if (fabs (s->shape[k][k]) <= WEAKEST * strongest)
      continue;
    for (int p = 0; p < n; p++)
      bokeh_add_scaled (factors->mixes[factors->count], s->axes[p],
          sizes[p] > 0 ? s->vectors[k][p] / sizes[p] : 0, n);
    factors->weights[factors->count++] = s->shape[k][k];
  }
  return factors;
}

void
bokeh_factors_at (const BokehFactors *factors, double x, double *values)
{
  double parts[BOKEH_MAX_FACTORS] = { 0 };

  parts_at (factors->set, x, parts);
  for (int k = 0; k < factors->count; k++)
    values[k] = bokeh_dot (factors->mixes[k], parts, 2 * factors->set->count);
}
