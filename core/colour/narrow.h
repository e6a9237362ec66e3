/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Decodes ordinary 8-bit video in 16-bit integers, of which a vector holds twice as many as floats.
 * The light is within a quarter of a code, and turns into floats as its rows are added up. */

#pragma once

#include "base/blocks.h"
#include "colour/light.h"

typedef struct BokehNarrow BokehNarrow;

gboolean bokeh_narrow_suits (const BokehLight *light, const BokehPicture *picture);

/* NULL if memory runs out. */
BokehNarrow *bokeh_narrow_open (
    BokehWorkspace *space, const BokehLight *light, const BokehPicture *picture);

/* A row of light, as floats. */
void bokeh_narrow_decode (BokehNarrow *narrow, int y, const BokehRow *out);

/* The light, reduced along y by a tent. */
BokehRows *bokeh_narrow_reduce (BokehWorkspace *space, BokehNarrow *narrow, const BokehAxis *y);
