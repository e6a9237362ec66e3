/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The weights behind bokeh_resample(), along one axis. */

#pragma once

#include "resample/resample.h"

#define BOKEH_MAX_TAPS (2 * BOKEH_MAX_REDUCTION)

typedef struct {
  /* The taps start at this sample, which may lie outside the source. */
  int first;
  int count;
  float weights[BOKEH_MAX_TAPS];
} BokehTaps;

/* The source samples that make sample `index` of `to`. An enlargement has four taps, of which the
 * outer two are zero if it is linear. */
void bokeh_taps_at (BokehTaps *taps, const BokehAxis *from, const BokehAxis *to, int index,
    BokehResampling resampling);

/* Drops the zero weights at both ends. */
void bokeh_taps_trim (BokehTaps *taps);

/* Makes `n` samples of a row at twice the size, from the taps of its first two. May write the
 * sample before `dst`. */
void bokeh_taps_double (const BokehKernels *kernels, float *dst, const float *src,
    const BokehTaps *even, const BokehTaps *odd, int n);
