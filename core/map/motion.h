/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* How a small grey picture moves from frame to frame. It carries maps between runs of a network,
 * and a tracked focus. */

#pragma once

#include "base/rows.h"

/* The longer side of the pictures. */
#define BOKEH_MOTION_SIDE 256
#define BOKEH_MOTION_LEVELS 3
#define BOKEH_FLOW_SIDE 32

/* In widths and heights of the picture. */
typedef struct {
  float x, y;
} BokehShift;

/* From each place in a picture to where that was in an earlier one. All zeros is no motion. */
typedef struct {
  int width, height;
  BokehShift nodes[BOKEH_FLOW_SIDE * BOKEH_FLOW_SIDE];
} BokehFlow;

/* All zeros is a valid start. */
typedef struct {
  float pixels[2][BOKEH_MOTION_LEVELS][BOKEH_MOTION_SIDE * BOKEH_MOTION_SIDE / 4];
  int width, height; /* of the first level, which is halved */
  int newest, n_taken;
} BokehMotion;

/* The pictures for frames whose width over height is `aspect`. */
BokehGrid bokeh_motion_grid (double aspect);

/* Takes the next picture, from 0 to 1, on such a grid. */
void bokeh_motion_take (BokehMotion *self, const BokehPlane *brightness);

/* From the newest picture to the one before. FALSE at a cut, or if there is none before. */
gboolean bokeh_motion_find (const BokehMotion *self, BokehFlow *flow);

static inline void
bokeh_motion_forget (BokehMotion *self)
{
  self->n_taken = 0;
}

BokehShift bokeh_flow_at (const BokehFlow *flow, float x, float y);

/* Makes a flow from the picture before into one from the newest. */
void bokeh_flow_extend (BokehFlow *flow, const BokehFlow *step);

/* Moves a map of the earlier picture onto the later one. The planes are of one size. */
void bokeh_flow_carry (const BokehFlow *flow, const BokehPlane *dst, const BokehPlane *src);
