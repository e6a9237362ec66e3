/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Step 3 of the model. Takes a field, and gives it with each surface's highlight gain. */

#pragma once

#include "dof/field.h"
#include "map/map.h"

BokehRows *bokeh_lift (BokehWorkspace *space, const BokehScene *scene, BokehRows *field);

/* For a halved picture, whose small lights are no longer clipped. `lifted` is its light with the
 * gain that they got at full size. */
BokehRows *bokeh_lift_to (BokehWorkspace *space, BokehRows *field, BokehRows *lifted);
