/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The holes in a depth camera's map of inverse distances. */

#pragma once

#include "base/rows.h"

/* Inverse distances are positive, so a negative sample is a hole: this, until it is filled. */
#define BOKEH_HOLE (-G_MAXFLOAT)

/* Gives each hole a value from the readings around it, in place. */
void bokeh_holes_fill (const BokehPlane *plane);
