/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Estimates a picture's noise, so that grain can give it back where the blur has removed it.
 *
 * The Laplacian of a patch without detail is noise alone, so the calmest patches tell its size.
 * Noise is about as strong between neighbours as between pixels two apart, while texture grows with
 * the distance. That tells them apart in a picture that has no calm patch. */

#pragma once

#include "colour/light.h"

/* Gives the standard deviation of luma or green, in 8-bit codes. FALSE if memory runs out. */
gboolean bokeh_noise_measure (
    BokehWorkspace *space, const BokehLight *light, const BokehPicture *picture, double *deviation);
