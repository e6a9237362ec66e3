/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* From a picture's samples to a reduced copy of its light. */

#pragma once

#include "colour/light.h"
#include "resample/padding.h"
#include "resample/resample.h"

typedef struct {
  BokehGrid grid; /* It lies over the padded picture. */
  BokehResampling resampling;
  BokehPadding padding;
  /* If it is not NULL, it gives each pixel a weight. The result is then the premultiplied light,
   * and that weight. */
  BokehRows *weights;
  /* Only these tiles of the picture are read, so the result is undefined near their rim. */
  const BokehTiles *wanted;
  const BokehTiles *counted; /* The result is defined in these. */
} BokehReduction;

BokehRows *bokeh_decode_reduced (BokehWorkspace *space, const BokehLight *light,
    const BokehPicture *picture, const BokehReduction *reduction);
