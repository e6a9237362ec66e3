/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The pictures that the layers are blurred from.
 *
 * Pixels are sorted by radius before they are reduced, so a sharp subject leaves none of its colour
 * in the background's copy. */

#pragma once

#include "depth/ladder.h"
#include "depth/map.h"

/* Radii are summarised for squares of this many samples a side. */
#define BOKEH_PATCH 16

/* After the planes of light, which are multiplied by the weight. At full size the weight is 1, and
 * only the first of these exists. */
enum {
  BOKEH_RADIUS_PLANE, /* times the brightness, so that a light keeps its radius beside a dark sky */
  BOKEH_WEIGHT_PLANE,
  BOKEH_BEHIND_PLANE, /* near side only: the weight of all that did not come this far */
};

typedef struct {
  float least, most; /* the least is the greater if the patch is empty */
} BokehRadii;

typedef struct {
  BokehRows *image;
  int n_light; /* planes */
  BokehRadii *patches;
  int n_across, n_down;
} BokehSource;

typedef struct {
  BokehSource sources[BOKEH_N_SIDES][BOKEH_MAX_OCTAVES]; /* both sides share the first */
} BokehPyramid;

/* Both return FALSE if memory runs out. */
gboolean bokeh_pyramid_init (
    BokehPyramid *pyramid, BokehWorkspace *space, const BokehLadder *ladder, int n_light);
gboolean bokeh_pyramid_build (const BokehPyramid *pyramid, BokehWorkers *workers,
    const BokehLadder *ladder, const BokehScene *scene);

/* Whether any pixel of the last picture came that far. If none did, that source was not built. */
gboolean bokeh_pyramid_reaches (
    const BokehPyramid *pyramid, const BokehLadder *ladder, BokehSide side, int octave);

/* Whether a radius between `least` and `most` may lie in a rectangle, whose ends are included. */
gboolean bokeh_source_has (
    const BokehSource *source, float least, float most, int left, int top, int right, int bottom);

/* The radii of `n` samples of a row from `x` on: in the row itself, or worked out in `spare`. */
const float *bokeh_source_radii (
    const BokehSource *source, const BokehRow *row, int x, int n, float *spare);
