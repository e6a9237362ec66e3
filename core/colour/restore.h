/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Puts a picture's own codes back among those that are about to be stored. */

#pragma once

#include "colour/light.h"

/* `rows` is the share of each pixel's codes that comes from `picture`: at 1 it keeps its bytes. */
typedef struct {
  BokehRows *rows;
  const BokehPicture *picture;
  BokehRows *sharpness; /* if not NULL, the share of each pixel that gets no grain */
  BokehRows *outlined;  /* if not NULL, the same for each sample of a halved picture, */
  float outline_step;   /* which changes by more than this across an outline */
} BokehKept;

typedef struct BokehRestorer BokehRestorer;

/* `coded` is the halved picture, if there is an outline to trim. NULL if memory runs out. */
BokehRestorer *bokeh_restorer_new (
    BokehWorkspace *space, const BokehLight *light, const BokehKept *kept, BokehRows *coded);

/* Changes row `y` of a component in place. Rows go down the picture together. */
void bokeh_restore (BokehRestorer *self, int index, int y, float *row);
