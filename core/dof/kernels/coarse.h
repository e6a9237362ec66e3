/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Reads a coarser image at a vector of samples, bilinearly. */

#pragma once

#include "dof/kernels/surface.h"

#if LANES > 1 && (defined __SSE4_1__ || defined __aarch64__)
#include "simd/wide/vector.h"
#else
INLINE Floats
permute (Floats values, Ints index)
{
  Floats picked;

  for (int lane = 0; lane < LANES; lane++)
    picked[lane] = values[index[lane] & (LANES - 1)];
  return picked;
}
#endif

typedef struct {
  BokehCoarseRow row; /* It starts at the first sample that any lane reads. */
  Ints left;
  Floats across;
} Reader;

INLINE Reader
read_at (const BokehCoarseRow *row, gssize x)
{
  /* In halves of a fine sample, from the coarse one before the first. */
  int period = 2 << row->shift, start = 2 * (int) x + 1 + period / 2,
      first = start >> (row->shift + 1);
  Ints places = 2 * lane_numbers () + (start & (period - 1));
  Reader reader = { *row, places >> (row->shift + 1),
    __builtin_convertvector(places & (period - 1), Floats) * (1 / (float) period) };

  reader.row.above += first - 1;
  reader.row.below += first - 1;
  reader.row.next += first - 1 + LANES / 2;
  return reader;
}

INLINE Floats
read_column (const Reader *reader, gssize at)
{
  return mix (get (reader->row.above + at), get (reader->row.below + at), splat (reader->row.down));
}

INLINE Floats
read_plane (const Reader *reader, gssize plane)
{
  Floats samples = read_column (reader, plane * reader->row.stride);

  /* Only edges are read, so the processor sees no pattern. */
  __builtin_prefetch (reader->row.next + plane * reader->row.stride, 0, 2);
  return mix (permute (samples, reader->left),
      LANES > 1 ? permute (samples, reader->left + 1)
                : read_column (reader, plane * reader->row.stride + 1),
      reader->across);
}
