/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A guess at what is hidden behind the blurred foreground, which shows through its soft edge.
 *
 * What is around it is continued under it by push and pull: halved until the gaps close, then
 * enlarged again into the gaps. Without this, a blurred foreground would keep a hard outline.
 *
 * That may be foreground too, such as the floor that a thing stands on. So every pixel counts, but
 * far less the nearer it is, and a level has a gap wherever it holds nothing but blurs that are
 * wide for its samples. The guess is then the farthest thing within about a pixel's radius. */

#pragma once

#include "depth/ladder.h"

#define BOKEH_MAX_FILL_LEVELS 10

typedef struct {
  gboolean is_always_needed; /* even with no foreground, since a blur may leave gaps */
  int octave;                /* of the first level */
  float stretch;             /* pixels that a blur reaches for each unit of its radius */
  int n_levels;
  BokehRows *levels[BOKEH_MAX_FILL_LEVELS]; /* images of light times cover, and cover */
} BokehFill;

/* FALSE if memory runs out. */
gboolean bokeh_fill_init (BokehFill *fill, BokehWorkspace *space, const BokehLadder *ladder,
    const BokehLight *light, const BokehSettings *settings);

/* The rows of the first level, from a source at full size. */
BokehRows *bokeh_fill_sift (BokehWorkspace *space, const BokehFill *fill, BokehRows *source);

/* Makes the other levels from the first. FALSE if memory runs out. */
gboolean bokeh_fill_build (const BokehFill *fill, BokehWorkers *workers);

/* The guess on the first level's grid, as light and a weight of 1. */
BokehRows *bokeh_fill_open (BokehWorkspace *space, const BokehFill *fill);
