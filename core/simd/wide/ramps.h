/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Ramps and mixes on vectors of floats, for the kernels that have one source for every width. */

#pragma once

#include "simd/operands.h"
#include "simd/wide/floats.h"

/* This is less than any weight that matters, and safe to divide by. */
#define TINY 1e-30F

INLINE Floats
share_of (BokehRamp share, Floats radii)
{
  return saturate (radii * share.slope + share.offset);
}

/* Goes from 0 at `from` to 1 at `to`. */
INLINE Floats
ramp (Floats x, float from, float to)
{
  return saturate (x * (1 / (to - from)) - from / (to - from));
}

INLINE Floats
mix (Floats from, Floats to, Floats share)
{
  return from + (to - from) * share;
}

INLINE float *
at (BokehPlanes row, gssize plane, gssize i)
{
  return row.first + plane * row.stride + i;
}
