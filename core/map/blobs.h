/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The separate people in a mask, on a coarse grid of cells. */

#pragma once

#include "base/rows.h"

/* The grid has this many cells a side, whatever the mask's shape. */
#define BOKEH_BLOB_SIDE 96
#define BOKEH_N_CELLS (BOKEH_BLOB_SIDE * BOKEH_BLOB_SIDE)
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
  guint8 labels[BOKEH_N_CELLS];
  BokehBlob blobs[BOKEH_MOST_BLOBS];
  int count;
} BokehBlobs;

/* Finds the connected components of the cells where the mask is over half, and leaves out
 * specks. */
void bokeh_blobs_find (BokehBlobs *self, const BokehPlane *mask);

/* Finds the connected components of cells that have the same class, other than 0. It leaves out
 * those of fewer than `least_cells`. */
void bokeh_blobs_find_classes (BokehBlobs *self, const guint8 *classes, int least_cells);

/* Gives each free cell the label of the nearest blob, if that is at most `reach` cells away. The
 * way there leads only through the cells that `allowed` marks, unless that is NULL. Boxes and
 * counts stay as they were. */
void bokeh_blobs_grow (BokehBlobs *self, const guint8 *allowed, int reach);

/* Grows the blobs along the mask's parts that are thinner than a cell, such as an arm, and then by
 * `margin` cells more. */
void bokeh_blobs_cover (BokehBlobs *self, const BokehPlane *mask, int margin);

/* Gives the label of the cell in which a sample of `plane` lies. */
static inline int
bokeh_blobs_get_label (const BokehBlobs *self, const BokehPlane *plane, int x, int y)
{
  return self->labels[(2 * y + 1) * BOKEH_BLOB_SIDE / (2 * plane->height) * BOKEH_BLOB_SIDE
      + (2 * x + 1) * BOKEH_BLOB_SIDE / (2 * plane->width)];
}

/* The value in the middle of cell `index`. */
static inline float
bokeh_blobs_read (const BokehPlane *plane, int index)
{
  return bokeh_plane_row (plane,
      (2 * (index / BOKEH_BLOB_SIDE) + 1) * plane->height
          / (2 * BOKEH_BLOB_SIDE))[(2 * (index % BOKEH_BLOB_SIDE) + 1) * plane->width
      / (2 * BOKEH_BLOB_SIDE)];
}
