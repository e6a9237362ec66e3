/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* One direction of a transfer function, in the cheapest form that is accurate enough. */

#pragma once

#include "base/rows.h"

typedef struct {
  void (*evaluate) (float *dst, const float *src, const BokehPolynomial *curve, int n);
  BokehPolynomial polynomial;
  /* If it is set, it is used in place of the polynomial. */
  const float *table;
} BokehCurve;

typedef struct {
  BokehCurve to_linear, to_coded;
  double finest_step; /* Two codes differ by at least this much light. */
  /* The usual gammas are near a square. PQ, HLG and linear codes are not. */
  gboolean is_near_square;
  /* This is half the second derivative of `to_linear`, as a line in the coded value. */
  BokehRamp curvature;
  /* This is `to_linear` for 8-bit codes, in fixed point. */
  BokehFixed16Curve fixed16;
  gboolean has_fixed16; /* That curve is accurate enough to use. */
} BokehCurves;

/* Fits both directions for the codes of `format`. Without `linear_light`, the curves only clamp.
 * Returns FALSE if memory runs out. */
gboolean bokeh_curves_init (
    BokehCurves *curves, BokehWorkspace *space, const BokehFormat *format, gboolean linear_light);

void bokeh_curve_apply (
    const BokehCurve *curve, const BokehKernels *kernels, float *dst, const float *src, int n);
