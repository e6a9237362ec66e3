/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Finds out, from a sample of a map's pixels, how they hold it and what is doubtful about it. */

#pragma once

#include "colour/light.h"

typedef struct {
  BokehMapReading reading;
  double kr, kb;       /* of the matrix with which a colormap fits best */
  gboolean is_settled; /* a blank map, as a clip may start with, says too little for that */
} BokehSurvey;

/* `light` loads each component in its stated range. FALSE if memory runs out. */
gboolean bokeh_survey_map (BokehSurvey *survey, BokehWorkspace *space, const BokehLight *light,
    const BokehPicture *picture, const BokehSettings *settings);
