/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Round shapes as sums of phased Gaussians (Olli Niemitalo).
 *
 * exp ((-a + ib) x^2) is both round and separable, so a sum of them takes only filters along x and
 * along y. */

#pragma once

#include "aperture/aperture.h"

#define BOKEH_MAX_COMPONENTS 20
#define BOKEH_MAX_POLES 12

/* exp (-a x^2) * (cosine * cos (b x^2) + sine * sin (b x^2)) */
typedef struct {
  double a, b, cosine, sine;
} BokehPhased;

/* exp ((-decay + i turn) |x|), in the units of its set. */
typedef struct {
  double decay, turn;
} BokehPole;

typedef struct {
  int count;
  BokehPole poles[BOKEH_MAX_POLES];
} BokehPoles;

typedef struct {
  double radius; /* The aperture's radius stands for this x. */
  double extent; /* The filters are cut off at this x. */
  int count;
  BokehPhased components[BOKEH_MAX_COMPONENTS];
} BokehPhasedSet;

/* Gives the set's brightness at the distance `x` from the centre. */
double bokeh_phased_at (const BokehPhasedSet *set, double x);

/* Sets the extent to where the profile stays under `share` of its centre. */
void bokeh_phased_find_extent (BokehPhasedSet *set, double share);

BokehPhasedSet bokeh_phased_disc (int n_components);
BokehPhasedSet bokeh_phased_gaussian (void);

/* Fits a set to a `profile`, with its rim as soft as it is at a radius of that many samples. */
BokehPhasedSet bokeh_phased_profile (GBytes *profile, double radius);

/* Gives the set of a soft disc, or of a Gaussian, Airy or profile aperture. */
BokehPhasedSet bokeh_phased_for (const BokehAperture *aperture);
/* Gives the poles of a soft disc or a Gaussian, for the recursive filter. */
const BokehPoles *bokeh_poles_for (const BokehSettings *settings);

/* Gives how many samples from the centre the filters reach, at that radius. */
int bokeh_phased_reach (const BokehPhasedSet *set, double radius);

gboolean bokeh_phased_draw (const BokehPhasedSet *set, const BokehAperture *aperture,
    BokehArena *arena, BokehRaster *raster);

/* From the design tool. */
extern const BokehPhasedSet bokeh_airy_set;
extern const BokehPoles bokeh_gaussian_poles, bokeh_disc_poles[BOKEH_MAX_DISC_COMPONENTS];
