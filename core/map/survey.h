/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Finds out, from a sample of a map's pixels, how they encode it and whether it deserves a
 * warning. */

#pragma once

#include "colour/light.h"

typedef struct {
  BokehMapReading reading;
  /* A colormap fits best with the matrix that has these luma weights. */
  double kr, kb;
  /* Later maps need no survey. A blank map, as a clip may start with, says too little for that. */
  gboolean is_settled;
} BokehSurvey;

/* `light` loads each component in its stated range. FALSE if memory runs out. */
gboolean bokeh_survey_map (BokehSurvey *survey, BokehWorkspace *space, const BokehLight *light,
    const BokehPicture *picture, const BokehSettings *settings);
