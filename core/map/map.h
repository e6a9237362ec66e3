/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Reads a stream's maps: their range, holes, flicker and focus, at the map's own size. */

#pragma once

#include "map/autofocus.h"
#include "map/people.h"
#include "map/smoothing.h"
#include "map/source.h"
#include "map/tracker.h"

/* Premultiplied light needs its resolution to be finer by this factor, since it is divided by a
 * small weight later. */
#define BOKEH_WEIGHT_RESOLUTION (1.0 / 64)

/* All zeros is a valid start. */
typedef struct {
  BokehMapSource source;
  BokehWorkspace space;
  /* This image holds the values as they are used. Each image is made when it is first needed. */
  BokehRows *stored;
  /* This holds the newest map before it is smoothed into those. */
  BokehRows *fresh;
  /* This holds the picture's mean brightness under each value. */
  BokehRows *guide;
  BokehStillness stillness;
  BokehPeople people;    /* It is used if the map comes with a mask. */
  BokehTracker *tracker; /* It is made when it is first needed. */
  BokehRows *brightness; /* The tracker watches this image. */
  BokehDepthMode mode;
  /* The focus and any stored values follow on from an earlier map. */
  gboolean remembers;
  BokehAutofocus autofocus;
  /* Autofocus chose the focus for the last picture, in this mode. */
  gboolean has_autofocused;
  double focused_value; /* This value of the map is in focus. */
  /* The farthest things have this value. It is known only with `radius-mode=background`. */
  double farthest;
  gboolean knows_farthest;
  BokehFocusState restored; /* A new tracker goes on from here. */

  /* For the picture at hand */
  const BokehSettings *settings;
  const BokehFormat *frame;
  BokehGrid grid;
  gboolean has_people;
  /* The map is drawn from the settings, and has no source. */
  gboolean is_gradient;
  int gradient_step; /* A gradient is drawn at the size that the blur works on. */
  /* It has exactly one value for each of the picture's pixels. */
  gboolean is_on_pixels;
  /* The values are in `stored`, since holes or smoothing need the whole map. */
  gboolean is_stored;
  /* It is a small mask, and is enlarged along the picture's edges. */
  gboolean refines;
  double focus; /* This is in the unit of the depth mode's property. */

  /* Defocus is `slope * value + offset`, from -1 to 1, and positive behind the focus. */
  float slope, offset;
  float sharp_range; /* This much defocus is still sharp. */
} BokehMapReader;

/* One picture's work. */
typedef struct {
  const BokehLight *light;
  const BokehPicture *in, *out;
  const BokehMapReader *maps; /* It is NULL without a map. */
  int step;                   /* Pixels of the picture in each that the blur works on. */
} BokehScene;

/* `map` is NULL unless it comes from outside. All the arguments must last for the scene's work.
 * FALSE if memory runs out. */
gboolean bokeh_map_reader_take (BokehMapReader *reader, BokehWorkers *workers, const BokehMap *map,
    const BokehScene *scene, const BokehSettings *settings, double seconds);
void bokeh_map_reader_clear (BokehMapReader *reader);

BokehFocusState bokeh_map_reader_save_focus (const BokehMapReader *reader);
void bokeh_map_reader_restore_focus (BokehMapReader *reader, const BokehFocusState *state);

/* Gives the map's values, from 0 to 1. For distances it gives their inverse, in units of the
 * nearest code. */
BokehRows *bokeh_map_open (BokehWorkspace *space, const BokehMapReader *reader);
