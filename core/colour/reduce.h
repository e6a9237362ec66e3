/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* From a picture's samples to a reduced copy of its light. */

#pragma once

#include "colour/light.h"
#include "resample/padding.h"
#include "resample/resample.h"

typedef struct {
  BokehGrid grid; /* over the padded picture */
  BokehResampling resampling;
  BokehPadding padding;
  /* If not NULL, what each pixel counts for. The result is then the light times that, and that. */
  BokehRows *weights;
  const BokehTiles *wanted;  /* of the picture; the result is undefined near their rim */
  const BokehTiles *counted; /* those of them in which it is defined */
} BokehReduction;

BokehRows *bokeh_decode_reduced (BokehWorkspace *space, const BokehLight *light,
    const BokehPicture *picture, const BokehReduction *reduction);
