/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Halves the layers, and keeps a foreground apart from its background as it does so. */

#pragma once

#include "dof/layers.h"

/* Row y of the result leaves rows 2y - 3 to 2y of `layers` in its ring. */
BokehRows *bokeh_layers_halve (BokehWorkspace *space, BokehRows *layers, const BokehGrid *pixels);
