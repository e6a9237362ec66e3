/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Steps 1 and 2 of the model. Takes light and a map, and gives two surfaces where they meet. */

#pragma once

#include "dof/field.h"
#include "map/defocus.h"

/* `values` are those of a map of that size, on the grid of `light`. */
BokehRows *bokeh_edges_unmix (BokehWorkspace *space, const BokehGrid *map, BokehRows *light,
    BokehRows *values, BokehFocusing focusing);
