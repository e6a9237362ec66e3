/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Tells small lights from large bright things. */

#pragma once

#include "aperture/character.h"
#include "colour/light.h"

/* Gives the surround of each pixel, as aperture/character.h defines it. It keeps one row. */
BokehRows *bokeh_surround_open (
    BokehWorkspace *space, const BokehLight *light, const BokehPicture *picture);

/* Gives the ramp from a pixel's surround over its own largest colour to the share of its gain that
 * it keeps. */
static inline BokehRamp
bokeh_smallness (void)
{
  return bokeh_ramp (BOKEH_LARGE_SURROUND, BOKEH_SMALL_SURROUND);
}
