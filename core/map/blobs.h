/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The separate people in a mask, on a coarse grid of cells. */

#pragma once

#include "base/rows.h"

/* The grid has this many cells a side, whatever the mask's shape. */
#define BOKEH_BLOB_SIDE 96
#define BOKEH_MOST_BLOBS 32

/* A rectangle, in shares of the picture's width and height. */
typedef struct {
  float left, top, right, bottom;
} BokehBox;

typedef struct {
  BokehBox box;
  int n_cells;
} BokehBlob;

typedef struct {
  /* Each cell has one more than its blob's index, or 0. */
  guint8 labels[BOKEH_BLOB_SIDE * BOKEH_BLOB_SIDE];
  BokehBlob blobs[BOKEH_MOST_BLOBS];
  int count;
} BokehBlobs;

/* Finds the connected components of the cells where the mask is over half, and leaves out
 * specks. */
void bokeh_blobs_find (BokehBlobs *self, const BokehPlane *mask);

/* Gives each blob the free cells beside it. */
void bokeh_blobs_widen (BokehBlobs *self);

/* The value in the middle of cell `index`. */
static inline float
bokeh_blobs_read (const BokehPlane *plane, int index)
{
  return bokeh_plane_row (plane,
      (2 * (index / BOKEH_BLOB_SIDE) + 1) * plane->height
          / (2 * BOKEH_BLOB_SIDE))[(2 * (index % BOKEH_BLOB_SIDE) + 1) * plane->width
      / (2 * BOKEH_BLOB_SIDE)];
}
