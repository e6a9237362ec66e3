/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A guess at what is hidden behind the blurred foreground, which shows through its soft edge.
 *
 * The rest of the picture is continued under it by push and pull: halved until the gaps close, then
 * enlarged again into the gaps. Without this, a blurred foreground would keep a hard outline. */

#pragma once

#include "depth/pyramid.h"

#define BOKEH_MAX_FILL_LEVELS 10

typedef struct {
  int n_levels;
  BokehRows *levels[BOKEH_MAX_FILL_LEVELS]; /* images of light times weight, and weight */
} BokehFill;

/* Both return FALSE if memory runs out. */
gboolean bokeh_fill_init (
    BokehFill *fill, BokehWorkspace *space, const BokehLadder *ladder, int n_light);
gboolean bokeh_fill_build (
    const BokehFill *fill, BokehWorkers *workers, const BokehSource *full_size);

/* The guess at half size, as light and a weight of 1. */
BokehRows *bokeh_fill_open (BokehWorkspace *space, const BokehFill *fill);

/* `top` over `bottom`, both light times a last plane of cover, on one grid. With `adds`, their sum.
 */
BokehRows *bokeh_stack (BokehWorkspace *space, BokehRows *top, BokehRows *bottom, gboolean adds);
