/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Turns a shape and a method into a filter, and chooses the method for `auto`. */

#pragma once

#include "base/filter.h"
#include "methods/geometry.h"

gboolean bokeh_method_can_make (BokehMethod method, BokehShape shape);

/* Tells whether the method can blur a slice. Those that need whole images cannot. */
gboolean bokeh_method_can_follow_map (BokehMethod method);

/* The aperture's method must be able to make its shape, and to stream if it has to. `range` is
 * that of the light, and rules out the methods that are too noisy for it. NULL if memory runs out.
 */
BokehFilter *bokeh_route (BokehWorkspace *space, const BokehGeometry *geometry, BokehRange range);
