/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* border=extend: the blur works on a larger picture, in which the edge pixels repeat. */

#pragma once

#include "base/rows.h"

/* Samples on each side. With none, both stages are their source. */
typedef struct {
  int x, y;
} BokehPadding;

/* Repeats the edge samples outwards. */
BokehRows *bokeh_pad (BokehWorkspace *space, BokehRows *pixels, BokehPadding padding);

/* Takes the padding off again. `padding` is in pixels, and a multiple of the steps of `grid`, which
 * the result is on. */
BokehRows *bokeh_crop (
    BokehWorkspace *space, BokehRows *padded, BokehPadding padding, const BokehGrid *grid);

static inline BokehGrid
bokeh_padded_pixels (const BokehFormat *format, BokehPadding padding)
{
  return bokeh_pixel_grid (format->width + 2 * padding.x, format->height + 2 * padding.y);
}
