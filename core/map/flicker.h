/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Calms a flickering map without trailing what moves. The blur and bokehmap both use it. */

#pragma once

#include "base/rows.h"

/* Fills `still` with how still the picture is in each of its cells, from 0 to 1. `now` and `before`
 * hold the cells' mean values, with one or more channels side by side. */
void bokeh_flicker_find_stillness (
    const BokehPlane *still, const BokehPlane *now, const BokehPlane *before);

/* The input of the temporal filter. */
typedef struct {
  BokehPlane values; /* This is the map so far, which is overwritten. */
  BokehPlane fresh;  /* This is the newest map. */
  /* It says how still the picture is, on a coarser grid over the same area. */
  BokehPlane still;
  float share; /* At most this share of the old map is kept. */
  /* A difference is judged beside the values themselves, as for distances, and not beside 1. */
  gboolean is_relative;
} BokehCalming;

/* Makes a row of the values into the fresh one, plus `share` of the difference where the picture is
 * still or the difference is small. */
void bokeh_flicker_calm_row (const BokehCalming *self, int y);
