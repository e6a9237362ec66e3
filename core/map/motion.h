/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Optical flow on a small grey picture. It moves maps between runs of a network, and a tracked
 * focus. */

#pragma once

#include "base/rows.h"

/* The pictures have this many pixels on their longer side. */
#define BOKEH_MOTION_SIDE 256
/* Motion is searched from coarse to fine, on a pyramid of this many levels. */
#define BOKEH_MOTION_LEVELS 3
/* A flow has at most this many nodes a side. */
#define BOKEH_FLOW_SIDE 32

/* A displacement, in shares of the picture's width and height. */
typedef struct {
  float x, y;
} BokehShift;

/* A backward flow: it leads from each place in a picture to where that was in an earlier one. All
 * zeros is no motion. */
typedef struct {
  int width, height; /* The grid has this many nodes. */
  BokehShift nodes[BOKEH_FLOW_SIDE * BOKEH_FLOW_SIDE];
} BokehFlow;

/* All zeros is a valid start. */
typedef struct {
  /* These are the pyramids of the last two pictures. */
  float pixels[2][BOKEH_MOTION_LEVELS][BOKEH_MOTION_SIDE * BOKEH_MOTION_SIDE / 4];
  /* This is the size of the first level, which is halved. */
  int width, height;
  int newest;  /* This is the index of the newer pyramid. */
  int n_taken; /* This many pictures have come since it last forgot. */
} BokehMotion;

/* Gives the grid of the pictures, for frames whose width over height is `aspect`. */
BokehGrid bokeh_motion_grid (double aspect);

/* Takes the next picture, from 0 to 1, on such a grid. */
void bokeh_motion_take (BokehMotion *self, const BokehPlane *brightness);

/* Gives the flow from the newest picture to the one before. It returns FALSE at a cut, or if there
 * is none before. */
gboolean bokeh_motion_find (const BokehMotion *self, BokehFlow *flow);

static inline void
bokeh_motion_forget (BokehMotion *self)
{
  self->n_taken = 0;
}

/* Interpolates the flow at a place, which is in shares of the picture's width and height. */
BokehShift bokeh_flow_at (const BokehFlow *flow, float x, float y);

/* Chains one more `step` to a flow, so that it starts from the newest picture and still ends where
 * it did. */
void bokeh_flow_extend (BokehFlow *flow, const BokehFlow *step);

/* Warps a map of the earlier picture onto the later one. The planes are of one size. */
void bokeh_flow_carry (const BokehFlow *flow, const BokehPlane *dst, const BokehPlane *src);
