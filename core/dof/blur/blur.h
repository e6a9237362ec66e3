/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Blurs one slice in one region, and lays the result on the panel's stack. */

#pragma once

#include "dof/blur/region.h"

/* Small discs are painted in panels this wide at most, whose slice then stays in the cache. */
#define BOKEH_PAINTED_WIDTH 128

/* Room for a painted panel's slice. */
typedef struct {
  BokehPlanes planes;
  gssize row_stride;
} BokehCanvas;

/* FALSE if memory runs out. */
gboolean bokeh_canvas_init (BokehCanvas *canvas, BokehArena *arena, int n_light);

/* Blurs a slice that has a `disc`, by code for that size. */
void bokeh_region_paint (const BokehRegion *region, const BokehCanvas *canvas);

/* Blurs any slice, by its filter. It rewinds `brief`, and returns FALSE if that runs out of
 * memory. */
gboolean bokeh_region_filter (const BokehRegion *region, BokehWorkspace *brief);
