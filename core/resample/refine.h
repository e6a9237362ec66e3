/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A blur is drafted on a coarse grid, and redone on one twice as fine in the tiles where the draft
 * shows its grid. The two fade into each other, so that no seam shows and nothing pops. */

#pragma once

#include "base/workers.h"

typedef struct {
  BokehGrid fine;
  BokehRows *shares; /* an image on the coarse grid: how much of the draft is replaced */
  BokehTiles tiles;  /* where any is, with sample i of the fine grid at pixel `i * step` */
} BokehRefinement;

/* Gives a stage on the coarse grid with each sample's need, from 0 to 1. */
typedef BokehRows *(*BokehJudgeFunc) (gconstpointer data, BokehWorkspace *space);

/* Both return FALSE if memory runs out. */
gboolean bokeh_refinement_init (
    BokehRefinement *self, BokehWorkspace *space, const BokehGrid *coarse, const BokehGrid *fine);
gboolean bokeh_refinement_plan (
    BokehRefinement *self, BokehWorkers *workers, BokehJudgeFunc judge, gconstpointer data);

/* On the fine grid. `redone` need only be defined in the tiles. */
BokehRows *bokeh_refinement_open (
    const BokehRefinement *refinement, BokehWorkspace *space, BokehRows *draft, BokehRows *redone);
