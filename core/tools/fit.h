/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The design tool's two searches. Each returns its largest error, where the profile's peak is 1. */

#pragma once

#include "aperture/phased.h"

#define MAX_DESIGNED_COMPONENTS 10

/* `brightness` up to `edge`, anything for the next `transition`, and dark beyond. */
typedef struct {
  double (*brightness) (double x, gpointer data);
  gpointer data;
  double edge, transition;
} Profile;

double fit_set (BokehPhasedSet *set, const Profile *profile, int n_components);

/* The error is that of the two-dimensional shape, from the set's. */
double fit_poles (BokehPoles *poles, const BokehPhasedSet *set, int n_poles);
