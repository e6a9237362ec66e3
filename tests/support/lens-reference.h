/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Lens character as core/aperture/character.h states it, in doubles. It takes no
 * constant and no code from the element. */

#pragma once

#include "support/reference.h"

/* As the properties. All zeros is a perfect lens. */
typedef struct {
  double highlight_size, cat_eye, fringe;
  double near_cut, far_cut; /* 1 less the amounts */
  gboolean extends;
} Character;

/* An aperture, and the barrel that cuts it. */
typedef struct {
  Plane fine; /* at several times the size */
  double radius, cat_eye;
  int reach;
} Eye;

/* A disc if the polygon has no corners. A negative `cat_eye` swaps aperture and barrel. */
Eye eye_new (Polygon polygon, double radius, double cat_eye);
void eye_clear (Eye *eye);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Eye, eye_clear)

/* What arrives (dx, dy) from a light that is (x, y) half-diagonals from the centre. */
double eye_at (const Eye *eye, double x, double y, int dx, int dy);

/* The share of its highlight gain that each pixel of an RGB picture gets. */
Plane reference_smallness (const Picture *picture, double highlight_size);

/* Its light, with that share of the gain. */
Light reference_boosted (const Picture *picture, Exposure exposure, double highlight_size);

/* Replaces the green of `light`. */
void reference_take_green (Light *light, const Light *green);

/* One blur of an RGB picture. `weights`, if not NULL, says what each pixel counts for. */
Picture *reference_lens_blur (const Picture *picture, const Plane *weights, Polygon polygon,
    double radius, Exposure exposure, Character character);
