/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "base/linear.h"

#include <math.h>

void
bokeh_normal_add (BokehMatrix normal, const double *row, double weight, int n)
{
  for (int i = 0; i < n; i++)
    bokeh_add_scaled (normal[i], row, weight * row[i], i + 1);
}

void
bokeh_normal_factor (BokehMatrix normal, double ridge, int n)
{
  for (int i = 0; i < n; i++) {
    for (int j = 0; j < i; j++)
      normal[i][j] = (normal[i][j] - bokeh_dot (normal[i], normal[j], j)) / normal[j][j];
    normal[i][i] = sqrt (fmax (normal[i][i] - bokeh_dot (normal[i], normal[i], i), 0) + ridge);
  }
}

void
bokeh_normal_solve (BokehMatrix factored, double *vector, int n)
{
  for (int i = 0; i < n; i++)
    vector[i] = (vector[i] - bokeh_dot (factored[i], vector, i)) / factored[i][i];
  for (int i = n - 1; i >= 0; i--) {
    vector[i] /= factored[i][i];
    bokeh_add_scaled (vector, factored[i], -vector[i], i);
  }
}

static void
rotate (double *a, double *b, double c, double s)
{
  double old = *a;

  *a = c * old - s * *b;
  *b = s * old + c * *b;
}

/* Jacobi's method: each rotation clears one pair of entries, and a few sweeps clear them all. */
void
bokeh_diagonalise (BokehMatrix matrix, BokehMatrix vectors, int n)
{
  double size = 0;
  gboolean turned = TRUE;

  /* Not fmax(), on which GCC 12 for AArch64 crashes here. */
  for (int i = 0; i < n; i++) {
    for (int j = 0; j < n; j++) {
      vectors[i][j] = i == j;
      size = MAX (size, fabs (matrix[i][j]));
    }
  }

  for (int sweep = 0; turned && sweep < 30; sweep++) {
    turned = FALSE;
    for (int i = 0; i < n * n; i++) {
      int p = i / n, q = i % n;

      if (p >= q || fabs (matrix[p][q]) <= 1e-10 * size)
        continue;
      double angle = atan (2 * matrix[p][q] / (matrix[q][q] - matrix[p][p])) / 2, c = cos (angle),
             s = sin (angle);
      for (int k = 0; k < n; k++) {
        rotate (&matrix[p][k], &matrix[q][k], c, s);
        rotate (&vectors[p][k], &vectors[q][k], c, s);
      }
      for (int k = 0; k < n; k++)
        rotate (&matrix[k][p], &matrix[k][q], c, s);
      turned = TRUE;
    }
  }
}
