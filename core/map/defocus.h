/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The map as a signed radius for each pixel: positive behind the focus. */

#pragma once

#include "map/map.h"

typedef struct {
  BokehDefocus zone;
  float near, far;    /* multiply what that gives */
  float typical;      /* the radius of a thing at infinity, or the largest if that is less */
  gboolean has_radii; /* the rows are radii already, within the largest */
} BokehFocusing;

/* For the picture at hand, and a largest blur of `radius`. */
BokehFocusing bokeh_defocus_for (const BokehMapReader *maps, float radius);

/* Turns a row of values into radii. */
void bokeh_focusing_apply (
    const BokehFocusing *self, const BokehKernels *kernels, float *row, int n);

BokehRows *bokeh_defocus_open (BokehWorkspace *space, BokehRows *values, BokehFocusing focusing);
