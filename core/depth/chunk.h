/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The rows of a layer that are made together, and the slices of its source that go into them. */

#pragma once

#include "depth/layer.h"

typedef struct {
  BokehLayerContext *context;
  BokehSide side;
  const BokehLayer *layer;
  const BokehLevel *level;
  BokehRows *source;
  BokehRows *result;    /* whose batch this is */
  BokehRowRange rows;   /* fixed, so that the result does not depend on the bands */
  BokehRowRange wanted; /* those of them that are made */
  float *spare;         /* a row */
} BokehChunk;

/* Cuts a rung's slice from a rectangle, which may reach outside the picture. `dst` has the layer's
 * planes, and for a lens one more: the weight of the slice and all behind it. Other spreads take
 * one row at a time. */
void bokeh_chunk_slice (const BokehChunk *chunk, const BokehRung *rung, BokehPlanes dst,
    gssize row_stride, BokehRun run, BokehRowRange rows);
