/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Decides the grid that a picture is blurred on, and the aperture's size there. */

#pragma once

#include "aperture/aperture.h"
#include "base/rows.h"

typedef struct {
  BokehGrid grid;
  BokehAperture aperture;
} BokehGeometry;

/* In rows of the frame, after `reference-height`. */
double bokeh_frame_radius (const BokehFormat *format, const BokehSettings *settings);

BokehGeometry bokeh_geometry_for (const BokehFormat *format, const BokehSettings *settings);
