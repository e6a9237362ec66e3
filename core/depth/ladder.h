/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The radii that depth of field is built from.
 *
 * A pixel is shared between the two rungs around its own radius, and each rung is a uniform blur.
 * Radii are signed: positive behind the focus. The rungs on one side of the focus that are blurred
 * on the same grid form a layer, and each layer outwards halves the grid. */

#pragma once

#include "base/filter.h"
#include "colour/light.h"

#define BOKEH_MAX_OCTAVES 5

/* A disc this small lies within one pixel. */
#define BOKEH_SHARP_RADIUS 0.5F

typedef enum {
  BOKEH_FAR, /* includes what is sharp */
  BOKEH_NEAR,
  BOKEH_N_SIDES,
} BokehSide;

/* A share that goes from 0 to 1 with the radius: clamp (slope * radius + offset). */
typedef struct {
  float slope, offset;
} BokehRamp;

typedef struct {
  BokehRamp behind;         /* the share of a pixel that farther rungs have */
  BokehRamp here_or_behind; /* those and this one */
  float least, most;        /* the radii that have any share in it lie between these */
  BokehFilter *filter;      /* NULL if sharp */
} BokehRung;

typedef struct {
  BokehGrid grid;
  BokehRung *rungs; /* far to near */
  int n_rungs;
  int reach_x, reach_y;
  BokehRamp passed_on; /* the share of a pixel that goes to the next layer outwards */
} BokehLayer;

typedef struct {
  BokehSpread spread;
  BokehRange range;
  float radius;
  int n_octaves;
  BokehLayer layers[BOKEH_N_SIDES][BOKEH_MAX_OCTAVES]; /* a near one may have no rungs */
} BokehLadder;

/* FALSE if memory runs out. */
gboolean bokeh_ladder_init (BokehLadder *ladder, BokehWorkspace *space, const BokehLight *light,
    const BokehSettings *settings);

static inline void
bokeh_ramp_apply (
    const BokehKernels *kernels, BokehRamp ramp, float *dst, const float *radii, int n)
{
  kernels->ramp (dst, radii, ramp.slope, ramp.offset, n);
}
