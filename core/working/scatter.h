/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Scatters the listed lights, each by its own radius: sparse taps go into a ring of difference
 * rows, and one prefix sum down the columns turns them into discs. The sums are integers, so they
 * are the same wherever a band starts, and a disc leaves no streak below it. */

#pragma once

#include "working/lights.h"

/* Adds the discs to `blurred`, which is on the working pixels and starts with their light. The
 * result takes its place. If there are no lights, that is `blurred` itself.
 *
 * Discs behind the focus are hidden by what is nearer, unless `radii` is NULL. That stage and
 * `near_cover`, which may be NULL, are as in BokehOccluders, and are read only where such discs
 * reach. The sharpness is the plane `sharpness` of `blurred`. */
BokehRows *bokeh_scatter_open (BokehWorkspace *space, const BokehLights *lights, BokehRows *blurred,
    BokehRows *radii, BokehRows *near_cover, int sharpness);
