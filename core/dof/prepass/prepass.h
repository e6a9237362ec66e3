/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the map alone says of a picture, before any pixel is decoded. */

#pragma once

#include "dof/plan.h"
#include "map/defocus.h"
#include "working/downsample.h"

/* Tiles are classified by squares of this many pixels. */
#define BOKEH_SQUARE BOKEH_TILE_HEIGHT

/* The planes of cells and squares, in fixed point. */
enum {
  BOKEH_LEAST,
  BOKEH_MOST,
  BOKEH_STEEPEST, /* of a cell: the largest step from pixel to pixel */
  BOKEH_N_RANGE_PLANES,
  BOKEH_LEAST_COC = BOKEH_STEEPEST, /* of a square: the least size of a radius */
  BOKEH_WIDEST_JUMP,
  BOKEH_N_SQUARE_PLANES
};

/* Some tiles, and those with the ones around them, which resampling them reads. */
typedef struct {
  BokehTiles tiles, around;
} BokehClass;

typedef struct {
  const BokehDofPlan *plans; /* they differ only in their slices */
  int n_plans;
  const BokehWorking *working;           /* NULL at full size, where the next two are not used. */
  const BokehDownsampling *downsampling; /* Its images are on the grid that light is split on. */
  const BokehDecodedTiles *decoded_fine; /* The `fine` tiles. */
  float unit;                            /* that changes of radius count in */

  BokehGrid pixels;
  BokehFocusing focusing;
  BokehRows *radii;  /* At a working size, an image of them. */
  BokehRows *halved; /* an image of radii, in and around the lit tiles, if the plan needs it */
  BokehRows *ranges, *squares; /* images in fixed point */
  BokehRows *cells;            /* an image, defined in and beside `edgy` tiles */
  guint8 *may_have_edges;      /* for each row of squares */
  BokehRun edge_columns;       /* The cells of those rows that edges are looked for in. */
  int *near_coverages;         /* for each square, and a rim of them */

  gboolean has_edges;
  float largest; /* no radius is larger in size */
  BokehClass edgy;
  BokehClass lit;     /* slices need their light; to these, all others are only a weight */
  BokehClass changed; /* all others keep their bytes */
  BokehTiles fine;    /* changed, and with something sharp in them */
  BokehTiles covered; /* fine, and within reach of a blur that lies over what is sharp */
} BokehPrepass;

/* Both return FALSE if memory runs out. */
gboolean bokeh_prepass_init (BokehPrepass *self, BokehWorkspace *space, const BokehFormat *format,
    const BokehDofPlan *plans, int n_plans, const BokehWorking *working);
gboolean bokeh_prepass_run (BokehPrepass *self, BokehWorkers *workers, const BokehScene *scene);

/* Radii on the grid with that step, which is 1 or 2. At full size, making them again is quicker
 * than keeping a picture of them. */
BokehRows *bokeh_radii_open (
    BokehWorkspace *space, const BokehPrepass *prepass, const BokehScene *scene, int step);

/* Row `y` of a grid of blocks of `step` pixels, in an image on the same grid or a coarser one. */
BokehCoarseRow bokeh_coarse_row (BokehRows *image, int y, int step);

/* A BokehBlockFunc, whose data is a prepass. */
BokehBlockBlur bokeh_prepass_describe_block (gconstpointer prepass, int x, int y);
