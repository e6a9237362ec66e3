/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The colour ramps that networks' scripts paint their maps with. */

#pragma once

#include "bokeh.h"

#define BOKEH_FIRST_RAMP BOKEH_ENCODING_INFERNO
#define BOKEH_LAST_RAMP BOKEH_ENCODING_SPECTRAL
#define BOKEH_RAMP_POINTS 256

/* A ramp in a map's own three components, each from 0 to 1. */
typedef struct {
  float points[3][BOKEH_RAMP_POINTS];
  float weights[3]; /* of each in a distance */
} BokehColourRamp;

/* `format` has three colours. */
void bokeh_colour_ramp_init (
    BokehColourRamp *ramp, BokehEncoding encoding, const BokehFormat *format);

/* The index of the closest point, and the square of its distance. */
int bokeh_colour_ramp_find (const BokehColourRamp *ramp, const float colour[3], float *square);
