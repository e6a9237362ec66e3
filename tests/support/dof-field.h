/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The reference's fields of surfaces, and their grids. */

#pragma once

#include "support/dof-reference.h"

#include <math.h>

/* The light is times the weight. */
typedef struct {
  double light[4], weight, radius;
} Surface;

/* What has only one surface uses the front. */
typedef struct {
  Surface front, back;
} Sample;

/* Sample i lies on pixel `origin + i * step`. */
typedef struct {
  int count, step;
  double origin;
} Axis;

typedef struct {
  Axis x, y;
  Sample *samples;
} Field;

static inline double
ramp (double x, double from, double to)
{
  return CLAMP ((x - from) / (to - from), 0, 1);
}

/* Adds a share of `surface`. The radius stays the mean, by weight. */
void surface_add (Surface *sum, const Surface *surface, double share);

/* Empty, for a picture of that size. */
Field field_new (int width, int height, int step);
Field field_new_like (const Field *model);
void field_clear (Field *field);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Field, field_clear)

/* Frees what `field` held before. */
void field_replace (Field *field, Field by);

/* The nearest sample that there is. */
Sample *field_at (const Field *field, int x, int y);

#define FOR_EACH_SAMPLE(field, i, j)                                                               \
  for (int (j) = 0; (j) < (field)->y.count; (j)++)                                                 \
    for (int (i) = 0; (i) < (field)->x.count; (i)++)

typedef enum {
  RESAMPLE_PARTING, /* step 4 of the model */
  RESAMPLE_TENT,
  RESAMPLE_LINEAR,
  RESAMPLE_CUBIC,
} Resampling;

/* Onto the grid of `model`, down and then across. */
Field field_resample (const Field *field, const Field *model, Resampling resampling);

/* Steps 1 to 3 of the model. `lifted`, if not NULL, says how bright each pixel is with its gain. */
Field reference_surfaces (const Picture *picture, const Light *light, const Light *lifted,
    const Plane *radii, const Lens *lens);

/* Steps 4 to 7. `clear`, if not NULL, gets 1 - ramp (veil, 0, DETAIL_VEIL) of step 8 as its front
 * weight, and the sharp weight that shows as its back one. */
Light reference_composite (const Field *surfaces, const Lens *lens, Field *clear);
