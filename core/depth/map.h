/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Reads a stream's maps: their range, holes, flicker and focus, at the map's own size. */

#pragma once

#include "base/workers.h"
#include "colour/light.h"

/* Light that is multiplied by a weight needs this much more resolution. */
#define BOKEH_WEIGHT_RESOLUTION (1.0 / 64)

/* All zeros is a valid start. */
typedef struct {
  BokehArena arena;
  BokehPlane values; /* 0 to 1; for distances, their inverse in units of the nearest code */
  BokehPlane fresh;  /* the newest map, before it is smoothed into `values` */
  BokehPlane looks;  /* the picture's mean brightness under each value, if it `refines` */
  gboolean refines;
  BokehDepthMode mode;
  gboolean remembers; /* `values` and `focused_value` follow on from an earlier map */

  double focused_value;
  double focus; /* the same in the mode's unit */

  /* Defocus is `slope * value + offset`, from -1 to 1, and positive behind the focus. */
  float slope, offset, sharp_range;
} BokehMapReader;

/* One picture's work. */
typedef struct {
  const BokehLight *light;
  const BokehPicture *in, *out;
  const BokehMapReader *maps; /* NULL without a map */
} BokehScene;

/* FALSE if memory runs out. */
gboolean bokeh_map_reader_take (BokehMapReader *reader, BokehWorkers *workers, const BokehMap *map,
    const BokehScene *scene, const BokehSettings *settings);
void bokeh_map_reader_clear (BokehMapReader *reader);

/* The component that stands for the picture's brightness, on its pixels. */
BokehRows *bokeh_scene_brightness (BokehWorkspace *space, const BokehScene *scene);

/* The values, stretched over the picture's pixels. */
BokehRows *bokeh_map_stretch (BokehWorkspace *space, const BokehScene *scene);
