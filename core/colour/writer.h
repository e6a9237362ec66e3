/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Puts rows of coded values into a picture's memory, or through its callback. */

#pragma once

#include "colour/light.h"

typedef struct BokehWriter BokehWriter;

/* Outside the `changed` tiles, it copies the bytes of `original`. NULL if memory runs out. */
BokehWriter *bokeh_writer_new (BokehWorkspace *space, const BokehLight *light,
    const BokehPicture *picture, const BokehPicture *original, const BokehTiles *changed);

/* Writes pixel row `y`. `row` has the light's planes, but none of those that are subsampled and
 * start no row here, and none at all if nothing on it has changed. */
void bokeh_writer_put (BokehWriter *self, int y, const BokehRow *row);

/* Copies only the tiles of pixel row `y` that are not changed. With a callback, it does nothing. */
void bokeh_writer_copy_unchanged (const BokehWriter *self, int y);
