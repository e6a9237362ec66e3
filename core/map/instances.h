/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Instance segmentation: tells apart the people in a mask, and finds the depth of each.
 *
 * People who overlap make one blob, whose histogram of depths has a mode for each. But so has one
 * person whose head a network has misplaced. So a mode is another person only if it stands beside
 * the others, with a head of its own in the outline. */

#pragma once

#include "map/blobs.h"

typedef struct {
  BokehBlobs people;                  /* Only the labels and their count are of use. */
  float depths[BOKEH_MOST_BLOBS + 1]; /* This is each label's median. */
} BokehInstances;

/* The two planes may differ in size. `depth` is disparity in any unit, and has no holes. */
void bokeh_instances_find (BokehInstances *self, const BokehPlane *mask, const BokehPlane *depth);
