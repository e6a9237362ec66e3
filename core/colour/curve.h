/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* One direction of a transfer function, in the cheapest form that is accurate enough. */

#pragma once

#include "base/rows.h"

typedef struct {
  void (*evaluate) (float *dst, const float *src, const BokehPolynomial *curve, int n);
  BokehPolynomial polynomial;
  const float *table; /* used instead, if set */
} BokehCurve;

typedef struct {
  BokehCurve to_linear, to_coded;
  double finest_step;      /* the least difference in light between two codes */
  gboolean is_near_square; /* as the usual gammas are, and PQ, HLG and linear codes are not */
  BokehRamp
      curvature; /* Half the second derivative of `to_linear`, as a line in the coded value. */
  BokehFixed16Curve fixed16; /* to linear, from 8-bit codes */
  gboolean has_fixed16;      /* if that is accurate enough */
} BokehCurves;

/* Fits both directions for the codes of `format`. Without `linear_light`, the curves only clamp.
 * Returns FALSE if memory runs out. */
gboolean bokeh_curves_init (
    BokehCurves *curves, BokehWorkspace *space, const BokehFormat *format, gboolean linear_light);

void bokeh_curve_apply (
    const BokehCurve *curve, const BokehKernels *kernels, float *dst, const float *src, int n);
