/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Depth of field as core/dof/model.h states it, in doubles, one sample at a time. It takes that
 * page's constants, and no code from the element. */

#pragma once

#include "dof/model.h"
#include "support/lens-reference.h"

typedef struct {
  double radius; /* the largest */
  BokehSpacing spacing;
  gboolean refines;
  Exposure exposure;
  Polygon aperture; /* a disc if it has no corners */
  Character character;
} Lens;

/* `radii` has a signed one for each pixel. */
Picture *reference_depth_of_field (const Picture *picture, const Plane *radii, const Lens *lens);

/* The same on a halved picture, with step 8. */
Picture *reference_halved_depth_of_field (
    const Picture *picture, const Plane *radii, const Lens *whole);
