/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The little linear algebra that fitting filters takes. */

#pragma once

#include <glib.h>

#define BOKEH_MAX_UNKNOWNS 48

typedef double BokehMatrix[BOKEH_MAX_UNKNOWNS][BOKEH_MAX_UNKNOWNS];

/* Least squares, gathered one equation at a time as normal equations. Start from all zeros. */
void bokeh_normal_add (BokehMatrix normal, const double *row, double weight, int n);

/* Adds `ridge` to the diagonal, which keeps solutions small, and factors in place (Cholesky). */
void bokeh_normal_factor (BokehMatrix normal, double ridge, int n);

/* Turns the sum of `weight * target * row` over the equations into the solution. */
void bokeh_normal_solve (BokehMatrix factored, double *vector, int n);

/* Leaves the eigenvalues of a symmetric matrix on its diagonal, and gives their vectors as rows. */
void bokeh_diagonalise (BokehMatrix matrix, BokehMatrix vectors, int n);

static inline double
bokeh_dot (const double *a, const double *b, int n)
{
  double sum = 0;

  for (int i = 0; i < n; i++)
    sum += a[i] * b[i];
  return sum;
}

static inline void
bokeh_add_scaled (double *sum, const double *vector, double scale, int n)
{
  for (int i = 0; i < n; i++)
    sum[i] += vector[i] * scale;
}
