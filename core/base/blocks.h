/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Sets of the blocks of a row, for work that skips most of it. */

#pragma once

#include "simd/kernels.h"

#include <string.h>

/* A reduced row, and a kernel's overrun, reach past the largest size. */
#define BOKEH_MAX_BLOCKS (BOKEH_MAX_SIZE / BOKEH_BLOCK + 2)

/* All zeros is the empty set. */
typedef struct {
  guint8 has[BOKEH_MAX_BLOCKS];
} BokehBlocks;

/* `n` samples from `x` on. */
typedef struct {
  int x, n;
} BokehRun;

static inline gboolean
bokeh_intervals_overlap (BokehInterval a, BokehInterval b)
{
  return (a.most > b.least) & (a.least < b.most);
}

static inline BokehBlocks
bokeh_all_blocks (void)
{
  BokehBlocks all;

  memset (all.has, TRUE, sizeof all.has);
  return all;
}

static inline void
bokeh_blocks_add (BokehBlocks *blocks, const BokehBlocks *others)
{
  for (gsize b = 0; b < sizeof blocks->has; b++)
    blocks->has[b] |= others->has[b];
}

/* Adds the blocks that `run` touches. */
static inline void
bokeh_blocks_add_run (BokehBlocks *blocks, BokehRun run)
{
  for (int b = run.x / BOKEH_BLOCK; b * BOKEH_BLOCK < run.x + run.n; b++)
    blocks->has[b] = TRUE;
}

/* Adds the blocks of a row of `width` whose `bounds` overlap `wanted`. */
static inline void
bokeh_blocks_add_overlapping (
    BokehBlocks *blocks, const BokehInterval *bounds, BokehInterval wanted, int width)
{
  for (int b = 0; b * BOKEH_BLOCK < width; b++)
    blocks->has[b] |= bokeh_intervals_overlap (bounds[b], wanted);
}

/* Moves on to the next samples before `end` that lie in adjacent blocks of the set. A search starts
 * from an empty run. FALSE if there are no more. */
static inline gboolean
bokeh_blocks_next_run (const BokehBlocks *blocks, BokehRun *run, int end)
{
  int x = run->x + run->n, b = x / BOKEH_BLOCK;

  while (x < end && !blocks->has[b])
    x = ++b * BOKEH_BLOCK;
  while (b * BOKEH_BLOCK < end && blocks->has[b])
    b++;
  *run = (BokehRun){ x, MIN (b * BOKEH_BLOCK, end) - x };
  return run->n > 0;
}
