/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The radii that depth of field is built from.
 *
 * A pixel is shared between the two rungs around its own radius, and each rung is a uniform blur.
 * Radii are signed: positive behind the focus. The rungs on one side of the focus that are blurred
 * on the same grid form a layer, and each layer outwards halves the grid. */

#pragma once

#include "base/filter.h"
#include "depth/patches.h"

#define BOKEH_MAX_OCTAVES 5

/* Those that have a grid even without rungs. */
#define BOKEH_LEAST_OCTAVES 3

typedef enum {
  BOKEH_FAR,
  BOKEH_NEAR,
  BOKEH_N_SIDES,
} BokehSide;

typedef struct {
  BokehRamp behind;         /* the share of a pixel that farther rungs have */
  BokehRamp here_or_behind; /* those and this one */
  BokehInterval radii;      /* those that have any share in it lie between these */
  BokehFilter *filter;
  const BokehSmallDisc *disc; /* the same, if it is one and the vector level can paint it */
} BokehRung;

typedef struct {
  BokehGrid grid;
  BokehRung *rungs; /* far to near */
  int n_rungs;
  int reach_x, reach_y;
  gboolean has_only_discs;
  BokehRamp passed_on; /* the share of a pixel that goes to the next layer outwards */
} BokehLayer;

typedef struct {
  BokehSpread spread;
  BokehRange range;
  float radius;
  int n_octaves;
  BokehRung sharp; /* between the two sides, and without a filter */
  BokehLayer layers[BOKEH_N_SIDES][BOKEH_MAX_OCTAVES];
} BokehLadder;

/* FALSE if memory runs out. */
gboolean bokeh_ladder_init (BokehLadder *ladder, BokehWorkspace *space, const BokehLight *light,
    const BokehSettings *settings);

/* Those that get any share. */
static inline BokehInterval
bokeh_ramp_radii (BokehRamp ramp)
{
  float start = -ramp.offset / ramp.slope;

  return ramp.slope > 0 ? (BokehInterval){ start, G_MAXFLOAT }
                        : (BokehInterval){ -G_MAXFLOAT, start };
}

static inline void
bokeh_ramp_apply (
    const BokehKernels *kernels, BokehRamp ramp, float *dst, const float *radii, int n)
{
  kernels->ramp (dst, radii, ramp.slope, ramp.offset, n);
}
