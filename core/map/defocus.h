/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The map as a signed radius for each pixel: positive behind the focus. */

#pragma once

#include "map/map.h"

typedef struct {
  BokehDefocus zone;
  float near, far; /* multiply what that gives */
  float typical;   /* the radius of a thing at infinity, or the largest if that is less */
} BokehFocusing;

/* For the picture at hand, and a largest blur of `radius`. Radii are in the pixels that the blur
 * works on. */
BokehFocusing bokeh_defocus_for (const BokehScene *scene, float radius);

BokehRows *bokeh_defocus_open (BokehWorkspace *space, BokehRows *values, BokehFocusing focusing);
