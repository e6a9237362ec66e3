/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A mask that was enlarged without smoothing has a staircase for an outline. Read at the grid that
 * it came from, it is a small mask like any other, and is enlarged along the picture's edges. */

#pragma once

#include "base/rows.h"

/* All zeros is a mask without a staircase. */
typedef struct {
  /* The mask has one value in each cell of a grid of this size. */
  int width, height;
  /* Scalers differ in their rounding. A cell starts at its exact place plus this, rounded down. */
  double bias;
  /* It has only black and white, and an outline that slants from pixel to pixel. */
  gboolean is_aliased;
} BokehStaircase;

/* Looks at all of a mask. FALSE if memory runs out. */
gboolean bokeh_staircase_find (BokehStaircase *self, BokehWorkspace *space, BokehRows *mask);

/* Gives the mask's mean in each cell of the staircase's grid. */
BokehRows *bokeh_staircase_open (
    BokehWorkspace *space, BokehRows *mask, const BokehStaircase *staircase);

/* Antialiases a one-bit mask with a binomial filter of three by three pixels. It only adds to
 * the subject, since a pixel that left it would spread its colour as a halo. */
BokehRows *bokeh_staircase_feather (BokehWorkspace *space, BokehRows *mask);
