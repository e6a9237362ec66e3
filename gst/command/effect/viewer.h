/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Draws a map as the blur reads it, in 16-bit grey. The blur's own `view=depth` does the work, so
 * the command knows no encoding of a map. */

#pragma once

#include "command/base/filter.h"

/* All zeros is a valid start. */
typedef struct {
  GstElement *element;
  Filter *filter;
} Viewer;

/* Gives the blur, so that it can be told how to read the map. It starts without refining. */
GstElement *viewer_get_element (Viewer *self);
void viewer_clear (Viewer *self);

/* Gives a black picture to draw on. */
GstSample *viewer_new_canvas (int width, int height, GError **error);

/* Draws `map`, which may be NULL, and the maps that `canvas` has as metas. The result has the size
 * of the canvas, which is 16-bit grey, and a mask is refined along its edges. */
GstSample *viewer_draw (Viewer *self, GstSample *canvas, GstSample *map, GError **error);
