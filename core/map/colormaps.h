/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The colormaps that networks' scripts paint their maps with. */

#pragma once

#include "bokeh.h"

#define BOKEH_FIRST_COLORMAP BOKEH_ENCODING_INFERNO
#define BOKEH_LAST_COLORMAP BOKEH_ENCODING_SPECTRAL
#define BOKEH_COLORMAP_POINTS 256

/* A colormap in a map's own three components, each from 0 to 1. */
typedef struct {
  float points[3][BOKEH_COLORMAP_POINTS];
  float weights[3]; /* Each component has this weight in a distance. */
} BokehColormap;

/* `format` has three colours. */
void bokeh_colormap_init (
    BokehColormap *colormap, BokehEncoding encoding, const BokehFormat *format);

/* Gives the index of the closest point, and the square of its distance. */
int bokeh_colormap_find (const BokehColormap *colormap, const float colour[3], float *square);
