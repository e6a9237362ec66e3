/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Turns the map into a signed radius for each pixel, which is positive behind the focus. */

#pragma once

#include "map/map.h"

typedef struct {
  BokehDefocus zone;
  float near, far; /* These multiply the radius on each side of the focus. */
  /* This is the radius of a thing at infinity, or the largest if that is less. */
  float typical;
} BokehFocusing;

/* Gives the focusing for the picture at hand, and a largest blur of `radius`. Radii are in the
 * pixels that the blur works on. */
BokehFocusing bokeh_defocus_for (const BokehScene *scene, float radius);

BokehRows *bokeh_defocus_open (BokehWorkspace *space, BokehRows *values, BokehFocusing focusing);
