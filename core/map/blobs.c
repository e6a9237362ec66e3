/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "map/blobs.h"

#define SIDE BOKEH_BLOB_SIDE
#define N_CELLS (SIDE * SIDE)

/* A thousandth of the picture. */
#define LEAST_CELLS 9

#define UNSEEN G_MAXUINT8

static int
list_neighbours (int cell, int neighbours[4])
{
  int count = 0;

  if (cell % SIDE > 0)
    neighbours[count++] = cell - 1;
  if (cell % SIDE < SIDE - 1)
    neighbours[count++] = cell + 1;
  if (cell >= SIDE)
    neighbours[count++] = cell - SIDE;
  if (cell < N_CELLS - SIDE)
    neighbours[count++] = cell + SIDE;
  return count;
}

static void
add_cell (BokehBox *box, int cell)
{
  int row = cell / SIDE;
  float x = (float) (cell % SIDE) / SIDE, y = (float) row / SIDE;

  *box = (BokehBox){ MIN (box->left, x), MIN (box->top, y), MAX (box->right, x + 1.0F / SIDE),
    MAX (box->bottom, y + 1.0F / SIDE) };
}

static void
flood (BokehBlobs *self, int start)
{
  guint16 cells[N_CELLS] = { (guint16) start };
  BokehBlob blob = { { 1, 1, 0, 0 }, 1 };
  int neighbours[4];

  self->labels[start] = 0;
  for (int i = 0; i < blob.n_cells; i++) {
    add_cell (&blob.box, cells[i]);
    for (int k = list_neighbours (cells[i], neighbours) - 1; k >= 0; k--) {
      if (self->labels[neighbours[k]] == UNSEEN) {
        self->labels[neighbours[k]] = 0;
        cells[blob.n_cells++] = (guint16) neighbours[k];
      }
    }
  }
  if (blob.n_cells < LEAST_CELLS || self->count == BOKEH_MOST_BLOBS)
    return;
  self->blobs[self->count++] = blob;
  for (int i = 0; i < blob.n_cells; i++)
    self->labels[cells[i]] = (guint8) self->count;
}

void
bokeh_blobs_find (BokehBlobs *self, const BokehPlane *mask)
{
  self->count = 0;
  for (int i = 0; i < N_CELLS; i++)
    self->labels[i] = bokeh_blobs_read (mask, i) > 0.5F ? UNSEEN : 0;
  for (int i = 0; i < N_CELLS; i++) {
    if (self->labels[i] == UNSEEN)
      flood (self, i);
  }
}

void
bokeh_blobs_widen (BokehBlobs *self)
{
  const BokehBlobs before = *self;
  int neighbours[4];

  for (int i = 0; i < N_CELLS; i++) {
    for (int k = before.labels[i] ? list_neighbours (i, neighbours) - 1 : -1; k >= 0; k--) {
      if (!self->labels[neighbours[k]])
        self->labels[neighbours[k]] = before.labels[i];
    }
  }
}
