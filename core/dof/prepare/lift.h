/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Step 3 of the model. Takes a field, and gives it with each surface's highlight gain. */

#pragma once

#include "dof/field.h"
#include "map/map.h"

BokehRows *bokeh_lift (BokehWorkspace *space, const BokehScene *scene, BokehRows *field);
