/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Tells small lights from large bright things. */

#pragma once

#include "aperture/character.h"
#include "colour/light.h"

/* The surround of each pixel, as character.h has it. It keeps one row. */
BokehRows *bokeh_surround_open (
    BokehWorkspace *space, const BokehLight *light, const BokehPicture *picture);

/* From a pixel's surround over its own largest colour, the share of its gain that it keeps. */
static inline BokehRamp
bokeh_smallness (void)
{
  return bokeh_ramp (BOKEH_LARGE_SURROUND, BOKEH_SMALL_SURROUND);
}
