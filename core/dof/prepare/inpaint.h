/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Step 5 of the model. Takes a field, and gives a guess at what its near surfaces hide. */

#pragma once

#include "dof/field.h"

#define BOKEH_MAX_SEED_LEVELS 10

typedef struct {
  BokehRows *levels[BOKEH_MAX_SEED_LEVELS]; /* images, each half the size of the one before */
  int n_levels;
} BokehSeeds;

/* Both return FALSE if memory runs out. `field` is the image of the plan's first level. */
gboolean bokeh_seeds_init (BokehSeeds *seeds, BokehWorkspace *space, const BokehDofPlan *plan);
gboolean bokeh_seeds_find (
    const BokehSeeds *seeds, BokehWorkers *workers, const BokehDofPlan *plan, BokehRows *field);

/* The guess on the grid of the plan's first level, keeping one row. */
BokehRows *bokeh_guess_open (
    BokehWorkspace *space, const BokehSeeds *seeds, const BokehDofPlan *plan);

/* Adds a row of the guess to the back surfaces of `field`. */
void bokeh_inpaint_row (BokehRows *field, BokehRows *guess, const BokehDofPlan *plan, int y);
