/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Green has a radius of its own, and so a blur of its own. */

#pragma once

#include "colour/light.h"

/* Gives the factor for green's radius on one side of the focus. */
double bokeh_fringe_scale (const BokehSettings *settings, gboolean is_near);

/* Gives all the planes but red and blue. */
BokehRows *bokeh_fringe_split (BokehWorkspace *space, BokehRows *source);

/* Takes green from `green`, which has the planes of a split. If a plane of kept shares follows the
 * light, a pixel is kept only if both keep it. */
BokehRows *bokeh_fringe_join (
    BokehWorkspace *space, const BokehLight *light, BokehRows *others, BokehRows *green);
