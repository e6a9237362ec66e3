/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Reads a stream's maps: their range, holes, flicker and focus, at the map's own size. */

#pragma once

#include "map/autofocus.h"
#include "map/people.h"
#include "map/smoothing.h"
#include "map/source.h"
#include "map/tracker.h"

/* Light that is multiplied by a weight needs this much more resolution. */
#define BOKEH_WEIGHT_RESOLUTION (1.0 / 64)

/* All zeros is a valid start. */
typedef struct {
  BokehMapSource source;
  BokehWorkspace space;
  BokehRows *stored; /* images, made when they are first needed: the values as they are used, */
  BokehRows *fresh;  /* the newest map before it is smoothed into those, */
  BokehRows *guide;  /* and the picture's mean brightness under each value */
  BokehStillness stillness;
  BokehPeople people;    /* if the map comes with a mask */
  BokehTracker *tracker; /* made when it is first needed, */
  BokehRows *brightness; /* with the image that it watches */
  BokehDepthMode mode;
  gboolean remembers; /* the focus, and any stored values, follow on from an earlier map */
  BokehAutofocus autofocus;
  gboolean has_autofocused; /* on the last picture, in this mode */
  double focused_value;
  BokehFocusState restored; /* A new tracker goes on from here. */

  /* For the picture at hand */
  const BokehSettings *settings;
  const BokehFormat *frame;
  BokehGrid grid;
  gboolean has_people;
  gboolean is_gradient;  /* and so has no source */
  int gradient_step;     /* A gradient is drawn at the size that the blur works on. */
  gboolean is_on_pixels; /* it has a value for each of the picture's, and no others */
  gboolean is_stored, refines;
  double focus; /* in the mode's unit */

  /* Defocus is `slope * value + offset`, from -1 to 1, and positive behind the focus. */
  float slope, offset, sharp_range;
} BokehMapReader;

/* One picture's work. */
typedef struct {
  const BokehLight *light;
  const BokehPicture *in, *out;
  const BokehMapReader *maps; /* NULL without a map */
  int step;                   /* Pixels of the picture in each that the blur works on. */
} BokehScene;

/* `map` is NULL unless it comes from outside. All the arguments must last for the scene's work.
 * FALSE if memory runs out. */
gboolean bokeh_map_reader_take (BokehMapReader *reader, BokehWorkers *workers, const BokehMap *map,
    const BokehScene *scene, const BokehSettings *settings, double seconds);
void bokeh_map_reader_clear (BokehMapReader *reader);

BokehFocusState bokeh_map_reader_save_focus (const BokehMapReader *reader);
void bokeh_map_reader_restore_focus (BokehMapReader *reader, const BokehFocusState *state);

/* From 0 to 1; for distances, their inverse in units of the nearest code. */
BokehRows *bokeh_map_open (BokehWorkspace *space, const BokehMapReader *reader);
