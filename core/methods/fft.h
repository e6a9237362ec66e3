/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A two-dimensional FFT for convolution, made of row kernels.
 *
 * Every column of a tile is one signal, so a butterfly joins two whole rows and vectorises. The
 * spectrum is left transposed and in bit-reversed order, which a product does not mind. */

#pragma once

#include "base/rows.h"

/* Sides are powers of two, and at least a block. */
typedef struct {
  BokehPlane re, im;
} BokehComplexPlane;

typedef struct {
  int length;             /* The longer side has this many samples. */
  BokehComplex *twiddles; /* They cover half a turn, clockwise. */
} BokehFft;

/* Both return FALSE if memory runs out. */
gboolean bokeh_fft_init (BokehFft *fft, BokehArena *arena, int length);
gboolean bokeh_complex_plane_init (
    BokehComplexPlane *tile, BokehArena *arena, int width, int height);

static inline BokehComplexRow
bokeh_complex_plane_row (const BokehComplexPlane *tile, int y)
{
  return (BokehComplexRow){ bokeh_plane_row (&tile->re, y), bokeh_plane_row (&tile->im, y) };
}

/* Each overwrites its input. There and back multiplies by the tile's area. */
void bokeh_fft_forward (const BokehFft *fft, const BokehKernels *kernels,
    const BokehComplexPlane *spectrum, const BokehComplexPlane *tile);
void bokeh_fft_inverse (const BokehFft *fft, const BokehKernels *kernels,
    const BokehComplexPlane *tile, const BokehComplexPlane *spectrum);
