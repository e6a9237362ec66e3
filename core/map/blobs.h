/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The separate people in a mask, on a coarse grid of cells. */

#pragma once

#include "base/rows.h"

#define BOKEH_BLOB_SIDE 96
#define BOKEH_MOST_BLOBS 32

/* In widths and heights of the picture. */
typedef struct {
  float left, top, right, bottom;
} BokehBox;

typedef struct {
  BokehBox box;
  int n_cells;
} BokehBlob;

typedef struct {
  guint8 labels[BOKEH_BLOB_SIDE * BOKEH_BLOB_SIDE]; /* one more than a blob's index, or 0 */
  BokehBlob blobs[BOKEH_MOST_BLOBS];
  int count;
} BokehBlobs;

/* Of the cells that are over half, without specks. */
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
