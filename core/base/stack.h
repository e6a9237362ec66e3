/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Compositing of stages that hold light times a last plane of cover, and that cover. */

#pragma once

#include "base/rows.h"

/* `top` over `bottom`, on one grid. With `adds`, their sum. */
BokehRows *bokeh_stack (BokehWorkspace *space, BokehRows *top, BokehRows *bottom, gboolean adds);

/* Divides by the cover, or by `least` where that is more. The result has the first `n_planes`. */
BokehRows *bokeh_make_opaque (BokehWorkspace *space, BokehRows *source, float least, int n_planes);
