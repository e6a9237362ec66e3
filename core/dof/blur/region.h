/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Finds the part of a panel that one slice's blur reaches. A panel is a rectangle of a level's grid
 * that takes all its slices in turn. */

#pragma once

#include "dof/layers.h"

/* A panel's rows are fixed, so that the result does not depend on the bands of the threads. */
#define BOKEH_PANEL_HEIGHT BOKEH_STRIP_HEIGHT
#define BOKEH_PANEL_PATCH_ROWS (BOKEH_PANEL_HEIGHT / BOKEH_PATCH_HEIGHT)
#define BOKEH_WIDEST_PANEL 1024

typedef struct {
  const BokehDofPlan *plan;
  const BokehLevel *level;
  const BokehLayers *layers;
  BokehSide side;

  /* The slices go onto this stage, whose ring holds the rows that are `wanted`. */
  BokehRows *stack;
  int top; /* This is the panel's first row. */
  BokehRowRange wanted;
  /* These are whole strips, each as wide as the kernels' `strip_width`. */
  BokehRun columns;
} BokehPanel;

typedef struct {
  const BokehPanel *panel;
  const BokehSlice *slice;
  int n_strips;
  /* Each strip has a bit for each row of patches that the slice reaches. */
  guint32 strips[BOKEH_WIDEST_PANEL / BOKEH_PATCH_WIDTH];
} BokehRegion;

/* Gives the bins that any slice of the level could bring into the panel. */
guint32 bokeh_panel_find_bins (const BokehPanel *panel);

/* Finds where the slice reaches. It returns FALSE if that is nowhere. */
gboolean bokeh_region_find (BokehRegion *region, const BokehPanel *panel, const BokehSlice *slice);

/* Cuts a rectangle, which may reach outside the grid, from a level's layers. `dst` has the light,
 * its weight, and the weight of it and all behind it. */
void bokeh_cut (const BokehPanel *panel, const BokehShares *shares, BokehPlanes dst,
    gssize row_stride, BokehRun run, BokehRowRange rows);
