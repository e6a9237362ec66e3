/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Sets of the blocks of a row, for work that skips most of it. */

#pragma once

#include "simd/kernels.h"

#include <string.h>

/* With border=extend, each side gains at most this many pixels. */
#define BOKEH_MAX_PADDING 1920

/* A reduced row, and a kernel's overrun, reach past the largest size. */
#define BOKEH_MAX_BLOCKS ((BOKEH_MAX_SIZE + 2 * BOKEH_MAX_PADDING) / BOKEH_BLOCK + 2)

/* All zeros is the empty set. */
typedef struct {
  guint64 bits[(BOKEH_MAX_BLOCKS + 63) / 64];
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

static inline gboolean
bokeh_blocks_have (const BokehBlocks *blocks, guint block)
{
  return (blocks->bits[block / 64] >> block % 64 & 1) != 0;
}

static inline void
bokeh_blocks_add (BokehBlocks *blocks, const BokehBlocks *others)
{
  for (gsize i = 0; i < G_N_ELEMENTS (blocks->bits); i++)
    blocks->bits[i] |= others->bits[i];
}

static inline void
bokeh_blocks_intersect (BokehBlocks *blocks, const BokehBlocks *others)
{
  for (gsize i = 0; i < G_N_ELEMENTS (blocks->bits); i++)
    blocks->bits[i] &= others->bits[i];
}

static inline void
bokeh_blocks_remove (BokehBlocks *blocks, const BokehBlocks *others)
{
  for (gsize i = 0; i < G_N_ELEMENTS (blocks->bits); i++)
    blocks->bits[i] &= ~others->bits[i];
}

/* Adds the blocks that `run` touches. */
static inline void
bokeh_blocks_add_run (BokehBlocks *blocks, BokehRun run)
{
  for (guint b = run.x / BOKEH_BLOCK; b < bokeh_whole_blocks (run.x + run.n) / BOKEH_BLOCK; b++)
    blocks->bits[b / 64] |= G_GUINT64_CONSTANT (1) << b % 64;
}

/* Adds the blocks of a row of `width` whose `bounds` overlap `wanted`. */
static inline void
bokeh_blocks_add_overlapping (
    BokehBlocks *blocks, const BokehInterval *bounds, BokehInterval wanted, int width)
{
  int count = (int) (bokeh_whole_blocks (width) / BOKEH_BLOCK);

  for (int first = 0; first < count; first += 64) {
    guint64 bits = 0;

    for (int b = MIN (first + 64, count) - 1; b >= first; b--)
      bits = 2 * bits + bokeh_intervals_overlap (bounds[b], wanted);
    blocks->bits[first / 64] |= bits;
  }
}

/* The first block from `block` on that is in the set, or out of it; any from `end` on if none is.
 */
static inline int
bokeh_blocks_find (const BokehBlocks *blocks, int block, gboolean is_in, int end)
{
  for (; block < end; block = (block | 63) + 1) {
    guint64 bits = (is_in ? blocks->bits[block / 64] : ~blocks->bits[block / 64]) >> block % 64;

    if (bits)
      return block + __builtin_ctzll (bits);
  }
  return block;
}

/* Moves on to the next samples before `end` that lie in adjacent blocks of the set. A search starts
 * from an empty run. FALSE if there are no more. */
static inline gboolean
bokeh_blocks_next_run (const BokehBlocks *blocks, BokehRun *run, int end)
{
  int n_blocks = (int) (bokeh_whole_blocks (end) / BOKEH_BLOCK), x = run->x + run->n,
      first = bokeh_blocks_find (blocks, x / BOKEH_BLOCK, TRUE, n_blocks);

  x = MAX (x, first * BOKEH_BLOCK);
  *run = (BokehRun){ x,
    MIN (bokeh_blocks_find (blocks, first, FALSE, n_blocks) * BOKEH_BLOCK, end) - x };
  return run->n > 0;
}
