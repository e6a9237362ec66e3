/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A filter whose shape depends on the place in the frame.
 *
 * The grid is cut into cells. A result is the bilinear mix of the shapes at its cell's corners.
 * Those differ only near the rim, so they share one list of taps, each with four weights. A tap
 * reads a run of 1, 4, 16 or 64 samples from a table of such sums, so nothing is ever subtracted.
 */

#pragma once

#include "base/filter.h"
#include "methods/geometry.h"

/* There are this many tables, and each one's runs are the next constant times as long as the
 * last's. */
#define BOKEH_RUN_TABLES 4
#define BOKEH_RUN_GROWTH 4

typedef struct {
  gint16 dx, dy, table;
} BokehRunTap;

typedef struct {
  BokehRunTap *taps;
  /* They are for the cell's corners: top and bottom, then left and right. */
  float *weights[2][2];
  int count;
} BokehEyeCell;

typedef struct {
  BokehFilter filter;
  BokehEyeCell *cells;
  int cell_width, cell_height; /* A cell has this many samples. */
  int n_across, n_down;        /* There are this many cells. */
  int n_tables, most_taps;     /* No cell has more taps than this. */
} BokehCatEyes;

/* NULL if memory runs out. */
BokehFilter *bokeh_cat_eye_filter_new (BokehArena *arena, const BokehGeometry *geometry);

/* This is that filter's `open` function. */
BokehRows *bokeh_cat_eyes_open (
    const BokehFilter *filter, BokehWorkspace *space, BokehRows *source, BokehRange range);
