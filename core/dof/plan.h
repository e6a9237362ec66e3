/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* From settings to slices and the grids that they are blurred on. A plan never changes. */

#pragma once

#include "base/filter.h"
#include "colour/light.h"
#include "dof/kernels.h"
#include "resample/padding.h"

typedef struct {
  double radius; /* signed */
  double inner;  /* the size of radius from which a surface has a share in it */
  BokehShares shares;
  guint32 bins; /* of a patch, those that have a share in it */

  /* Its aperture, which only blur/ reads. */
  const BokehFilter *filter;
  const BokehSmallDisc *disc; /* the same, if it is one and the vector level can paint it */
} BokehSlice;

/* A grid, and the slices that are blurred on it. */
typedef struct {
  int layers; /* the index of the one that is on this grid */
  BokehGrid grid;
  float *across, *down;              /* their product is the share of a sample inside the frame */
  BokehSlice *slices[BOKEH_N_SIDES]; /* far to near */
  int n_slices;                      /* on each side */
  int reach;                         /* of any of them, in samples */
} BokehLevel;

typedef struct {
  int working_step; /* Pixels of the frame in each of the plan's; 1 at full size. */
  BokehSpread spread;
  BokehRange range;
  int n_light;
  gboolean is_green;
  BokehPadding padding;
  BokehGrid pixels;  /* with the padding */
  BokehGrid cropped; /* the first level's grid, without it */

  gboolean finds_edges, mattes_edges;
  int cell_step;  /* of the grid that edges are found on */
  int split_step; /* of the grid that light is split into surfaces on */

  const BokehSpacing *spacing;
  BokehBins bins;
  BokehRamp fades;                   /* from sharp to the first slice */
  float stretch;                     /* pixels that a blur reaches for each unit of its radius */
  int reaches[BOKEH_MAX_SLICES + 1]; /* in pixels, of each slice with its resampling */

  BokehLevel levels[BOKEH_MAX_LEVELS]; /* each half the size of the one before */
  int n_levels;
} BokehDofPlan;

/* The settings' method must work with a map. Only green's plan has the fringe. FALSE if memory
 * runs out. */
gboolean bokeh_dof_plan_init (BokehDofPlan *plan, BokehWorkspace *space, const BokehLight *light,
    const BokehSettings *settings, int working_step, gboolean is_green);

/* How many pixels away a surface shows whose radius has this size. */
int bokeh_dof_plan_reach (const BokehDofPlan *plan, double radius);

void bokeh_dof_plan_describe (const BokehDofPlan *plan, GString *text);
