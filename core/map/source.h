/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A stored map's samples, as its encoding holds them, and laid as the picture lies. */

#pragma once

#include "base/workers.h"
#include "map/colormap-inverse.h"
#include "map/survey.h"

/* All zeros is a valid start. */
typedef struct {
  BokehWorkspace space;
  BokehColormapInverse *inverse;
  BokehRows *unturned; /* an image */

  BokehSurvey survey;
  BokehSurvey learnt; /* the one whose colormap the inverse has */
  BokehSettings surveyed_for;

  /* For the map at hand */
  BokehMap map;
  BokehLight light;
  BokehGrid grid;     /* of the samples that it gives */
  int component;      /* that holds them, unless they are painted */
  float largest_code; /* which reads as 1 */
} BokehMapSource;

/* The map's memory must last for the scene's work. FALSE if memory runs out. */
gboolean bokeh_map_source_take (BokehMapSource *self, BokehWorkers *workers, const BokehMap *map,
    const BokehSettings *settings);

/* From 0 to 1 over the stated range, or for distances over all the codes. May pass either end. */
BokehRows *bokeh_map_source_open (BokehWorkspace *space, const BokehMapSource *source);

gboolean bokeh_map_source_stays_in_range (const BokehMapSource *self);
