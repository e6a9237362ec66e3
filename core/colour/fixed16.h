/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Decodes ordinary 8-bit video in 16-bit integers, of which a vector holds twice as many as floats.
 * The light is within a quarter of a code, and turns into floats as its rows are added up. */

#pragma once

#include "base/blocks.h"
#include "colour/light.h"

gboolean bokeh_fixed16_suits (const BokehLight *light, const BokehPicture *picture);

/* Gives a stage whose rows hold such integers. They are the light without its highlight gain. */
BokehRows *bokeh_fixed16_open (BokehWorkspace *space, const BokehLight *light,
    const BokehPicture *picture, const BokehTiles *wanted);

/* Loads a run of row `y` of an 8-bit component, and fetches the same run of a later row ahead. */
void bokeh_fixed16_load (const BokehKernels *kernels, const BokehLight *light,
    const BokehPicture *picture, int index, const BokehFixed16Word *word, int y, gint16 *dst,
    BokehRun run);

static inline gint16 *
bokeh_fixed16_plane (const BokehRow *row, int plane)
{
  return (gpointer) row->plane[plane];
}
