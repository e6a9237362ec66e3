/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Turns settings into slices and the grids that they are blurred on. A plan never changes. */

#pragma once

#include "base/filter.h"
#include "colour/light.h"
#include "dof/kernels.h"
#include "resample/padding.h"

/* All that has about one radius, and is blurred by one aperture. */
typedef struct {
  double radius; /* It is in pixels, and negative in front of the focus. */
  /* Surfaces have a share in it from this absolute radius on. */
  double inner;
  BokehShares shares;
  guint32 bins; /* A patch has a share in it if it has any of these bins. */

  /* This is its aperture, which only blur/ reads. */
  const BokehFilter *filter;
  /* This is the same aperture, if it is a small disc that the vector level can paint. Otherwise it
   * is NULL. */
  const BokehSmallDisc *disc;
} BokehSlice;

/* A grid, and the slices that are blurred on it. */
typedef struct {
  /* This is the index of the image of layers that is on this grid. */
  int layers;
  BokehGrid grid;
  /* Their product is the share of a sample that is inside the frame. */
  float *across, *down;
  BokehSlice *slices[BOKEH_N_SIDES]; /* They go from far to near. */
  int n_slices;                      /* Each side has this many. */
  int reach;                         /* No slice reaches further than this many samples. */
} BokehLevel;

typedef struct {
  int working_step; /* Pixels of the frame in each of the plan's; 1 at full size. */
  BokehSpread spread;
  /* These are the values that the filters must be exact for. */
  BokehRange range;
  int n_light; /* There are this many planes of light. */
  /* It is the second plan of a fringe, and blurs only green. */
  gboolean is_green;
  BokehPadding padding;
  BokehGrid pixels; /* These include the padding. */
  /* This is the first level's grid without the padding. */
  BokehGrid cropped;

  /* Depth edges are found, and what they hide is inpainted. */
  gboolean finds_edges;
  /* Pixels on those edges are also split between their two sides. */
  gboolean mattes_edges;
  int cell_step; /* Edges are found on cells of this many pixels a side. */
  /* Light is split into layers on samples of this many pixels a side. */
  int split_step;

  const BokehSpacing *spacing;
  BokehBins bins;
  /* It gives a radius its sharp share, from 1 in focus to 0 at the first slice. */
  BokehRamp fades;
  /* A blur reaches this many pixels for each unit of its radius. */
  float stretch;
  /* Each slice reaches this many pixels, its resampling included. */
  int reaches[BOKEH_MAX_SLICES + 1];

  /* Each is half the size of the one before. */
  BokehLevel levels[BOKEH_MAX_LEVELS];
  int n_levels;
} BokehDofPlan;

/* The settings' method must work with a map. Only green's plan has the fringe. FALSE if memory
 * runs out. */
gboolean bokeh_dof_plan_init (BokehDofPlan *plan, BokehWorkspace *space, const BokehLight *light,
    const BokehSettings *settings, int working_step, gboolean is_green);

/* Gives how many pixels away a surface shows whose radius has this size. */
int bokeh_dof_plan_reach (const BokehDofPlan *plan, double radius);

void bokeh_dof_plan_describe (const BokehDofPlan *plan, GString *text);
