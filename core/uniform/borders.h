/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Divides a blurred picture by the share of the shape that fell inside the frame.
 *
 * That share is the same blur of a picture of ones. It varies only near the edges, so it is found
 * on a small picture from which the middle rows and columns are left out. */

#pragma once

#include "base/rows.h"

typedef struct {
  BokehGrid grid; /* The blurred picture is on this grid. */
  /* This image is the small picture, as the reduced grid sees it. */
  BokehRows *ones;
  BokehRows *shares; /* This image is its blur, which the caller fills in. */
  /* A result with less than this is mostly rounding error. */
  float least_share;
  gboolean has_gaps; /* Such results exist. */
} BokehBorders;

/* For a shape with that reach, on a grid that is reduced from `decoded`. FALSE if memory runs out.
 */
gboolean bokeh_borders_init (BokehBorders *borders, BokehWorkspace *space, const BokehGrid *decoded,
    const BokehGrid *grid, int reach_x, int reach_y);

/* To be called once `shares` is filled in. A ring on a tiny frame, or a lopsided aperture at an
 * edge, can leave gaps that no light reaches. */
void bokeh_borders_find_gaps (BokehBorders *borders);

/* `sharp`, the image before the blur, fills any gaps, and is not needed without them. */
BokehRows *bokeh_borders_correct (
    BokehWorkspace *space, const BokehBorders *borders, BokehRows *source, BokehRows *sharp);
