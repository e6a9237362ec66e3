/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Mixes other codes into those that are about to be stored: finer ones, and the picture's own. */

#pragma once

#include "colour/light.h"

/* What stays sharp. Each stage is on the pixels, and counts as zero outside the tiles that it is
 * wanted in. */
typedef struct {
  const BokehPicture *picture; /* This is the input. */
  /* This share of each pixel's codes comes from the input. */
  BokehRows *rows;
  /* This share of each pixel gets no grain. It is defined in whole rows, or is NULL. */
  BokehRows *sharpness;
  /* If they are not NULL, this light replaces that share of the source's. */
  BokehRows *fine, *fine_shares;
  const BokehTiles *changed; /* All other tiles are copied from the input. */
} BokehKept;

typedef struct BokehRestorer BokehRestorer;

/* `fine` is the coded form of the stage of that name in `kept`. It returns NULL if memory runs
 * out. */
BokehRestorer *bokeh_restorer_new (
    BokehWorkspace *space, const BokehLight *light, const BokehKept *kept, BokehRows *fine);

/* Both change row `y` of a component in place. Rows go down the picture together. */
void bokeh_restore_fine (BokehRestorer *self, int index, int y, float *row);
void bokeh_restore_original (BokehRestorer *self, int index, int y, float *row);
