/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "colour/curve.h"

#include <math.h>
#include <string.h>

#define TERMS BOKEH_POLYNOMIAL_TERMS

/* A polynomial serves if it is within this share of a code at all these points. */
#define TOLERANCE 0.125
#define N_PROBES 512

typedef double (*Function) (int id, double x);

/* Where the straight toe of a function ends. */
static double
find_knee (Function function, int id, double slope)
{
  double straight = 0, bent = 1;

  for (int round = 0; round < 40; round++) {
    double middle = (straight + bent) / 2;

    if (fabs (function (id, middle) / middle - slope) <= slope * 1e-9)
      straight = middle;
    else
      bent = middle;
  }
  return straight;
}

/* Interpolates at Chebyshev nodes above the knee, in the variable x ^ (1 / root). */
static BokehPolynomial
fit (Function function, int id, double root)
{
  const double in_the_toe = 1e-6;
  double slope = function (id, in_the_toe) / in_the_toe, knee = find_knee (function, id, slope);
  double low = pow (knee, 1 / root), nodes[TERMS], c[TERMS];
  BokehPolynomial curve = { .knee = 1, .slope = (float) slope };

  if (knee > 0.99)
    return curve;

  for (int i = 0; i < TERMS; i++) {
    nodes[i] = low + (1 - low) * (1 - cos (G_PI * (i + 0.5) / TERMS)) / 2;
    c[i] = function (id, pow (nodes[i], root));
  }
  /* Newton's divided differences, then multiplied out into powers. */
  for (int order = 1; order < TERMS; order++) {
    for (int i = TERMS - 1; i >= order; i--)
      c[i] = (c[i] - c[i - 1]) / (nodes[i] - nodes[i - order]);
  }
  for (int node = TERMS - 2; node >= 0; node--) {
    for (int i = node; i < TERMS - 1; i++)
      c[i] -= nodes[node] * c[i + 1];
  }

  curve.knee = (float) knee;
  for (int i = 0; i < TERMS; i++)
    curve.c[i] = (float) c[i];
  return curve;
}

static gboolean
tabulate (BokehCurve *curve, BokehArena *arena, Function function, int id)
{
  float *table = bokeh_arena_new (arena, float, BOKEH_LOOKUP_SIZE);

  for (int i = 0; table && i < BOKEH_LOOKUP_SIZE; i++) {
    gint32 bits = BOKEH_LOOKUP_FLOOR_BITS + (i << BOKEH_LOOKUP_SHIFT);
    float x;

    memcpy (&x, &bits, sizeof x);
    table[i] = (float) function (id, MIN (x - BOKEH_LOOKUP_FLOOR, 1));
  }
  curve->table = table;
  return table != NULL;
}

/* The errors of the two polynomials, as coded values. The plain C kernels judge, so that every
 * vector level makes the same choice. */
static void
measure (
    const BokehCurves *curves, const BokehTransfer *transfer, double *decoding, double *encoding)
{
  *decoding = *encoding = 0;
  for (int i = 0; i <= N_PROBES; i++) {
    float coded = (float) i / N_PROBES, linear = (float) transfer->to_linear (transfer->id, coded);
    float decoded, encoded;
    double wanted = transfer->to_coded (transfer->id, linear);

    bokeh_plain_kernels ()->polynomial (&decoded, &coded, &curves->to_linear.polynomial, 1);
    bokeh_plain_kernels ()->root_polynomial (&encoded, &linear, &curves->to_coded.polynomial, 1);
    *decoding = MAX (
        *decoding, decoded >= 0 ? fabs (transfer->to_coded (transfer->id, decoded) - wanted) : 1);
    *encoding = MAX (*encoding, fabs (encoded - wanted));
  }
}

gboolean
bokeh_curves_init (
    BokehCurves *curves, BokehWorkspace *space, const BokehTransfer *transfer, int depth)
{
  const BokehCurve clamp = { space->kernels->polynomial, { .knee = 1, .slope = 1 }, NULL };
  double code = 1.0 / ((1 << depth) - 1), decoding, encoding;

  *curves = (BokehCurves){ clamp, clamp, code, FALSE };
  if (!transfer)
    return TRUE;

  /* The second step is the smaller in logarithmic curves, which jump from black. */
  int id = transfer->id;
  double first = transfer->to_linear (id, code);
  curves->finest_step = MIN (first, transfer->to_linear (id, 2 * code) - first);

  curves->is_near_square = fabs (transfer->to_linear (id, 0.5) - 0.25) < 0.05;

  curves->to_linear.polynomial = fit (transfer->to_linear, id, 1);
  curves->to_coded.polynomial = fit (transfer->to_coded, id, 2);
  curves->to_coded.evaluate = space->kernels->root_polynomial;
  measure (curves, transfer, &decoding, &encoding);

  return (decoding <= TOLERANCE * code
             || tabulate (&curves->to_linear, &space->arena, transfer->to_linear, id))
      && (encoding <= TOLERANCE * code
          || tabulate (&curves->to_coded, &space->arena, transfer->to_coded, id));
}

void
bokeh_curve_apply (
    const BokehCurve *curve, const BokehKernels *kernels, float *dst, const float *src, int n)
{
  if (curve->table)
    kernels->lookup (dst, src, curve->table, n);
  else
    curve->evaluate (dst, src, &curve->polynomial, n);
}
