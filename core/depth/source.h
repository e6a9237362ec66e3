/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The picture with a blur radius for each sample: what depth of field is made from. */

#pragma once

#include "base/blocks.h"
#include "depth/map.h"

/* After the planes of light, which are multiplied by the weight. */
enum {
  BOKEH_WEIGHT_PLANE, /* 1 at full size */
  BOKEH_RADIUS_PLANE, /* signed: positive behind the focus */
  BOKEH_BOUNDS_PLANE, /* not samples: the BokehInterval of each block */
  BOKEH_N_EXTRA_PLANES,
};

static inline const float *
bokeh_source_radii (const BokehRows *source, const BokehRow *row)
{
  return row->plane[source->n_planes - BOKEH_N_EXTRA_PLANES + BOKEH_RADIUS_PLANE];
}

static inline BokehInterval *
bokeh_source_bounds (const BokehRows *source, const BokehRow *row)
{
  return (gpointer) row->plane[source->n_planes - BOKEH_N_EXTRA_PLANES + BOKEH_BOUNDS_PLANE];
}

/* At full size, for a largest blur of `radius`. The first and last radii repeat in the margins. If
 * it `is_lazy`, it has light only where bokeh_source_decode() is called. */
BokehRows *bokeh_source_open (
    BokehWorkspace *space, const BokehScene *scene, float radius, gboolean is_lazy);

/* Makes sure of the light of a run of a row at full size. The run starts a block. */
void bokeh_source_decode (BokehRows *source, int y, BokehRun run);
