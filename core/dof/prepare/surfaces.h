/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Steps 1 to 3 of the model. Takes a picture and its map, and gives their field at full size. */

#pragma once

#include "dof/field.h"
#include "map/map.h"

typedef struct {
  float radius;     /* of the largest blur, in the picture's pixels */
  gboolean unmixes; /* or else each pixel is one surface */
  gboolean halves;  /* the picture, so that a pixel of the field is a square of four */
} BokehSurfacing;

BokehRows *bokeh_surfaces_open (BokehWorkspace *space, const BokehScene *scene, BokehSurfacing how);
