/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "colour/curve.h"

#include <math.h>
#include <string.h>

#define TERMS BOKEH_POLYNOMIAL_TERMS

/* A polynomial serves if it is within this share of a code at all these points. */
#define TOLERANCE 0.125
#define N_PROBES 512

/* The same, for the fixed-point curve. */
#define FIXED16_TOLERANCE 0.25

/* Encoding bends most just above the knee. Nodes that crowd there halve the error of sRGB. */
#define ENCODING_CROWDING 1.2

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

/* Turns the values at `nodes` into the coefficients of the polynomial through them: Newton's
 * divided differences, multiplied out into powers. */
static void
interpolate (double *c, const double *nodes, int count)
{
  for (int order = 1; order < count; order++) {
    for (int i = count - 1; i >= order; i--)
      c[i] = (c[i] - c[i - 1]) / (nodes[i] - nodes[i - order]);
  }
  for (int node = count - 2; node >= 0; node--) {
    for (int i = node; i < count - 1; i++)
      c[i] -= nodes[node] * c[i + 1];
  }
}

/* Interpolates above the knee, in the variable x ^ (1 / root). The nodes are Chebyshev's, to the
 * power of `crowding`. */
static BokehPolynomial
fit (Function function, int id, double root, double crowding)
{
  const double in_the_toe = 1e-6;
  double slope = function (id, in_the_toe) / in_the_toe, knee = find_knee (function, id, slope);
  double low = pow (knee, 1 / root), nodes[TERMS], c[TERMS];
  BokehPolynomial curve = { .knee = 1, .slope = (float) slope };

  if (knee > 0.99)
    return curve;

  for (int i = 0; i < TERMS; i++) {
    nodes[i] = low + (1 - low) * pow ((1 - cos (G_PI * (i + 0.5) / TERMS)) / 2, crowding);
    c[i] = function (id, pow (nodes[i], root));
  }
  interpolate (c, nodes, TERMS);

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

static guint16
to_factor (double value)
{
  return (guint16) lrint (CLAMP (value, 0, G_MAXUINT16));
}

/* The nodes are those that leave the least error in the codes of sRGB and BT.709. */
static BokehFixed16Curve
fit_fixed16 (const BokehTransfer *transfer, const BokehPolynomial *toe, int n_codes)
{
  double nodes[] = { 0.28, 0.66, 1 }, c[3], white = n_codes / 256.0;

  for (int i = 0; i < 3; i++) {
    double x = toe->knee + nodes[i] * (1 - toe->knee);

    nodes[i] = MAX (x - toe->knee, 1e-3) * white;
    c[i] = BOKEH_FIXED16_WHITE * (transfer->to_linear (transfer->id, x) - toe->slope * x)
        / (nodes[i] * nodes[i]);
  }
  interpolate (c, nodes, 3);
  return (BokehFixed16Curve){ (gint16) (n_codes << BOKEH_FIXED16_FRACTION_BITS),
    to_factor (toe->knee * white * 65536), to_factor (toe->slope * BOKEH_FIXED16_WHITE / white),
    to_factor (c[0]), to_factor (c[1]), to_factor (-c[2]) };
}

static gboolean
fixed16_serves (const BokehFixed16Curve *curve, const BokehTransfer *transfer, int n_codes)
{
  for (gint16 coded = 0, light; coded <= curve->white; coded += 8) {
    bokeh_plain_kernels ()->fixed16_curve (&light, &coded, curve, 1);

    double back = transfer->to_coded (transfer->id, MAX (light, 0) / (double) BOKEH_FIXED16_WHITE);
    if (fabs (back - (double) coded / curve->white) * n_codes > FIXED16_TOLERANCE)
      return FALSE;
  }
  return TRUE;
}

/* The line goes through the curvature of a dark tone and of a light one. */
static BokehRamp
fit_curvature (const BokehTransfer *transfer)
{
  const double tones[] = { 0.18, 0.65 }, reach = 0.08;
  double halves[2];

  for (int i = 0; i < 2; i++)
    halves[i] = (transfer->to_linear (transfer->id, tones[i] - reach)
                    + transfer->to_linear (transfer->id, tones[i] + reach)
                    - 2 * transfer->to_linear (transfer->id, tones[i]))
        / (2 * reach * reach);

  double slope = (halves[1] - halves[0]) / (tones[1] - tones[0]);
  return (BokehRamp){ (float) slope, (float) (halves[0] - slope * tones[0]) };
}

gboolean
bokeh_curves_init (
    BokehCurves *curves, BokehWorkspace *space, const BokehFormat *format, gboolean linear_light)
{
  const BokehTransfer *transfer = &format->transfer;
  int depth = MAX (format->components[0].depth, 8), n_codes = format->full_range ? 255 : 219;
  const BokehCurve clamp = { space->kernels->polynomial, { .knee = 1, .slope = 1 }, NULL };
  double code = 1.0 / ((1 << depth) - 1), decoding, encoding;

  *curves = (BokehCurves){ .to_linear = clamp, .to_coded = clamp, .finest_step = code };
  if (!linear_light)
    return TRUE;

  /* The second step is the smaller in logarithmic curves, which jump from black. */
  int id = transfer->id;
  double first = transfer->to_linear (id, code);
  curves->finest_step = MIN (first, transfer->to_linear (id, 2 * code) - first);

  curves->is_near_square = fabs (transfer->to_linear (id, 0.5) - 0.25) < 0.05;

  curves->curvature = fit_curvature (transfer);
  curves->to_linear.polynomial = fit (transfer->to_linear, id, 1, 1);
  curves->to_coded.polynomial = fit (transfer->to_coded, id, 2, ENCODING_CROWDING);
  curves->to_coded.evaluate = space->kernels->root_polynomial;
  measure (curves, transfer, &decoding, &encoding);

  curves->fixed16 = fit_fixed16 (transfer, &curves->to_linear.polynomial, n_codes);
  curves->has_fixed16 = depth == 8 && fixed16_serves (&curves->fixed16, transfer, n_codes);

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
