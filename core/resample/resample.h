/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Moves rows from one grid to another: chroma to pixels and back, and pixels to a reduced copy
 * and back. Along each axis, the coarser step must be a multiple of the finer one when reducing;
 * any ratio can be enlarged. */

#pragma once

#include "base/rows.h"

/* The largest ratio whose taps stay inside a row's margins. */
#define BOKEH_MAX_REDUCTION 16

typedef enum {
  /* Reduces by a tent two coarse steps wide, with nothing outside the picture. Every sample gives
   * away exactly its light, so a moving point neither jumps nor flickers. */
  BOKEH_RESAMPLE_TENT,
  /* The same, but edges repeat, so that every sample is whole. */
  BOKEH_RESAMPLE_WHOLE_TENT,
  /* Reads the source at each new position, linearly. Edges repeat. */
  BOKEH_RESAMPLE_LINEAR,
  /* The same, but enlarges by a cubic that never overshoots. */
  BOKEH_RESAMPLE_CUBIC,
} BokehResampling;

static inline gboolean
bokeh_resampling_is_tent (BokehResampling resampling)
{
  return resampling == BOKEH_RESAMPLE_TENT || resampling == BOKEH_RESAMPLE_WHOLE_TENT;
}

/* The coarse axis that catches all the light of `n_pixels` under a tent; it reaches a little past
 * both ends. With a step of 1 it is the pixels themselves. */
BokehAxis bokeh_axis_reduced (int n_pixels, int step);

/* The centres of runs of `step` pixels. */
BokehAxis bokeh_axis_of_blocks (int n_pixels, int step);

/* The centres of squares of `step` pixels. */
static inline BokehGrid
bokeh_grid_of_blocks (int width, int height, int step)
{
  return (BokehGrid){ bokeh_axis_of_blocks (width, step), bokeh_axis_of_blocks (height, step) };
}

/* For each sample of a reduced axis, the share of its tent that lies on the pixels. The finer
 * samples are whole if their coverage is NULL. */
void bokeh_axis_coverage (
    const BokehAxis *reduced, const BokehAxis *finer, const float *finer_coverage, float *coverage);

/* Returns `source` itself if it is on `grid` already. May write in the margins of its rows,
 * unless it is an image. */
BokehRows *bokeh_resample (
    BokehWorkspace *space, BokehRows *source, const BokehGrid *grid, BokehResampling resampling);

/* The same, but only for the `wanted` tiles, rather than those of the source. Near the rim of the
 * source's own, the result is undefined. */
BokehRows *bokeh_resample_tiles (BokehWorkspace *space, BokehRows *source, const BokehGrid *grid,
    BokehResampling resampling, const BokehTiles *wanted);
