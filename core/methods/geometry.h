/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Decides the grid that a picture is blurred on, and the aperture's size there. */

#pragma once

#include "aperture/aperture.h"
#include "resample/padding.h"

typedef struct {
  BokehGrid grid;
  BokehAperture aperture;
  struct {
    BokehPoint first, step;
  } place;              /* The samples lie here, in half-diagonals from the frame's centre. */
  gboolean must_stream; /* The filter will be opened on parts of the grid. */
} BokehGeometry;

/* Gives the radius in rows of the frame, after `reference-height`. */
double bokeh_frame_radius (const BokehFormat *format, const BokehSettings *settings);

/* Gives the grid that one blur runs on. With `halves`, a step of 4 or more is even, so that
 * decoding can halve the picture. */
BokehGrid bokeh_grid_for (
    const BokehFormat *format, const BokehSettings *settings, gboolean halves);

/* Gives the padding that the settings' border needs, in multiples of those steps. */
BokehPadding bokeh_padding_for (
    const BokehFormat *format, const BokehSettings *settings, int step_x, int step_y);

/* Gives the geometry of a blur of `radius` frame rows, on a grid that lies over the padded
 * picture. */
BokehGeometry bokeh_geometry_for (const BokehFormat *format, const BokehSettings *settings,
    double radius, const BokehGrid *grid, BokehPadding padding);

/* The aperture of `radius` frame rows, on a grid of those steps. */
BokehAperture bokeh_aperture_for (const BokehFormat *format, const BokehSettings *settings,
    double radius, int step_x, int step_y);
