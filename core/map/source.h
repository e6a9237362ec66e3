/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A stored map's samples, as its encoding holds them, and laid as the picture lies. */

#pragma once

#include "base/workers.h"
#include "map/colormap-inverse.h"
#include "map/staircase.h"
#include "map/survey.h"

/* All zeros is a valid start. */
typedef struct {
  BokehWorkspace space;
  BokehColormapInverse *inverse;
  /* This image holds a map that has yet to be turned. */
  BokehRows *unturned;

  BokehSurvey survey;
  BokehSurvey learnt; /* The inverse has the colormap of this survey. */
  /* The survey is repeated if these settings change. */
  BokehSettings surveyed_for;
  /* This was found in the first mask that was not blank, which lay on the grid below. */
  BokehStaircase staircase;
  BokehGrid stairs_sought_on;

  /* For the map at hand */
  BokehMap map;
  BokehLight light;
  BokehGrid grid;           /* The samples that it gives lie on this grid. */
  BokehStaircase reduction; /* It leads to that grid, unless its width is 0. */
  gboolean is_feathered;    /* The mask has one bit, and is given the greys that it lacks. */
  /* This component holds them, unless they are painted in a colormap. */
  int component;
  float largest_code; /* This code reads as 1. */
} BokehMapSource;

/* The map's memory must last for the scene's work. `step` is that of the working size. FALSE if
 * memory runs out. */
gboolean bokeh_map_source_take (BokehMapSource *self, BokehWorkers *workers, const BokehMap *map,
    const BokehSettings *settings, int step);

/* Gives the values from 0 to 1 over the stated range, or for distances over all the codes. They may
 * pass either end. */
BokehRows *bokeh_map_source_open (BokehWorkspace *space, const BokehMapSource *source);

/* Tells whether no value can pass either end, so that none needs clamping. */
gboolean bokeh_map_source_stays_in_range (const BokehMapSource *self);
