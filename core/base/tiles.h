/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Sets of the tiles of a picture, for work that skips most of it. A tile is a block of pixels wide.
 * NULL is the set of all. */

#pragma once

#include "base/arena.h"
#include "base/blocks.h"

#define BOKEH_TILE_HEIGHT 16

typedef struct {
  BokehBlocks *rows;
  int n_rows;
} BokehTiles;

/* An empty set. FALSE if memory runs out. */
static inline gboolean
bokeh_tiles_init (BokehTiles *tiles, BokehArena *arena, int height)
{
  tiles->n_rows = (height + BOKEH_TILE_HEIGHT - 1) / BOKEH_TILE_HEIGHT;
  tiles->rows = bokeh_arena_new (arena, BokehBlocks, tiles->n_rows);
  return tiles->rows != NULL;
}

/* Those on pixel row `y`, or on the closest row of the picture. */
static inline BokehBlocks *
bokeh_tiles_on_row (const BokehTiles *tiles, int y)
{
  return &tiles->rows[CLAMP (y / BOKEH_TILE_HEIGHT, 0, tiles->n_rows - 1)];
}

/* Whether any is on the pixel rows from `top` to `bottom`, or on the closest of the picture. */
static inline gboolean
bokeh_tiles_touch_rows (const BokehTiles *tiles, int top, int bottom)
{
  if (!tiles)
    return TRUE;
  for (const BokehBlocks *row = bokeh_tiles_on_row (tiles, top),
                         *last = bokeh_tiles_on_row (tiles, bottom);
       row <= last; row++) {
    if (bokeh_blocks_find (row, 0, TRUE, BOKEH_MAX_BLOCKS) < BOKEH_MAX_BLOCKS)
      return TRUE;
  }
  return FALSE;
}

/* As bokeh_blocks_next_run(), on pixel row `y`, for `count` samples that are `step` pixels apart.
 * The step divides a block. */
static inline gboolean
bokeh_tiles_next_run (const BokehTiles *tiles, int y, int step, int count, BokehRun *run)
{
  int x = run->x + run->n;

  if (!tiles || x >= count) {
    *run = (BokehRun){ x, count - x };
    return x < count;
  }

  BokehRun pixels = { x * step, 0 };
  gboolean found = bokeh_blocks_next_run (bokeh_tiles_on_row (tiles, y), &pixels, count * step);
  *run = (BokehRun){ pixels.x / step, pixels.n / step };
  return found;
}

/* Cuts such a run short where it first enters the set or leaves it. TRUE if it lies in the set. */
static inline gboolean
bokeh_tiles_cut_run (const BokehTiles *tiles, int y, int step, BokehRun *run)
{
  const BokehBlocks *row = bokeh_tiles_on_row (tiles, y);
  int first = run->x * step / BOKEH_BLOCK,
      end = (int) (bokeh_whole_blocks ((run->x + run->n) * step) / BOKEH_BLOCK);
  gboolean is_in = bokeh_blocks_have (row, first);

  run->n = MIN (run->n, bokeh_blocks_find (row, first, !is_in, end) * BOKEH_BLOCK / step - run->x);
  return is_in;
}

static inline void
bokeh_tiles_clear (const BokehTiles *tiles)
{
  memset (tiles->rows, 0, tiles->n_rows * sizeof *tiles->rows);
}

/* Makes `dst` the tiles of `src`, and all that touch them. */
static inline void
bokeh_tiles_dilate (const BokehTiles *dst, const BokehTiles *src)
{
  for (int row = 0; row < src->n_rows; row++) {
    BokehBlocks near = src->rows[row];

    bokeh_blocks_add (&near, &src->rows[MAX (row - 1, 0)]);
    bokeh_blocks_add (&near, &src->rows[MIN (row + 1, src->n_rows - 1)]);
    for (gsize i = 0; i < G_N_ELEMENTS (near.bits); i++)
      dst->rows[row].bits[i] = near.bits[i] | near.bits[i] << 1 | near.bits[i] >> 1
          | (i > 0 ? near.bits[i - 1] >> 63 : 0)
          | (i + 1 < G_N_ELEMENTS (near.bits) ? near.bits[i + 1] << 63 : 0);
  }
}

/* Makes `dst` the tiles of a picture that is `step` times as large as that of `src`. */
static inline void
bokeh_tiles_enlarge (const BokehTiles *dst, const BokehTiles *src, int step)
{
  for (int row = 0; row < dst->n_rows; row++) {
    if (row % step > 0) {
      dst->rows[row] = dst->rows[row - 1];
      continue;
    }
    dst->rows[row] = (BokehBlocks){ 0 };
    for (BokehRun run = { 0 }; bokeh_blocks_next_run (
             &src->rows[MIN (row / step, src->n_rows - 1)], &run, BOKEH_MAX_SIZE / step);)
      bokeh_blocks_add_run (&dst->rows[row], (BokehRun){ run.x * step, run.n * step });
  }
}
