/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The lens, the slow and obvious way, in doubles. It shares no code with the element. */

#pragma once

#include "support/shapes.h"

typedef struct {
  gboolean coded_values; /* linear-light=false */
  double gain, threshold;
} Exposure;

/* Red, green and blue times alpha, and alpha, at every pixel. */
typedef struct {
  Plane planes[4];
} Light;

void light_clear (Light *light);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Light, light_clear)

/* What the highlight gain multiplies that red, green and blue by. */
double reference_gain (const double light[3], const GstVideoInfo *info, Exposure exposure);

Light reference_decode (const Picture *picture, Exposure exposure);

/* The codes are not rounded. */
Picture *reference_encode (const Light *light, const Picture *model, Exposure exposure);

/* Every pixel spreads as `shape`, and each result is divided by the weight that reached it. */
Plane reference_convolve (const Plane *plane, const Plane *shape);

/* All three steps, for a progressive picture. */
Picture *reference_blur (const Picture *picture, const Plane *shape, Exposure exposure);
