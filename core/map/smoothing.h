/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Calms the maps of a stream, by how still its pictures are. */

#pragma once

#include "base/workers.h"
#include "colour/light.h"

/* Where the picture is still, on a coarse grid over the map. */
typedef struct {
  /* These images hold the brightness of the picture at hand, and of the one before. */
  BokehRows *guide[2];
  BokehRows *still; /* This image goes from 0 for motion to 1. */
} BokehStillness;

/* All three return FALSE if memory runs out. */
gboolean bokeh_stillness_init (BokehStillness *self, BokehWorkspace *space, const BokehGrid *map);

/* `still` means nothing after the first picture. */
gboolean bokeh_stillness_measure (BokehStillness *self, BokehWorkers *workers,
    const BokehLight *light, const BokehPicture *picture);

/* Applies bokeh_flicker_calm_row() to each row of two images. */
gboolean bokeh_smoothing_run (BokehWorkers *workers, BokehRows *values, BokehRows *fresh,
    const BokehStillness *stillness, float share, gboolean is_relative);
