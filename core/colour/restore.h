/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Mixes other codes into those that are about to be stored: finer ones, and the picture's own. */

#pragma once

#include "colour/light.h"

/* Each stage is on the pixels, and counts as zero outside the tiles that it is wanted in. */
typedef struct {
  const BokehPicture *picture;
  BokehRows *rows;      /* the share of each pixel's codes that comes from `picture` */
  BokehRows *sharpness; /* if not NULL, the share of each pixel that gets no grain, in whole rows */
  BokehRows *fine, *fine_shares; /* if not NULL, light that replaces a share of the source's */
  const BokehTiles *changed;     /* all others are copied from `picture` */
} BokehKept;

typedef struct BokehRestorer BokehRestorer;

/* `fine` is the coded form of the kept one. NULL if memory runs out. */
BokehRestorer *bokeh_restorer_new (
    BokehWorkspace *space, const BokehLight *light, const BokehKept *kept, BokehRows *fine);

/* Both change row `y` of a component in place. Rows go down the picture together. */
void bokeh_restore_fine (BokehRestorer *self, int index, int y, float *row);
void bokeh_restore_original (BokehRestorer *self, int index, int y, float *row);
