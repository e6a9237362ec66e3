/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Finds the foreground and background radius of each depth edge, on the cells. */

#pragma once

#include "dof/prepass/prepass.h"

/* Fills the prepass's cells from its ranges, and widens its squares by the sides. FALSE if memory
 * runs out. */
gboolean bokeh_edges_find (BokehPrepass *prepass, BokehWorkers *workers);
