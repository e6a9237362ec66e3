/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "map/blobs.h"

#include <string.h>

#define SIDE BOKEH_BLOB_SIDE
#define N_CELLS BOKEH_N_CELLS

/* A thousandth of the picture. */
#define LEAST_CELLS 9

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

/* Takes the cells of one component out of `classes`. */
static void
flood (BokehBlobs *self, guint8 *classes, int start, int least_cells)
{
  const guint8 own = classes[start];
  guint16 cells[N_CELLS];
  BokehBlob blob = { .box = { 1, 1, 0, 0 }, .n_cells = 1 };
  int neighbours[4];

  cells[0] = (guint16) start;
  classes[start] = 0;
  for (int i = 0; i < blob.n_cells; i++) {
    add_cell (&blob.box, cells[i]);
    for (int k = list_neighbours (cells[i], neighbours) - 1; k >= 0; k--) {
      if (classes[neighbours[k]] == own) {
        classes[neighbours[k]] = 0;
        cells[blob.n_cells++] = (guint16) neighbours[k];
      }
    }
  }
  if (blob.n_cells < least_cells || self->count == BOKEH_MOST_BLOBS)
    return;
  self->blobs[self->count++] = blob;
  for (int i = 0; i < blob.n_cells; i++)
    self->labels[cells[i]] = (guint8) self->count;
}

void
bokeh_blobs_find_classes (BokehBlobs *self, const guint8 *classes, int least_cells)
{
  guint8 unseen[N_CELLS];

  memcpy (unseen, classes, sizeof unseen);
  memset (self->labels, 0, sizeof self->labels);
  self->count = 0;
  for (int i = 0; i < N_CELLS; i++) {
    if (unseen[i])
      flood (self, unseen, i, least_cells);
  }
}

void
bokeh_blobs_find (BokehBlobs *self, const BokehPlane *mask)
{
  guint8 classes[N_CELLS];

  for (int i = 0; i < N_CELLS; i++)
    classes[i] = bokeh_blobs_read (mask, i) > 0.5F;
  bokeh_blobs_find_classes (self, classes, LEAST_CELLS);
}

/* This is a breadth-first search from all the blobs at once. */
void
bokeh_blobs_grow (BokehBlobs *self, const guint8 *allowed, int reach)
{
  guint16 queue[N_CELLS];
  int count = 0, neighbours[4];

  for (int i = 0; i < N_CELLS; i++) {
    if (self->labels[i])
      queue[count++] = (guint16) i;
  }
  for (int step = 0, next = 0; step < reach && next < count; step++) {
    for (int end = count; next < end; next++) {
      for (int k = list_neighbours (queue[next], neighbours) - 1; k >= 0; k--) {
        int cell = neighbours[k];

        if (self->labels[cell] || (allowed && !allowed[cell]))
          continue;
        self->labels[cell] = self->labels[queue[next]];
        queue[count++] = (guint16) cell;
      }
    }
  }
}

void
bokeh_blobs_cover (BokehBlobs *self, const BokehPlane *mask, int margin)
{
  guint8 is_touched[N_CELLS];

  memcpy (is_touched, self->labels, sizeof is_touched);
  for (int y = 0; y < mask->height; y++) {
    const float *row = bokeh_plane_row (mask, y);
    guint8 *cells = is_touched + (gssize) (y * SIDE / mask->height) * SIDE;

    for (int i = 0; i < SIDE; i++) {
      for (int x = i * mask->width / SIDE; !cells[i] && x < (i + 1) * mask->width / SIDE; x++)
        cells[i] = row[x] > 0.5F;
    }
  }
  bokeh_blobs_grow (self, is_touched, N_CELLS);
  bokeh_blobs_grow (self, NULL, margin);
}
