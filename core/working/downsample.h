/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* From the frame to the working picture, and on to the grid that a blur starts from. */

#pragma once

#include "colour/reduce.h"
#include "working/working.h"

/* Some tiles of the working picture, and what decoding them takes. */
typedef struct {
  const BokehTiles *tiles;
  BokehTiles in_frame; /* The same in the frame. */
  BokehTiles sampled;  /* Those and the ones around them, which reducing reads. */
} BokehDecodedTiles;

/* `tiles` must outlive it. FALSE if memory runs out. */
gboolean bokeh_decoded_tiles_init (BokehDecodedTiles *self, BokehArena *arena,
    const BokehWorking *working, const BokehTiles *tiles);

/* Call this whenever its `tiles` have changed. */
void bokeh_decoded_tiles_update (BokehDecodedTiles *self, const BokehWorking *working);

/* The light on the working pixels, in the `wanted` tiles, or everywhere if that is NULL. It has the
 * highlight gain if it `is_boosted`. */
BokehRows *bokeh_downsample_open (BokehWorkspace *space, const BokehWorking *working,
    const BokehPicture *picture, gboolean is_boosted, const BokehDecodedTiles *wanted);

/* What a blur wants of the working picture. */
typedef struct {
  /* Images on one grid: of the light with the highlight gain, and of the same without it. The
   * second may be NULL. The grid lies over the padded working picture. */
  BokehRows *boosted, *plain;
  BokehResampling resampling;
  BokehPadding padding;
  /* If not NULL, an image of what each working pixel counts for. `boosted` is then the light times
   * that, and that. */
  BokehRows *weights;

  const BokehDecodedTiles *wanted; /* NULL is everywhere. The images are undefined near its rim. */
  BokehLightSearch search;         /* Its tiles lie well inside those. */
} BokehDownsampling;

/* Fills the images, and moves the small lights from them to the working picture's list, if it has
 * one. FALSE if memory runs out. */
gboolean bokeh_downsample (const BokehWorking *working, BokehWorkers *workers,
    const BokehPicture *picture, const BokehDownsampling *how);
