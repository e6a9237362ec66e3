/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The circle-of-confusion (CoC) prepass. It reads the map alone, before any pixel is decoded, finds
 * its edges, and decides what work each tile needs. */

#pragma once

#include "dof/plan.h"
#include "map/defocus.h"
#include "working/downsample.h"

/* Tiles are classified by squares of this many pixels. */
#define BOKEH_SQUARE BOKEH_TILE_HEIGHT

/* The planes of cells and squares, in fixed point. The first two are the least and the greatest
 * signed radius. */
enum {
  BOKEH_LEAST,
  BOKEH_MOST,
  BOKEH_STEEPEST, /* A cell has its largest step from pixel to pixel here. */
  BOKEH_N_RANGE_PLANES,
  /* A square has its least absolute radius here. */
  BOKEH_LEAST_COC = BOKEH_STEEPEST,
  BOKEH_WIDEST_JUMP, /* A square has the largest jump of its edges here. */
  BOKEH_N_SQUARE_PLANES
};

/* A class of tiles. */
typedef struct {
  /* These are the same with their neighbours, which resampling reads. */
  BokehTiles tiles, around;
} BokehClass;

typedef struct {
  /* There are two with a fringe, which differ only in their slices. */
  const BokehDofPlan *plans;
  int n_plans;
  const BokehWorking *working;           /* NULL at full size, where the next two are not used. */
  const BokehDownsampling *downsampling; /* Its images are on the grid that light is split on. */
  /* It says what decoding the `fine` tiles takes. */
  const BokehDecodedTiles *decoded_fine;
  /* This is the unit of the thresholds in model.h, in pixels of radius. */
  float unit;

  BokehGrid pixels;
  BokehFocusing focusing; /* It turns the map's values into radii. */
  BokehRows *radii;       /* At a working size, this image holds the radii. */
  /* This image holds the radii at half size, in and around the lit tiles, if the plan needs
   * that. */
  BokehRows *halved;
  /* This image holds each cell's own range of radii, in fixed point. */
  BokehRows *ranges;
  /* This image holds the same for each square, widened by its edges. */
  BokehRows *squares;
  /* This image holds the BOKEH_CELL planes. It is defined in and beside the `edgy` tiles. */
  BokehRows *cells;
  guint8 *may_have_edges; /* It has a flag for each row of squares. */
  BokehRun edge_columns;  /* The cells of those rows that edges are looked for in. */
  /* For each square and a rim of them, this is how many squares further the near field's blur
   * reaches. */
  int *near_coverages;

  gboolean has_edges; /* The picture has a depth edge somewhere. */
  float largest;      /* No absolute radius in the picture is larger. */
  BokehClass edgy;    /* These tiles are on a depth edge, and are matted. */
  /* The slices need these tiles' light. All others are only a weight to them. */
  BokehClass lit;
  BokehClass changed; /* All other tiles keep their bytes. */
  /* These tiles are changed, and have something sharp in them. */
  BokehTiles fine;
  /* These are fine, and within reach of a blur that lies over what is sharp. */
  BokehTiles covered;
} BokehPrepass;

/* Allocates for pictures of one format. It returns FALSE if memory runs out. */
gboolean bokeh_prepass_init (BokehPrepass *self, BokehWorkspace *space, const BokehFormat *format,
    const BokehDofPlan *plans, int n_plans, const BokehWorking *working);
/* Fills in all that depends on the scene's map. It returns FALSE if memory runs out. */
gboolean bokeh_prepass_run (BokehPrepass *self, BokehWorkers *workers, const BokehScene *scene);

/* Gives the signed radii on the grid with that step, which is 1 or 2. At full size, making them
 * again is quicker than keeping a picture of them. */
BokehRows *bokeh_radii_open (
    BokehWorkspace *space, const BokehPrepass *prepass, const BokehScene *scene, int step);

/* Prepares to read `image` along row `y` of a grid of blocks of `step` pixels. The image is on that
 * grid or a coarser one. */
BokehCoarseRow bokeh_coarse_row (BokehRows *image, int y, int step);

/* Tells the light finder a block's radius, and whether it is clear of edges. It is a
 * BokehBlockFunc. */
BokehBlockBlur bokeh_prepass_describe_block (gconstpointer data, int x, int y);
