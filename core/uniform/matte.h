/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A mask at the working size: what each working pixel counts for in the background, and in which
 * tiles of the frame the mask is needed at full size. */

#pragma once

#include "working/working.h"

typedef struct {
  const BokehWorking *working;
  BokehRows *weights; /* An image on the working pixels. */

  /* Tiles of the working picture: with any subject, with any background, and beside the latter. */
  BokehTiles subject, background, around;
  /* Tiles of the frame. Those that are not `changed` keep their bytes, and the `mixed` ones have
   * both subject and background. `frame_around` is `around`. */
  BokehTiles changed, mixed, frame_around;
} BokehMatte;

/* Both return FALSE if memory runs out. */
gboolean bokeh_matte_init (BokehMatte *self, BokehWorkspace *space, const BokehWorking *working);
gboolean bokeh_matte_run (BokehMatte *self, BokehWorkers *workers, const BokehScene *scene);

/* The least weight in the block of lights that starts at a working pixel. */
float bokeh_matte_measure_block (const BokehMatte *self, int x, int y);
